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
