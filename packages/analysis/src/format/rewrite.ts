// Writes a template from its start, because the layout of code depends on the indentation that its line has been given.

import { countWhile } from '@pagewright/core'
import type { Span } from '../read/html.ts'
import { findLanguage, formatEmbedded } from './code/embedded.ts'
import type { Printer } from './code/printer.ts'
import { formatTag } from './code/tags.ts'
import type { Brackets, Flow } from './source/flow.ts'
import type { Content } from './source/kept.ts'
import { type Edit, isInside, type Markup, type Tag } from './source/markup.ts'

export interface Plan {
  readonly spaces: readonly Edit[]
  readonly tags: readonly Tag[]
  /** The scripts and styles. */
  readonly contents: readonly Content[]
}

export interface Rewritten {
  readonly text: string
  /** The same, but with the scripts and styles as they were. Those are compared with their originals one by one. */
  readonly withOldContents: string
}

export async function rewrite(
  markup: Markup,
  flow: Flow,
  plan: Plan,
  printer: Printer,
  lineEnd: string,
): Promise<Rewritten> {
  const { text, elements } = markup
  const quotes = elements.flatMap(({ attributes }) => attributes.flatMap(({ quoted }) => quoted ?? []))
  // A start tag comes first, so that the indentation of its line is known when its content is reached.
  const starts = plan.contents.map((content) => ({ start: content.element.start, end: content.element.start, content }))
  const parts: (Edit | Tag | (Span & { content: Content }))[] = [...starts, ...plan.spaces, ...plan.tags]
  const byPosition = (a: Span, b: Span) => b.start - a.start || b.end - a.end
  parts.sort(byPosition)
  const embedded = new Set<Edit>()
  let output = ''
  let withOldContents = ''
  let indentation = ''
  let isLineBlank = true
  let at = 0

  function write(added: string, old = added): void {
    output += added
    withOldContents += old
    const lineStart = Math.max(added.lastIndexOf('\n'), added.lastIndexOf('\r')) + 1
    if (lineStart > 0) [indentation, isLineBlank] = ['', true]
    if (!isLineBlank) return
    const space = /^[ \t]*/.exec(added.slice(lineStart))?.[0] ?? ''
    indentation += space
    isLineBlank = lineStart + space.length === added.length
  }

  for (let part = parts.pop(); part; part = parts.pop()) {
    write(text.slice(at, part.start))
    at = part.end
    if ('kind' in part) {
      const tag = part
      const brackets = flow.brackets.get(tag) as Brackets
      const value = quotes[countWhile(quotes, ({ start }) => start < tag.start) - 1]
      const quote = value && isInside(tag, value) ? text[value.start] : undefined
      const mayWrap = isLineBlank && /^[ \t]*([\r\n]|$)/.test(text.slice(at)) && !isSilenced(text, tag)
      write(await formatTag(tag, { brackets, indentation, lineEnd, mayWrap, quote }, printer))
    } else if ('text' in part) {
      write(part.text, embedded.has(part) ? text.slice(part.start, part.end) : part.text)
    } else {
      const language = findLanguage(part.content, markup)
      const edits = language
        ? await formatEmbedded(part.content, language, markup, { indentation, lineEnd }, printer)
        : []
      for (const edit of edits) embedded.add(edit)
      parts.push(...edits)
      parts.sort(byPosition)
    }
  }
  write(text.slice(at))
  return { text: output, withOldContents }
}

/** The comment `pagewright-ignore` covers one line, so the code on that line stays there. */
function isSilenced(text: string, { start, end }: Tag): boolean {
  const previousLine = text.lastIndexOf('\n', text.lastIndexOf('\n', start) - 1) + 1
  return text.slice(previousLine, end).includes('pagewright-ignore')
}
