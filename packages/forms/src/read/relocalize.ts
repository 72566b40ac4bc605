import { isPlainObject } from '@pagewright/core'
import type { Field } from '../fields/field.ts'
import { NumberField } from '../fields/number.ts'

/** Rewrites the numbers of a post that was typed in another locale, so that `1,250` keeps its meaning. */
export function relocalize(from: Field | undefined, to: Field | undefined, raw: unknown): unknown {
  if (from === undefined || to === undefined) return raw
  if (typeof raw === 'string') {
    const value = from instanceof NumberField ? from.parse(raw) : undefined
    return value === undefined ? raw : (to.format(value, undefined) ?? raw)
  }
  const rewrite = (key: string, child: unknown) => relocalize(from.findChild(key), to.findChild(key), child)
  if (Array.isArray(raw)) return raw.map((child, index) => rewrite(String(index), child))
  if (!isPlainObject(raw)) return raw
  return Object.fromEntries(Object.entries(raw).map(([key, child]) => [key, rewrite(key, child)]))
}
