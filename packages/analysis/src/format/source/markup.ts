import { type Delimiters, type EjsOptions, getDelimiters } from '@pagewright/templates'
import { scanTags } from '@pagewright/templates/parse'
import { type Html, type HtmlTag, readHtml, type Span } from '../../read/html.ts'
import { extractScript, type Script, type ScriptTag } from '../../read/script.ts'

/** A tag of EJS, with its delimiters. */
export interface Tag extends ScriptTag, Span {
  readonly opener: string
  readonly closer: string
}

/** A start or end tag of HTML. Its name is the part that is written out, so that of `<h<%= level %>>` is `h`. */
export interface ElementTag extends Omit<HtmlTag, 'end'>, Span {}

/** A template's tags of both kinds. */
export interface Markup {
  readonly text: string
  readonly delimiters: Delimiters
  readonly script: Script
  readonly html: Html
  readonly tags: readonly Tag[]
  readonly elements: readonly ElementTag[]
}

/** Replaces a part of a template. */
export interface Edit extends Span {
  readonly text: string
}

export function readMarkup(text: string, options: EjsOptions): Markup {
  const delimiters = getDelimiters(options)
  const script = extractScript(scanTags(text, options))
  const html = readHtml(text, script, delimiters)
  const tags = script.tags.map((tag) => addDelimiters(tag, text, delimiters))
  const starts = new Set(tags.map(({ start }) => start))
  const readName = ({ offset, isEnd }: HtmlTag) => {
    let name = ''
    for (let at = offset + (isEnd ? 2 : 1); /[\w-]/.test(text[at] ?? '') && !starts.has(at); at++) name += text[at]
    return name.toLowerCase()
  }
  const elements = html.tags.map((tag) => ({
    ...tag,
    name: tag.name || readName(tag),
    start: tag.offset,
    end: tag.end ?? text.length,
  }))
  return { text, delimiters, script, html, tags, elements }
}

function addDelimiters(tag: ScriptTag, text: string, { open, middle, close }: Delimiters): Tag {
  const start = text.lastIndexOf(open + middle, tag.offset - 1)
  const after = tag.offset + tag.content.length
  const end = text.indexOf(middle + close, after) + middle.length + close.length
  return { ...tag, start, end, opener: text.slice(start, tag.offset), closer: text.slice(after, end) }
}

export const isInside = (inner: Span, outer: Span) => outer.start <= inner.start && inner.end <= outer.end

/** Whether a tag removes the line break after it. */
export const trimsAfter = (tag: Tag | undefined) => tag !== undefined && /^[-_]/.test(tag.closer)
