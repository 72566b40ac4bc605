import type { Document } from '../html/document.ts'
import { type Element, getKeyword, is } from '../html/elements.ts'
import { choosePolicy } from '../http/referrer.ts'

/** The referrer policy for a link or form. Of those in the header, the page and the element, the last counts. */
export function findReferrerPolicy(document: Document, header: string, source: Element): string {
  if (/(^|\s)noreferrer(\s|$)/.test(getKeyword(source, 'rel')) && !is(source, 'form')) return 'no-referrer'
  const metas = document.elements.filter((each) => is(each, 'meta') && getKeyword(each, 'name') === 'referrer')
  return choosePolicy([
    ...header.split(','),
    ...metas.map((meta) => getKeyword(meta, 'content')),
    is(source, 'form') ? '' : getKeyword(source, 'referrerpolicy'),
  ])
}
