import { getKeyword, listAncestors } from '../html/elements.ts'
import { getText } from '../html/text.ts'
import type { Control } from './controls.ts'

const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\u{10800}-\u{10fff}\u{1e800}-\u{1efff}]/u

/** The direction of a control's text, which its `dirname` sends. */
export function findDirection({ element, type, value }: Control): string {
  for (const each of [element, ...listAncestors(element)]) {
    const dir = getKeyword(each, 'dir')
    // Chromium keeps the attribute's case.
    if (dir === 'ltr' || dir === 'rtl') return each.attribs.dir ?? dir
    if (dir === 'auto' || each.name === 'bdi') {
      const [firstLetter = ''] = /\p{L}/u.exec(each === element ? value : getText(each)) ?? []
      return RIGHT_TO_LEFT.test(firstLetter) ? 'rtl' : 'ltr'
    }
    if (type === 'tel') break
  }
  return 'ltr'
}
