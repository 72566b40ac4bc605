// Formats the content of `script` and `style`. One with tags in it is only moved, as they may print any code.
import { findAttribute, type HtmlTag, readLiteral } from '../../read/html.ts'
import type { Content } from '../source/kept.ts'
import { type Edit, isInside, type Markup, trimsAfter } from '../source/markup.ts'
import { describeCss, findCssComments } from './css.ts'
import { findFixedSpans, isSameCode } from './javascript.ts'
import { joinLines, splitLines } from './lines.ts'
import { type Printer, settle } from './printer.ts'

export type Language = 'javascript' | 'css' | 'json'

/** Returns `undefined` for other elements, and for a script that is data, such as a template for the browser. */
export function findLanguage({ element }: Content, { elements }: Markup): Language | undefined {
  if (element.name !== 'script' && element.name !== 'style') return undefined
  const has = (name: string) => findAttribute(element as HtmlTag, name)
  const attribute = has('type')
  const type = attribute ? readLiteral(attribute)?.trim().toLowerCase() : ''
  // In SVG, the content is markup. A tag between the attributes may print a type.
  const isInSvg = elements.findLast(({ name, start }) => name === 'svg' && start < element.start)?.isEnd === false
  if (type === undefined || isInSvg || has('lang') || has('integrity') || has('x')) return undefined
  if (element.name === 'style') return /^(text\/css)?$/.test(type) ? 'css' : undefined
  if (/^(module|(text|application)\/javascript|)$/.test(type)) return 'javascript'
  return /^(importmap|application\/(ld\+)?json)$/.test(type) ? 'json' : undefined
}

export interface EmbeddedPlace {
  /** Of the line on which the element begins. */
  readonly indentation: string
  readonly lineEnd: string
}

export async function formatEmbedded(
  content: Content,
  language: Language,
  markup: Markup,
  { indentation, lineEnd }: EmbeddedPlace,
  printer: Printer,
): Promise<Edit[]> {
  const { open, middle, close } = markup.delimiters
  const code = markup.text.slice(content.start, content.end)
  const isDelicate = (text: string) =>
    [open + middle, middle + close, '<!--', '-->'].some((each) => text.includes(each))
  // What is written on one line, such as a vendor's snippet, is meant to stay out of the way.
  if (!/[\r\n]/.test(code)) return []
  const before = code.replace(/\r\n?/g, '\n')
  const mayPrint = language !== 'json' && !isDelicate(code) && code.trim() !== '' && !/^.{1000}/m.test(code)
  const after = mayPrint ? await settle(before, (current) => print(current, language, printer, indentation)) : undefined
  if (after === undefined || isDelicate(after) || /<\/(script|style)/i.test(after) || !isSame(before, after, language))
    return move(content, markup, indentation, indentation + printer.unit)
  return [{ start: content.start, end: content.end, text: after.replaceAll('\n', lineEnd) }]
}

async function print(
  code: string,
  language: Language,
  printer: Printer,
  indentation: string,
): Promise<string | undefined> {
  const inner = indentation + printer.unit
  const options = { parser: language === 'css' ? 'css' : 'acorn', printWidth: printer.findRoom(inner) }
  const printed = (await printer.print(code, options))?.trimEnd()
  if (!printed) return undefined
  const fixed = language === 'css' ? findCssComments(printed) : findFixedSpans(printed)
  return `\n${joinLines(splitLines(printed, fixed), inner, '\n')}\n${indentation}`
}

function isSame(before: string, after: string, language: Language): boolean {
  return language === 'css'
    ? !before.includes('\\\n') && describeCss(before) === describeCss(after)
    : isSameCode(before, after)
}

/** Moves all the lines by the same amount, unless one may begin inside a string. */
function move(content: Content, { text, tags, delimiters }: Markup, indentation: string, inner: string): Edit[] {
  const own = tags.filter((tag) => isInside(tag, content))
  const code = text.slice(content.start, content.end)
  const hasLiteralTag = code.includes(delimiters.open + delimiters.middle.repeat(2))
  const breaks = [...code.matchAll(/(?<=[\r\n])[ \t]*(?![ \t\r\n])/g)]
    .map((match) => ({ start: content.start + match.index, end: content.start + match.index + match[0].length }))
    .filter(({ start }) => !own.some((tag) => tag.start < start && start < tag.end))
  if (own.some(trimsAfter) || hasLiteralTag) return []
  const last = breaks.at(-1)?.end === content.end ? breaks.pop() : undefined
  const end = last ? [{ ...last, text: indentation }] : []
  if (/`|\\[\r\n]/.test(code)) return end
  const shared = breaks.reduce((least, each) => Math.min(least, each.end - each.start), Number.POSITIVE_INFINITY)
  return [...breaks.map(({ start }) => ({ start, end: start + shared, text: inner })), ...end]
}
