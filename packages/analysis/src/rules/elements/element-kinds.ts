// What the HTML standard says about end tags.

const words = (text: string) => new Set(text.split(' '))

export const VOID = words('area base br col embed hr img input keygen link meta param source track wbr')

export const END_IS_OPTIONAL = words('p li dt dd option optgroup rb rt rp thead tbody tfoot tr td th colgroup caption')

/** Both of their tags are optional, and browsers keep them open to the end of the page. */
export const IMPLIED = words('html head body')

/** Their first end tag closes them, whatever comes before it. */
export const RAW_TEXT = words('script style textarea title')

/** Browsers add these where a table needs them, so an end tag needs no start tag. */
export const START_IS_OPTIONAL = words('tbody colgroup')

/** Authors write these as `<div />`, which HTML reads as a start tag. Any other such tag is taken to be SVG. */
export const NEVER_SELF_CLOSING = words('div span script textarea iframe button select canvas video')

const BLOCKS = words(
  'address article aside blockquote center dd details dialog div dl dt fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 header hgroup hr li main menu nav ol p pre search section table ul',
)

const ENDED_BY: Record<string, ReadonlySet<string>> = {
  p: new Set([...BLOCKS, ...words('td th tr')]),
  li: words('li'),
  dt: words('dt dd'),
  dd: words('dt dd'),
  option: words('option optgroup'),
  optgroup: words('optgroup'),
  rb: words('rb rt rp'),
  rt: words('rb rt rp'),
  rp: words('rb rt rp'),
  td: words('td th tr tbody tfoot'),
  th: words('td th tr tbody tfoot'),
  tr: words('tr tbody tfoot'),
  thead: words('tbody tfoot'),
  tbody: words('tbody tfoot'),
}

/** Whether the start tag `next` ends an open element. */
export function isEndedBy(open: string, next: string): boolean {
  return END_IS_OPTIONAL.has(open) && ENDED_BY[open]?.has(next) === true
}
