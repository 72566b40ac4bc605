import { isPlainObject } from '@pagewright/core'
import { defineRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { flag, Option } from '../../options/option.ts'
import { isLooselyEqual, isStrictlyEqual } from './equality.ts'

type Haystack = readonly unknown[] | ReadonlySet<unknown> | Readonly<Record<string, unknown>>

function isHaystack(value: unknown): value is Haystack {
  return Array.isArray(value) || value instanceof Set || isPlainObject(value)
}

function flattenHaystack(haystack: Haystack, recursive: boolean): unknown[] {
  const entries = haystack instanceof Set ? [...haystack] : Object.values(haystack)
  return recursive ? entries.flatMap((entry) => (isHaystack(entry) ? flattenHaystack(entry, true) : [entry])) : entries
}

/** One of the values in `haystack`. `recursive` also searches nested lists. Unless `strict` is on, `'5'` equals `5`. */
export const inArray = defineRule({
  name: 'InArray',
  options: {
    haystack: new Option<Haystack>('a list, a Set or an object', isHaystack).required(),
    strict: flag.or(false),
    recursive: flag.or(false),
  },
  main: 'haystack',
  positional: ['haystack', 'strict', 'recursive'],
  messages: { notInArray: en.choice },
  create({ haystack, strict, recursive }) {
    const entries = flattenHaystack(haystack, recursive)
    const exact = new Set(entries)
    const equals = strict ? isStrictlyEqual : isLooselyEqual
    const isUniform = ['string', 'number'].some((type) => entries.every((entry) => typeof entry === type))
    return {
      constraints: isUniform && entries.length > 0 ? [{ is: 'choices', value: [...exact] }] : [],
      test: (value) => (exact.has(value) || entries.some((entry) => equals(value, entry)) ? undefined : 'notInArray'),
    }
  },
})
