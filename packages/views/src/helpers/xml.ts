// What XML asks for beyond HTML.
import { replaceCharacters } from '@pagewright/core'

/** A parser turns a tab or a line break in an attribute into a space. */
const NOT_IN_ATTRIBUTE = /["'<\t\n\r]/g
const OPEN_ATTRIBUTE = /^<[^\s!?<>][^"'>]*(?:(?:"[^"]*"|'[^']*')[^"'>]*)*(?:"[^"]*|'[^']*)$/

/** Takes HTML, and returns it for the inside of an attribute's quotes. */
export function escapeXmlAttribute(html: string): string {
  return replaceCharacters(html, NOT_IN_ATTRIBUTE, (character) => `&#${character.charCodeAt(0)};`)
}

/** Takes HTML, and returns it for the place that follows `getBefore()` in an XML document. */
export function htmlToXml(html: string, getBefore: () => string): string {
  if (html.search(NOT_IN_ATTRIBUTE) === -1) return html
  const before = getBefore()
  if (OPEN_ATTRIBUTE.test(before.slice(before.lastIndexOf('<')))) return escapeXmlAttribute(html)
  return html.includes('<') ? completeTags(html) : html
}

const VOID_ELEMENTS = new Set('area base br col embed hr img input link meta source track wbr'.split(' '))
const ATTRIBUTE = /\s+([^\s"'<>/=]+)(?:\s*=\s*(?:("[^"]*"|'[^']*')|([^\s"'<>]+)))?/g
const TAG_OR_COMMENT = new RegExp(
  String.raw`<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:\]\]>|$)|<([a-z][^\s<>/]*)((?:${ATTRIBUTE.source})*)(\s*/?>)`,
  'gi',
)

/** Writes `<input required>` as `<input required="required"/>`, which means the same in HTML. */
function completeTags(html: string): string {
  // In RSS, `link` and `source` have content and an end tag.
  const unclosed = [...VOID_ELEMENTS].filter((name) => !html.includes(`</${name}>`))
  let scriptEnd = 0
  return html.replace(TAG_OR_COMMENT, (tag: string, name: string | undefined, attributes: string, ...rest) => {
    const [end, offset] = rest.slice(3) as [string, number]
    if (name === undefined || offset < scriptEnd) return tag
    if (name === 'script' || name === 'style') scriptEnd = html.indexOf(`</${name}`, offset)
    const complete = attributes.replace(ATTRIBUTE, (attribute, key, quoted, unquoted) =>
      quoted === undefined ? ` ${key}="${unquoted ?? key}"` : attribute,
    )
    return `<${name}${complete}${unclosed.includes(name) && !end.includes('/') ? '/>' : end}`
  })
}
