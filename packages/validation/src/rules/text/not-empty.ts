import { isObject, isPlainObject, toArray } from '@pagewright/core'
import { defineRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { oneOf, oneOrMore } from '../../options/option.ts'
import { countEntries } from '../logic/shape.ts'

const EMPTY = {
  boolean: (value) => value === false,
  integer: (value) => value === 0 || value === 0n,
  // JavaScript cannot tell 0.0 from 0, which counts as the integer.
  float: (value) => Number.isNaN(value) || Object.is(value, -0),
  string: (value) => value === '',
  zero: (value) => value === '0',
  emptyArray: (value) => (Array.isArray(value) || isPlainObject(value)) && countEntries(value) === 0,
  null: (value) => value === null || value === undefined,
  space: (value) => typeof value === 'string' && value !== '' && value.trim() === '',
  object: () => false,
  objectString: (value) => isInstance(value) && typeof value.toString === 'function' && value.toString() === '',
  objectCount: (value) => isInstance(value) && countEntries(value) === 0,
} satisfies Record<string, (value: unknown) => boolean>

type Kind = keyof typeof EMPTY
const KINDS = Object.keys(EMPTY) as Kind[]
const PHP_KINDS: Kind[] = ['boolean', 'integer', 'float', 'string', 'zero', 'emptyArray', 'null']

function isInstance(value: unknown): value is object {
  return isObject(value) && !Array.isArray(value) && !isPlainObject(value)
}

/**
 * A value that is not empty. `type` lists what counts as empty, and `php` stands for the first seven kinds. An instance
 * of a class counts as empty unless `type` has one of the three `object` kinds.
 */
export const notEmpty = defineRule({
  name: 'NotEmpty',
  options: {
    type: oneOrMore(oneOf(...KINDS, 'php', 'all')).or(['boolean', 'string', 'emptyArray', 'null', 'space', 'object']),
  },
  main: 'type',
  messages: { isEmpty: en.required },
  create({ type }) {
    const kinds = toArray(type).flatMap((kind) => (kind === 'all' ? KINDS : kind === 'php' ? PHP_KINDS : kind))
    const tests: ((value: unknown) => boolean)[] = kinds.map((kind) => EMPTY[kind])
    if (!kinds.some((kind) => kind.startsWith('object'))) tests.push(isInstance)
    return { test: (value) => (tests.some((isEmpty) => isEmpty(value)) ? 'isEmpty' : undefined) }
  },
})
