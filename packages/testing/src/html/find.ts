import { formatList, quote, TestingError } from '../errors.ts'
import type { Document } from './document.ts'
import { type Element, listAncestors } from './elements.ts'

export interface Search<T> {
  kind: 'form' | 'button' | 'link'
  among: readonly T[]
  getElement(item: T): Element
  /** Lists of what an item may be called. A match in an earlier list wins. */
  names: readonly ((item: T) => readonly (string | undefined)[])[]
  describe(item: T): string
}

/** The items that have this name, or else those that it selects, or else those inside what it selects. */
export function findAll<T>(document: Document, wanted: string, search: Search<T>): T[] {
  const { kind, among, getElement, names, describe } = search
  const selected = new Set(trySelect(document, wanted))
  const tests = [
    ...names.map((list) => (item: T) => list(item).includes(wanted)),
    (item: T) => selected.has(getElement(item)),
    // A bare word is a mistyped name more often than it is a tag: "Search" must not find what is in `<search>`.
    (item: T) => /[^\w\s]/.test(wanted) && listAncestors(getElement(item)).some((each) => selected.has(each)),
  ]
  const matches = tests.find((test) => among.some(test))
  if (matches) return among.filter(matches)
  throw new TestingError(
    'PW_TESTING_NOT_FOUND',
    `There is no ${kind} ${quote(wanted)} on ${document.where}. The ${kind}s are: ${formatList(among.map(describe))}.`,
  )
}

function trySelect(document: Document, selector: string): Element[] {
  try {
    return document.select(selector)
  } catch {
    // It is a name, then.
    return []
  }
}
