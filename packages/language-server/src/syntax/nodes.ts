// Finds the nodes of a template's code in its text.
import type { Template } from '@pagewright/analysis'
import type { AnyNode } from 'acorn'
import type { Span } from './words.ts'

export function toSpan({ code }: Template, node: AnyNode): Span {
  const start = code.findOrigin(node.start)?.offset ?? 0
  return { start, end: start + node.end - node.start }
}

/** Every use of a name that the template does not declare. `isShorthand` is for `{ name }`. */
export function listUses(template: Template, name: string): (Span & { isShorthand: boolean })[] {
  const { analysis } = template
  return analysis.findUses(name).map((node) => {
    const parent = analysis.getParent(node)
    return { ...toSpan(template, node), isShorthand: parent.type === 'Property' && parent.shorthand }
  })
}
