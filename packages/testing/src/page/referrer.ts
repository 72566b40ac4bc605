import type { Document } from '../html/document.ts'
import { type Element, getKeyword, is } from '../html/elements.ts'

const POLICY = /^(no-referrer(-when-downgrade)?|same-origin|(strict-)?origin(-when-cross-origin)?|unsafe-url)$/

/** The referrer policy for a link or form. Of those in the header, the page and the element, the last counts. */
export function findReferrerPolicy(document: Document, header: string, source: Element): string {
  if (/(^|\s)noreferrer(\s|$)/.test(getKeyword(source, 'rel')) && !is(source, 'form')) return 'no-referrer'
  const metas = document.elements.filter((each) => is(each, 'meta') && getKeyword(each, 'name') === 'referrer')
  const policies = [
    ...header.toLowerCase().split(','),
    ...metas.map((meta) => getKeyword(meta, 'content')),
    is(source, 'form') ? '' : getKeyword(source, 'referrerpolicy'),
  ]
  return policies.map((each) => each.trim()).findLast((each) => POLICY.test(each)) ?? ''
}
