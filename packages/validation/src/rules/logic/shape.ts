import { isPlainObject } from '@pagewright/core'
import { defineRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { checkOrder } from '../../options/checks.ts'
import { count, Option } from '../../options/option.ts'

type Class = abstract new (...args: never[]) => unknown

/** How many entries a list, a `Set`, a `Map` or a plain object has. */
export function countEntries(value: unknown): number | undefined {
  if (Array.isArray(value)) return value.length
  if (value instanceof Set || value instanceof Map) return value.size
  return isPlainObject(value) ? Object.keys(value).length : undefined
}

/** An instance of the class in `className`. */
export const isInstanceOf = defineRule({
  name: 'IsInstanceOf',
  options: {
    className: new Option<Class>(
      'a class',
      (value) => typeof value === 'function' && value.prototype !== undefined,
    ).required(),
  },
  main: 'className',
  messages: { notInstanceOf: en.unusable },
  create: ({ className }) => ({
    tokens: { className: className.name },
    test: (value) => (value instanceof className ? undefined : 'notInstanceOf'),
  }),
})

/** An array. */
export const isArray = defineRule({
  name: 'IsArray',
  messages: { NotArray: en.list },
  create: () => ({ test: (value) => (Array.isArray(value) ? undefined : 'NotArray') }),
})

/** An array, a `Set`, a `Map` or a plain object, with exactly `count` entries or with `min` to `max`. */
export const isCountable = defineRule({
  name: 'IsCountable',
  options: { count, min: count, max: count },
  messages: { notCountable: en.list, notEquals: en.exactCount, lessThan: en.tooFew, greaterThan: en.tooMany },
  create({ count, min, max }, rejectOption) {
    if (count !== undefined && (min ?? max) !== undefined)
      rejectOption('count', 'cannot be combined with "min" or "max"')
    checkOrder(rejectOption, min, max)
    return {
      onlyCounts: true,
      constraints: [
        { is: 'minItems', value: count ?? min },
        { is: 'maxItems', value: count ?? max },
      ],
      test(value) {
        const size = countEntries(value)
        if (size === undefined) return 'notCountable'
        if (size !== (count ?? size)) return 'notEquals'
        return size < (min ?? 0) ? 'lessThan' : size > (max ?? size) ? 'greaterThan' : undefined
      },
    }
  },
})
