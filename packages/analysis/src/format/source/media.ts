// Tells HTML from other text, in which every space may count.
import { hasOtherFormat } from '../../hosts/media.ts'
import type { Markup } from './markup.ts'

const ELEMENTS = new Set(
  `a abbr address area article aside audio b base bdi bdo blockquote body br button canvas caption center circle cite code
  col colgroup data datalist dd defs del details dfn dialog div dl dt em embed fieldset figcaption figure font footer form g
  h h1 h2 h3 h4 h5 h6 head header hgroup hr html i iframe img input ins kbd label legend li link main map mark menu meta
  meter nav noscript object ol optgroup option output p path picture pre progress q rect s samp script search section
  select slot small source span strong style sub summary sup svg symbol table tbody td template textarea tfoot th thead
  time title tr track u ul use var video`.split(/\s+/),
)

/** A text mail need not have `.txt` in its name, so a template also has to begin as HTML does. */
export function isHtml(file: string, { text, tags, elements, html }: Markup): boolean {
  const first = elements.find(({ name }) => name !== '')
  if (first === undefined || hasOtherFormat(file)) return false
  if (/\.html?(\.\w+)?$/i.test(file)) return true
  const before = text.slice(0, elements[0]?.start).split('')
  for (const { start, end } of [...tags, ...html.comments]) before.fill(' ', start, end)
  if (before.join('').trim() !== '' || text.slice(0, first.start).includes('<?xml')) return false
  return ELEMENTS.has(first.name) || /^[a-z]\w*-[\w-]+$/.test(first.name)
}

const INCLUDE = /^\s*(?:await\s+)?(?:include|partial)\s*\(\s*(['"])([^'"\\]+)\1\s*(,[\s\S]*)?\)[\s;]*$/
/** Code that prints by itself, or hands the text that follows to another template. */
const TAKES_TEXT = /(?<![\w$.])(__append|echo|print|component|start|push)\s*\(|\.capture\w*\s*\(/

/** The names that a template includes, if it prints nothing else but white space. Otherwise none. */
export function listOnlyIncludes(file: string, { text, tags }: Markup): string[] {
  const between = [...tags, undefined].map((tag, index) => text.slice(tags[index - 1]?.end, tag?.start))
  if (hasOtherFormat(file) || between.join('').trim() !== '') return []
  const names: string[] = []
  for (const { kind, content } of tags) {
    if (kind === 'comment' || (kind === 'eval' && !TAKES_TEXT.test(content))) continue
    const [, , name, data = ''] = INCLUDE.exec(content) ?? []
    // A bracket that closes before any opens has ended the call, as in `include('a', b) + c(d)`.
    if (name === undefined || !isBalanced(data)) return []
    names.push(name)
  }
  return names
}

function isBalanced(code: string): boolean {
  let depth = 0
  for (const [bracket] of code.matchAll(/[()]/g)) {
    depth += bracket === '(' ? 1 : -1
    if (depth < 0) return false
  }
  return depth === 0
}
