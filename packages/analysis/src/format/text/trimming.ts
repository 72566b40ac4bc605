// After `-%>`, the indentation of the next line may be the only space between two words.
import type { Span } from '../../read/html.ts'
import type { Flow } from '../source/flow.ts'
import { type Markup, type Tag, trimsAfter } from '../source/markup.ts'

/** A run of white space, and the tags that it touches. */
export interface Gap extends Span {
  readonly text: string
  readonly after: Tag | undefined
  readonly before: Tag | undefined
}

/** What ejs prints for this white space in the place of a gap. */
export function print(space: string, { after, before }: Gap): string {
  let printed = before?.opener.endsWith('_') ? space.replace(/[ \t]+$/, '') : space
  if (after?.closer.startsWith('_')) printed = printed.replace(/^[ \t]+/, '')
  return trimsAfter(after) ? printed.replace(/^(\r\n|\r|\n)/, '') : printed
}

/** Finds the tags after which the output ends in a line break, whichever way the code has gone. */
export function findTagsAfterBreak({ tags }: Markup, { blocks, steps }: Flow, gaps: readonly Gap[]): Set<Tag> {
  const hasCode = (pattern: RegExp) => tags.some(({ kind, content }) => kind !== 'comment' && pattern.test(content))
  if (!tags.some(trimsAfter) || hasCode(/\b(__append|echo|print)\s*\(/)) return new Set()
  const hasFunctions = blocks.some(({ kind }) => kind === 'function' || kind === 'comment')
  const isSilent = (tag: Tag) => {
    if (tag.kind !== 'eval' || hasFunctions) return tag.kind === 'comment'
    const own = steps.get(tag) ?? []
    return own.length > 0
      ? own.every(({ block }) => block.kind === 'control')
      : /^\s*(const|let|var)\b|^[^(]*$/.test(tag.content)
  }

  const gapsBefore = new Map(gaps.map((gap) => [gap.before, gap]))
  const tagsByEnd = new Map(tags.map((tag) => [tag.end, tag]))
  const found = new Set(tags.filter(isSilent))
  const followsBreak = (tag: Tag) => {
    const gap = gapsBefore.get(tag)
    if (gap && gap.start > 0 && /[\r\n]/.test(print(gap.text, gap))) return true
    return found.has((gap ? gap.after : tagsByEnd.get(tag.start)) as Tag)
  }
  const jumps = tags.filter(({ kind, content }) => kind === 'eval' && /\b(break|continue|return|throw)\b/.test(content))
  for (let size = -1; size !== found.size; ) {
    size = found.size
    const areJumpsSafe = jumps.every(followsBreak)
    for (const tag of found) {
      const others = (steps.get(tag) ?? []).flatMap(({ block }) => block.tags)
      // A tag with several steps, such as `} }`, passes on what comes out of the inner block.
      const isSafe = others.every((other) => found.has(other)) && (others.length === 0 || areJumpsSafe)
      if (!isSafe || !followsBreak(tag)) found.delete(tag)
    }
  }
  return found
}
