import { formatPath } from '@pagewright/core/tools'
import type { AnyNode, CallExpression } from 'acorn'
import type { Problem } from '../../problem.ts'
import { isBuiltIn, type Project } from '../../read/project.ts'
import { contains, listKeys } from '../../read/syntax.ts'
import { createWarning, inheritsData, mayDeclare, type Template } from '../../read/templates.ts'

/** Finds a component that is called as a partial, and so has no `body`. */
export function checkBodies(template: Template, project: Project): Problem[] {
  // An app may give every template a `body` of its own.
  if (!template.views.strictVariables || !isBuiltIn('body', template, project)) return []
  return template.links.flatMap(({ helper, call, file }) => {
    if (helper === 'component' || inheritsData(helper) || !lacksBody(call)) return []
    const receiver = project.templates.get(file)
    // A declared `body` is checked with the rest of the data.
    if (!receiver || mayDeclare(receiver, 'body') || !needsBody(receiver, project)) return []
    const message = `${formatPath(file)} needs a body, which ${helper}() does not give. Use component() and stop(), or pass "body".`
    return createWarning(template, call.start, message)
  })
}

const lacksBody = (call: CallExpression) => listKeys(call.arguments[1])?.includes('body') === false

/** Whether every render reads `body`, in the template itself or in one that it includes. */
function needsBody(template: Template, project: Project, callers: readonly Template[] = []): boolean {
  const { analysis, branches, links } = template
  const use = analysis.names.get('body')
  if (use?.isOptional || use?.isAssigned || callers.includes(template)) return false
  const maySkip = (node: AnyNode, position: number) =>
    (node.type === 'ReturnStatement' && node.end <= position) ||
    (node.type === 'LogicalExpression' && contains(node.right, position)) ||
    (node.type === 'ConditionalExpression' && contains(node, position) && !contains(node.test, position))
  const alwaysRuns = ({ start }: AnyNode) =>
    branches.find(start).length === 0 && !analysis.nodes.some((node) => maySkip(node, start))
  return (
    analysis.findUses('body').some(alwaysRuns) ||
    links.some(({ helper, call, file }) => {
      const included = helper === 'include' && alwaysRuns(call) && lacksBody(call) && project.templates.get(file)
      return included && needsBody(included, project, [...callers, template])
    })
  )
}
