// The HTML of a template is read from top to bottom, as if every branch were taken once. This says when that is wrong.
import type { Flow } from './flow.ts'
import type { Kept } from './kept.ts'
import type { Markup } from './markup.ts'

/** Whether each space is in the same kind of place, whichever way the code goes. */
export function isCertain({ text, tags, elements }: Markup, { blocks }: Flow, kept: Kept): boolean {
  if (kept.isOpen) return false
  const places = new Int32Array(text.length + 1)
  const spans = [...elements, ...kept.spans].sort((a, b) => a.start - b.start || b.end - a.end)
  for (const [index, { start, end }] of spans.entries()) places.fill(index + 1, start, end)
  if (blocks.some((block) => new Set(block.tags.map(({ start }) => places[start])).size > 1)) return false

  // A function that prints text may be called inside a `pre`, or its result may be used as a string.
  const isKept = new Uint8Array(text.length + 1)
  for (const { start, end } of kept.spans) isKept.fill(1, start, end)
  const keptWords = new Set(tags.flatMap((tag) => (isKept[tag.start] ? tag.content.split(/[^\w$]+/) : [])))
  return !blocks.some(({ kind, tags: [opener] }) => {
    if (kind !== 'function' || opener === undefined || isKept[opener.start]) return false
    const names = opener.content.matchAll(/\bfunction\s+([\w$]+)|([\w$]+)\s*[=:](?![=>])/g)
    return [...names].some((match) => keptWords.has((match[1] ?? match[2]) as string))
  })
}
