import { isPlainObject } from '@pagewright/core'
import type { Description } from '../fields/description.ts'

/** The members of a description that give further descriptions. Any other function may have a request in its closure. */
const PARTS = new Set(['getMembers', 'getRest', 'getMapKey', 'getItem'])
/** A schema may contain itself. */
const MAX_COMPARED = 5000

/** Whether the fields of one description show a form as those of the other do. In doubt, it is `false`. */
export function isSameDescription(first: Description, second: Description): boolean {
  let compared = 0

  function isSame(a: unknown, b: unknown, depth: number): boolean {
    if (Object.is(a, b)) return true
    if (++compared > MAX_COMPARED || depth > 50) return false
    if (a instanceof Date && b instanceof Date) return a.getTime() === b.getTime()
    if (a instanceof RegExp && b instanceof RegExp) return String(a) === String(b)
    if (!(isPlainObject(a) && isPlainObject(b)) && !(Array.isArray(a) && Array.isArray(b))) return false
    const [keys, otherKeys] = [Object.keys(a), Object.keys(b)]
    return (
      keys.length === otherKeys.length &&
      keys.every((key, index) => {
        if (key !== otherKeys[index]) return false
        const [own, other] = [Reflect.get(a, key), Reflect.get(b, key)]
        // It is called only to word an issue.
        if (key === 'explainMissing') return typeof own === typeof other
        const isPart = own !== other && PARTS.has(key) && typeof own === 'function' && typeof other === 'function'
        return isPart ? isSame(own(), other(), depth + 1) : isSame(own, other, depth + 1)
      })
    )
  }
  return isSame(first, second, 0)
}
