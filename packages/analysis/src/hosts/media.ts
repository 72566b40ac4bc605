// A host's template may be of any media type, and its name need not say which.
import { basename, extname } from 'node:path'
import type { TemplateTag } from '@pagewright/templates/parse'
import type { Host } from './host.ts'

const HTML_EXTENSION = /^\.(x?html?|ejs)$/i
/** An inner extension, as in `Main.java.ejs`. Any other word there is part of the name, as in `user.list.ejs`. */
const OTHER_EXTENSION =
  /^\.(xml|rss|atom|svg|te?xt|ics|csv|json5?|webmanifest|s?css|less|styl|[cm]?[jt]sx?|mdx?|ya?ml|toml|ini|conf|env|properties|sql|sh|java|kts?|gradle|cs|py|rb|go|rs|php|swift|dart|c|cpp|h|vue|svelte|astro|mjml|pug|jade|hbs|njk|twig|liquid|jsp|cshtml|razor)$/i
const PLAIN_NAME = /(^|[._-])(subject|te?xt|plain)\.\w+$/i
const HTML_TAG =
  /<\/?(!doctype html|html|head|body|meta|link|script|style|div|span|p|a|b|i|em|strong|small|h[1-6]|[uod]l|li|br|hr|img|table|t[rdh]|form|input|label|button|select|option|textarea|main|nav|header|footer|section|article|aside|pre|code|iframe)(?=[\s/>])/i
/** Before the first HTML tag, these show source code, Markdown, XML or the header of a generator's file. */
const NOT_HTML =
  /^\s*(<\?xml|<(rss|feed|urlset|mjml)\b|(import|export|package|using|const|let|var|function|class|def|module\.exports)\b.*[;{(='"]|#+ |#!|\/[*/]|(to|Content-Type):|```)/m
/** With tags of a second template language, which elements go together is not known. */
const OTHER_LANGUAGE = /<%%|<\?php|\{%-?\s*(if|for|block)\b|\{\{[#~]\s*(if|each|unless)\b/

/** Whether a template's name says that it is not HTML. */
export function hasOtherFormat(file: string): boolean {
  return OTHER_EXTENSION.test(extname(basename(file, extname(file)))) || PLAIN_NAME.test(basename(file))
}

export function isHostHtml(file: string, text: string, tags: readonly TemplateTag[], host: Host): boolean {
  const inner = extname(basename(file, extname(file)))
  if (OTHER_EXTENSION.test(inner) || OTHER_LANGUAGE.test(text) || !HTML_EXTENSION.test(extname(file))) return false
  if (isOfOtherEngine(text)) return false
  if (/\.x?html?(\.ejs)?$/i.test(file)) return true
  // A generator names each template after the file that it writes.
  if (host.isGenerator && inner !== '') return false
  const literal = removeTags(text, tags)
  const first = literal.search(HTML_TAG)
  if (first === -1) return !PLAIN_NAME.test(basename(file)) && literal.trim() === ''
  return !NOT_HTML.test(literal.slice(0, first).replace(/<!--.*?(-->|$)/gs, ''))
}

/** Whether a file is for another engine with the same delimiters: Eta, which has `<%~`, or lodash under webpack. */
export function isOfOtherEngine(text: string): boolean {
  return /<%[-_]?\s*~|\bhtmlWebpackPlugin\./.test(text)
}

function removeTags(text: string, tags: readonly TemplateTag[]): string {
  const ends = tags.map(({ offset, content }) => offset + content.length)
  const before = tags.map(({ offset }, index) => text.slice(ends[index - 1], offset).replace(/\S\S[=#_-]?$/, ''))
  const parts = [...before, text.slice(ends.at(-1))]
  return parts.map((part, index) => (index > 0 ? part.replace(/^[_-]?\S\S/, '') : part)).join('')
}
