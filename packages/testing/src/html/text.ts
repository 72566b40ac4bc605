import { adapter } from 'parse5-htmlparser2-tree-adapter'
import { type Element, getKeyword, has, listAncestors } from './elements.ts'

/** Elements that a browser sets apart, so that their words do not run into those of their neighbours. */
const BLOCKS = new Set(
  `address article aside blockquote br button caption dd details dialog div dl dt fieldset figcaption figure footer form
  h1 h2 h3 h4 h5 h6 header hr legend li main nav ol option p pre section summary table td textarea th tr ul`.split(
    /\s+/,
  ),
)

const collapse = (text: string) => text.replace(/\s+/g, ' ').trim()

/** The text as it is in the source, without that of scripts. */
export function getRawText(element: Element): string {
  return collect(element, (child) => (child.name === 'script' ? '' : getRawText(child)))
}

/** The text as it reads. A no-break space becomes a plain one, which is what a test can type. */
export function getText(element: Element): string {
  return collapse(collect(element, (child) => readChild(child, false)))
}

/** What a link, button or label may be called: its text, its `aria-label`, and its text with that of its images. */
export function listLabels(element: Element): string[] {
  const labels = [getText(element), element.attribs['aria-label'] ?? '', readChild(element, true)]
  return labels.map(collapse).filter(Boolean)
}

export function isHidden(element: Element): boolean {
  return [element, ...listAncestors(element)].some(
    (each) => has(each, 'hidden') || getKeyword(each, 'aria-hidden') === 'true',
  )
}

function readChild(element: Element, isSpoken: boolean): string {
  if (element.name === 'script' || element.name === 'style') return ''
  if (isSpoken && getKeyword(element, 'aria-hidden') === 'true') return ''
  if (isSpoken && has(element, 'alt')) return ` ${element.attribs.alt} `
  const text = collect(element, (child) => readChild(child, isSpoken))
  return BLOCKS.has(element.name) ? ` ${text} ` : text
}

function collect(element: Element, read: (child: Element) => string): string {
  const parts = element.children.map((node) => {
    if (adapter.isTextNode(node)) return node.data
    return adapter.isElementNode(node) ? read(node) : ''
  })
  return parts.join('')
}
