// Finds the parts of a template in which white space is content.
import { countWhile } from '@pagewright/core'
import type { Span } from '../../read/html.ts'
import { VOID } from '../../rules/elements/element-kinds.ts'
import type { ElementTag, Markup } from './markup.ts'
import { findStyles, KEEPS_SPACE, listKeepingSelectors } from './stylesheets.ts'

/** The content of an element, between its tags. */
export interface Content extends Span {
  readonly element: ElementTag
}

export interface Kept {
  readonly contents: readonly Content[]
  /** Those contents, the values of attributes, comments, and the tags that `<%%` leaves for a browser. */
  readonly spans: readonly Span[]
  /** Whether such a part may begin or end in another template. */
  readonly isOpen: boolean
}

const KEEPING = /^(pre|textarea|script|style|xmp|listing|plaintext|code|)$|markdown|mermaid|\b(md|code)-|-(md|code)\b/
const RAW = /^(textarea|script|style|xmp|title|iframe)$/
const KEEPING_ATTRIBUTE = /^(contenteditable|data-markdown|xml:space)$/
const KEEPING_CLASS = /whitespace-(pre|break)|\bpre-?(wrap|line)\b|\b(text|ws)-pre\b|\bmermaid\b/
const PRINTS_ELEMENT = /<(pre|textarea)[\s>](?![\s\S]*<\/\1)/i

/** `selectors` are those that keep white space in the project's style sheets. */
export function findKept(markup: Markup, selectors: ReadonlySet<string>): Kept {
  const { text, elements, html, tags } = markup
  const own = new Set(listKeepingSelectors(findStyles(text)))
  const isSelected = (selector: string) => selectors.has(selector) || own.has(selector)
  const contents: Content[] = []
  let isOpen =
    isSelected('body') ||
    isSelected('html') ||
    html.tags.some(({ end }) => end === undefined) ||
    html.comments.some(({ end }) => end > text.length || text[end - 1] !== '>') ||
    elements.some(({ name, isSelfClosing }) => isSelfClosing && RAW.test(name)) ||
    tags.some(({ kind, content }) => kind !== 'comment' && PRINTS_ELEMENT.test(content))

  for (let index = 0; index < elements.length; index++) {
    const element = elements[index] as ElementTag
    if (element.isEnd) isOpen ||= KEEPING.test(element.name)
    if (element.isEnd || VOID.has(element.name) || !keepsSpace(element, text, isSelected)) continue
    index = findEndTag(elements, index)
    const content = { element, start: element.end, end: elements[index]?.start ?? text.length }
    contents.push(content)
    // After `<!--` and `<script`, a browser does not end a script at its first end tag.
    const isEscaped = element.name === 'script' && /<!--[\s\S]*<script/i.test(text.slice(content.start, content.end))
    isOpen ||= index === elements.length || isEscaped
  }

  const values = elements.flatMap(({ attributes }) => attributes.flatMap(({ quoted }) => quoted ?? []))
  return { contents, isOpen, spans: [...contents, ...values, ...html.comments, ...findLiteralTags(markup)] }
}

function keepsSpace(element: ElementTag, text: string, isSelected: (selector: string) => boolean): boolean {
  const source = text.slice(element.start, element.end)
  if (KEEPING.test(element.name) || isSelected(element.name)) return true
  if (KEEPS_SPACE.test(source) || KEEPING_CLASS.test(source)) return true
  return element.attributes.some(({ name, value }) => {
    if (name === 'style') {
      const style = value.map((part) => (typeof part === 'string' ? part : part.kind === 'eval' ? '' : '\0')).join('')
      return /(^|;|white-space\s*:)\s*\0/.test(style)
    }
    if (name !== 'class' && name !== 'id') return KEEPING_ATTRIBUTE.test(name)
    const words = value.flatMap((part) => (typeof part === 'string' ? part : part.content).split(/[\s'"`]+/))
    return words.some((word) => isSelected((name === 'id' ? '#' : '.') + word))
  })
}

/** Returns the length of the list if the element has no end tag at which a browser is sure to end it. */
function findEndTag(elements: readonly ElementTag[], index: number): number {
  const { name } = elements[index] as ElementTag
  const endsOthers = /^(pre|div|section|article|blockquote|td)$/.test(name)
  const open = [name]
  for (let at = index + 1; at < elements.length; at++) {
    const each = elements[at] as ElementTag
    if (!each.isEnd) {
      if (!VOID.has(each.name) && (!each.isSelfClosing || each.name === name)) open.push(each.name)
      continue
    }
    const depth = open.lastIndexOf(each.name)
    if (depth === 0) return endsOthers || open.length === 1 ? at : elements.length
    const inner = depth === -1 ? [] : open.splice(depth)
    // An end tag that skips open elements does not always end them.
    if (endsOthers ? inner.slice(1).includes(name) : inner.length > 1) break
  }
  return elements.length
}

/** Finds `<%% … %>`, and a closing delimiter in text, which trims as it does after a tag. */
function findLiteralTags({ text, tags, delimiters }: Markup): Span[] {
  const [open, middle, close] = [delimiters.open, delimiters.middle, delimiters.close].map((each) =>
    each.replace(/[^\w\s]/g, '\\$&'),
  )
  const end = `${middle}${close}[ \\t\\r\\n]*`
  const literal = new RegExp(`${open}${middle}${middle}[\\s\\S]*?(?:[-_]${end}|${middle}${close}|$)|[-_]${end}`, 'g')
  return [...text.matchAll(literal)]
    .map((match) => ({ start: match.index, end: match.index + match[0].length }))
    .filter(({ start }) => (tags[countWhile(tags, (tag) => tag.start <= start) - 1]?.end ?? 0) <= start)
}
