// The comments that tell the formatter to skip something. They are Prettier's.
import type { Span } from '../../read/html.ts'
import { VOID } from '../../rules/elements/element-kinds.ts'
import type { Flow } from './flow.ts'
import type { Markup } from './markup.ts'

const DIRECTIVE = /^\S*?(?:#|!--)\s*prettier-ignore(-start|-end)?(?=[\s:]|-->|$)/

/** Such a file is not even read, so it may be broken. */
export function isSkippedFile(text: string): boolean {
  return DIRECTIVE.exec(text.trimStart())?.[1] === '-start' && !text.includes('prettier-ignore-end')
}

export function findSkipped(markup: Markup, flow: Flow): Span[] {
  const { text, tags, html } = markup
  if (!text.includes('prettier-ignore')) return []
  const directives = [
    ...tags.flatMap((tag) => (tag.kind === 'comment' ? { ...tag, source: tag.opener + tag.content } : [])),
    ...html.comments.map((span) => ({ ...span, source: text.slice(span.start, span.end) })),
  ]
    .flatMap(({ start, end, source }) => {
      const match = DIRECTIVE.exec(source)
      return match ? { start, end, suffix: match[1] } : []
    })
    .sort((a, b) => a.start - b.start)

  return directives.flatMap(({ end, suffix }) => {
    if (suffix === undefined) return { start: end, end: findEndOfNext(markup, flow, end) }
    const last = directives.find((each) => each.suffix === '-end' && each.start >= end)
    return suffix === '-start' ? { start: end, end: last?.start ?? text.length } : []
  })
}

/** The end of the next element, block or tag, or else of the next line. */
function findEndOfNext({ text, tags, elements }: Markup, { steps }: Flow, offset: number): number {
  const [, space = '', line = ''] = /^(\s*)(.*)/.exec(text.slice(offset)) ?? []
  const start = offset + space.length
  const tag = tags.find((each) => each.start === start)
  if (tag)
    return (
      steps
        .get(tag)
        ?.find(({ role }) => role !== 'close')
        ?.block.tags.at(-1) ?? tag
    ).end
  const first = elements.find((each) => each.start === start && !each.isEnd)
  if (first === undefined) return start + line.length
  if (VOID.has(first.name) || first.isSelfClosing) return first.end
  let depth = 0
  for (const each of elements.filter(({ name, start }) => name === first.name && start >= first.start)) {
    depth += each.isEnd ? -1 : 1
    if (depth === 0) return each.end
  }
  return Math.max(first.end, start + line.length)
}
