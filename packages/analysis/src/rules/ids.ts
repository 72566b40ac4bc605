import { listLinesTo, type Problem } from '../problem.ts'
import { type Branch, goTogether } from '../read/branches.ts'
import { findAttribute, readLiteral } from '../read/html.ts'
import type { Template } from '../read/templates.ts'

/** Finds an id that is certain to be printed twice. Two that depend on different conditions may exclude each other. */
export function checkIds({ file, text, html, branches }: Template): Problem[] {
  const problems: Problem[] = []
  const seen = new Map<string, { around: Branch[]; offset: number }[]>()
  // What is in a <template> is not part of the document.
  let templateDepth = 0

  for (const element of html?.tags ?? []) {
    for (const attribute of templateDepth > 0 ? [] : element.attributes) {
      const id = attribute === findAttribute(element, 'id') ? readLiteral(attribute) : undefined
      if (!id) continue
      const { offset, position } = attribute
      const around = branches.find(position)
      const earlier = seen.get(id)?.find((other) => goTogether(around, other.around))
      const line = earlier && listLinesTo(text, earlier.offset).length
      const isInLoop = around.at(-1)?.choice.kind === 'loop'
      const reason = isInLoop ? 'is printed in each round of this loop' : line && `is on line ${line} too`
      if (reason) problems.push({ file, text, offset, message: `The id "${id}" ${reason}.`, isWarning: true })
      seen.set(id, [...(seen.get(id) ?? []), { around, offset }])
    }
    if (element.name === 'template') templateDepth += element.isEnd ? -1 : 1
  }
  return problems
}
