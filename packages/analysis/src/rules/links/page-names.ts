// Checks the names and the parameters of `url()`.
import type { AnyNode, CallExpression } from 'acorn'
import type { Problem } from '../../problem.ts'
import type { Code } from '../../read/code.ts'
import { findPage } from '../../read/pages.ts'
import { isBuiltIn, type Project } from '../../read/project.ts'
import { listAlternatives, listKeys, listProperties, readKey, readName, readStringLiteral } from '../../read/syntax.ts'
import { createWarning, type Template } from '../../read/templates.ts'
import { checkQueryKeys, checkQueryLiterals } from './query.ts'
import { fitsType } from './routes.ts'

export function checkPageNames(template: Template, project: Project): Problem[] {
  const calls = isBuiltIn('url', template, project) ? template.analysis.findCalls('url') : []
  return calls
    .flatMap(({ call }) => checkCall(call, project, false))
    .map(([node, message]) => createWarning(template, node.start, message))
}

/** Checks `app.pages.url()`, and the `url` that `load` and actions take from their context. */
export function checkPageNamesInCode({ file, text, nodes }: Code, project: Project, isPage: boolean): Problem[] {
  const takesUrl = (node: AnyNode) =>
    node.type === 'ObjectPattern' && node.properties.some((each) => each.type === 'Property' && readKey(each) === 'url')
  const hasHelper = isPage && nodes.some(takesUrl)
  const isHelper = (callee: AnyNode) =>
    readName(callee) === 'url' && (callee.type === 'MemberExpression' ? readName(callee.object) === 'pages' : hasHelper)
  return nodes
    .flatMap((node) => (node.type === 'CallExpression' && isHelper(node.callee) ? checkCall(node, project, true) : []))
    .map(([node, message]) => ({ file, text, offset: node.start, message, isWarning: true }))
}

function checkCall(
  { arguments: [first, values] }: CallExpression,
  project: Project,
  isScript: boolean,
): [AnyNode, string][] {
  return listAlternatives(first).flatMap((node): [AnyNode, string][] => {
    const name = readStringLiteral(node)
    if (name === undefined || project.app.sites.length === 0) return []
    const page = findPage(name, project)
    if (page === undefined) return [[node, `No page has the name "${name}". "pagewright routes" lists the pages.`]]

    const given = listKeys(values)
    const missing = page.params.filter(
      (param) => param.count === 'one' && !param.isInPrefix && given?.includes(param.name) === false,
    )
    const misfits = listProperties(values).filter(({ name, value }) => {
      const type = page.params.find((param) => param.name === name)?.type
      return type && value.type === 'Literal' && value.value !== null && !fitsType(type, String(value.value))
    })
    return [
      ...missing.map((param): [AnyNode, string] => [node, `The page "${name}" needs the parameter "${param.name}".`]),
      ...misfits.map((each): [AnyNode, string] => [
        each.value,
        `The page "${name}" does not take this value as "${each.name}".`,
      ]),
      ...checkQueryKeys(values, page, name),
      ...(isScript ? checkQueryLiterals(values, page) : []),
    ]
  })
}
