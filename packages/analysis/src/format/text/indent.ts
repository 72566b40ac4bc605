// Changes how much white space there is, and never whether there is any. So lines are neither joined nor split.
import type { Span } from '../../read/html.ts'
import type { Flow } from '../source/flow.ts'
import { type Edit, type ElementTag, type Markup, type Tag, trimsAfter } from '../source/markup.ts'
import { Nesting } from './nesting.ts'
import { findTagsAfterBreak, type Gap, print } from './trimming.ts'

export interface Style {
  /** One level of indentation. */
  readonly unit: string
  readonly lineEnd: string
}

export function indent(markup: Markup, flow: Flow, kept: readonly Span[], { unit, lineEnd }: Style): Edit[] {
  const { text, tags, elements, html } = markup
  const isKept = new Uint8Array(text.length)
  for (const { start, end } of kept) isKept.fill(1, start, end)
  const gaps = findGaps(markup)
  const afterBreak = findTagsAfterBreak(markup, flow, gaps)
  const elementsByStart = new Map(elements.map((element) => [element.start, element]))
  const markupEnds = new Set([...elements, ...html.comments].map(({ end }) => end))
  const nesting = new Nesting(elements)
  const edits: Edit[] = []
  let startTag: { element: ElementTag; level: number; leave(): void } | undefined

  function chooseSpace(gap: Gap): string {
    const { start, end, after, before } = gap
    const breaks = gap.text.match(/\r\n|\r|\n/g)?.length ?? 0
    if (end === text.length) return breaks > 0 ? lineEnd.repeat(trimsAfter(after) ? Math.min(breaks, 2) : 1) : gap.text
    if (breaks === 0 && start > 0) return startTag && !trimsAfter(after) ? ' ' : gap.text

    const element = elementsByStart.get(end)
    const endsStartTag =
      startTag !== undefined && /^\/?>$/.test(text.slice(end, Math.min(startTag.element.end, end + 3)))
    const steps = (before && flow.steps.get(before)) ?? []
    nesting.level = startTag && endsStartTag ? startTag.level : nesting.findLevel(element, steps)
    if (start === 0) return /^<!doctype/i.test(text.slice(end, end + 9)) ? '' : lineEnd
    // Text outside all elements may be meant for something other than a browser, such as a Markdown component.
    const touchesText = (!after && !markupEnds.has(start)) || (!before && text[end] !== '<')
    if (touchesText && !nesting.isInElement) return gap.text
    // Spaces after `-%>` keep it from removing the line break.
    const trailing = after?.closer.startsWith('-') ? (/^[ \t]*/.exec(gap.text)?.[0] ?? '') : ''
    return trailing + lineEnd.repeat(Math.min(breaks, 2)) + unit.repeat(nesting.level)
  }

  for (const part of [...gaps, ...tags, ...elements].sort((a, b) => a.start - b.start)) {
    if (startTag && part.start >= startTag.element.end) {
      startTag.leave()
      startTag = undefined
    }
    if ('kind' in part) {
      for (const step of flow.steps.get(part) ?? []) nesting.passStep(step)
    } else if ('name' in part) {
      if (part.isEnd) nesting.passElement(part, nesting.level)
      else startTag = { element: part, level: nesting.level, leave: nesting.enterStartTag(part) }
    } else {
      const level = nesting.level
      const space = chooseSpace(part)
      if (isKept[part.start] || isKept[part.end - 1]) nesting.level = level
      else if (space !== part.text && (space === '' || isHarmless(space, part, afterBreak)))
        edits.push({ start: part.start, end: part.end, text: space })
    }
  }
  return edits
}

function isHarmless(space: string, gap: Gap, afterBreak: ReadonlySet<Tag>): boolean {
  return (print(space, gap) === '') === (print(gap.text, gap) === '') || afterBreak.has(gap.after as Tag)
}

function findGaps({ text, tags }: Markup): Gap[] {
  return [...tags, undefined].flatMap((next, index) => {
    const previous = tags[index - 1]
    const from = previous?.end ?? 0
    return [...text.slice(from, next?.start).matchAll(/[ \t\r\n]+/g)].map((match) => {
      const start = from + match.index
      const end = start + match[0].length
      const after = start === from ? previous : undefined
      return { start, end, text: match[0], after, before: end === next?.start ? next : undefined }
    })
  })
}
