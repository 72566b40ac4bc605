import type { Problem } from '../problem.ts'
import type { Project } from '../read/project.ts'
import { createWarning, type Template } from '../read/templates.ts'

/** Finds `<% include('head') %>`, whose HTML is thrown away. It is an easy slip when leaving `<% include head %>`. */
export function checkUnprintedIncludes(template: Template, { templates }: Project): Problem[] {
  return template.links.flatMap(({ helper, call, file }) => {
    const isStatement = template.analysis.getParent(call).type === 'ExpressionStatement'
    const isCall = helper === 'include' && call.arguments.length > 0
    return isCall && isStatement && templates.get(file)?.html?.tags.length
      ? createWarning(template, call.start, 'This include prints nothing. Use <%- include() %>.')
      : []
  })
}
