import { formatList, quote, TestingError } from '../errors.ts'
import type { Document } from '../html/document.ts'
import { type Element, has } from '../html/elements.ts'
import { findAll } from '../html/find.ts'
import { listLabels } from '../html/text.ts'

/** Several links may have the text, if they all lead to one URL. */
export function findLink(document: Document, wanted: string): Element {
  const links = findAll(document, wanted, {
    kind: 'link',
    among: document.elements.filter((each) => ['a', 'area'].includes(each.name) && has(each, 'href')),
    getElement: (link) => link,
    names: [listLabels],
    describe: (link) => quote(listLabels(link)[0] ?? ''),
  })
  const targets = new Set(
    links.map(({ attribs: { href = '' } }) => URL.parse(href, document.baseUrl.href)?.href ?? href),
  )
  if (targets.size === 1 && links[0]) return links[0]
  throw new TestingError(
    'PW_TESTING_AMBIGUOUS',
    `The links ${quote(wanted)} on ${document.where} lead to ${formatList([...targets])}. Choose one with a selector.`,
  )
}
