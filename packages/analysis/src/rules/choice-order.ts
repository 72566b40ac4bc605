// JavaScript lists the integer keys of an object first, and in ascending order. So `{ 30: 'Abel', 4: 'Bea' }` shows Bea first.
import type { AnyNode } from 'acorn'
import type { Problem } from '../problem.ts'
import type { Code } from '../read/code.ts'
import { findInData, findObjects, listValues } from '../read/object-literals.ts'
import type { Project } from '../read/project.ts'
import { listAlternatives, listProperties, readName } from '../read/syntax.ts'
import { createWarning, type Template } from '../read/templates.ts'

/** Checks the choices of `form.select()` and `form.field()`, also where they come from the template's data. */
export function checkChoiceOrder(template: Template, project: Project): Problem[] {
  const { nodes } = template.analysis
  return nodes.flatMap(listChoices).flatMap((choices) => {
    const objects = findObjects(choices, nodes, project, (name) =>
      template.analysis.names.has(name) ? findInData(name, template, project) : [],
    )
    const [message] = objects.flatMap(describeReordering)
    return message ? createWarning(template, choices.start, message) : []
  })
}

export function checkChoiceOrderInCode({ file, text, nodes }: Code, project: Project): Problem[] {
  return nodes.flatMap(listChoices).flatMap((choices) => {
    const [message] = findObjects(choices, nodes, project).flatMap(describeReordering)
    return message ? { file, text, offset: choices.start, message, isWarning: true } : []
  })
}

/** A form may have any name, so this goes by the method alone. */
function listChoices(call: AnyNode): AnyNode[] {
  if (call.type !== 'CallExpression' || call.callee.type !== 'MemberExpression') return []
  const [method, second] = [readName(call.callee), call.arguments[1]]
  if (method === 'select') return listAlternatives(second)
  return method === 'field' ? listValues(second, 'choices').flatMap(listAlternatives) : []
}

function describeReordering(object: AnyNode): string[] {
  const written = [...new Set(listProperties(object).map(({ name }) => name))]
  const listed = Object.keys(Object.fromEntries(written.map((key) => [key, true])))
  const index = listed.findIndex((key, at) => key !== written[at])
  if (index === -1) return []
  const [early, late] = [listed[index], written[index]].map((key) => JSON.stringify(key))
  return [
    `The choice ${early} will be shown before ${late}, because JavaScript puts the integer keys of an object first, in ascending order. To keep your order, write a list: [[value, label], …].`,
  ]
}
