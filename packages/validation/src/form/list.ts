import { andThen, isPlainObject } from '@pagewright/core'
import { shown, UsageError } from '../errors.ts'
import { collect, type Failure } from '../messages/raw-issue.ts'
import { checkEntries, sum } from '../validator/entries.ts'
import { type RuleLike, ruleOf } from '../validator/rule.ts'
import type { AnyAsync } from '../validator/validator.ts'
import { Field, fieldOf } from './field.ts'
import { isBlankText, type Kind } from './kind.ts'
import { isBlank } from './reader.ts'
import { Rejection } from './rejection.ts'

interface Entry {
  /** The index under which it was sent, so that an issue finds its input again. */
  readonly index: number
  readonly raw: unknown
}

function sentEntries(raw: unknown): Entry[] {
  if (Array.isArray(raw)) return [...raw].map((entry, index) => ({ index, raw: entry }))
  // A parser gives an object where the indexes have gaps, as after a row is removed in the browser.
  const keys = isPlainObject(raw) ? Object.keys(raw) : []
  const isIndexed = keys.length > 0 && keys.every((key) => /^\d{1,15}$/.test(key))
  return isIndexed
    ? keys.map((key) => ({ index: Number(key), raw: (raw as Record<string, unknown>)[key] }))
    : [{ index: 0, raw }]
}

function listKind(item: Field, isLimited: boolean): Kind {
  const { kind } = item.settings
  // `false` among checkboxes is an answer, where an empty row is not.
  const isSkipped = kind.silence === undefined ? (raw: unknown) => isBlank(kind, raw) : isBlankText
  const filledEntries = (raw: unknown) => sentEntries(raw).filter((entry) => !isSkipped(entry.raw))
  const countWaits = (entry: Entry) => item.countWaits(entry.raw)

  return {
    name: 'list',
    missing: kind.missing,
    isAsync: item.isAsync,
    isSecret: kind.isSecret === true,
    isBlank: (raw) => filledEntries(raw).length === 0,
    entriesOf: (raw) => filledEntries(raw).map((entry) => entry.raw),
    countWaits: (raw) => sum(filledEntries(raw), countWaits),
    schema: (request) => ({ type: 'array', items: item.toSchema(request) }),
    parse(raw, context, siblings) {
      const entries = filledEntries(raw)
      if (entries.length === 0) return undefined
      const values: unknown[] = []
      function keep(value: unknown, entry: Entry, found: Failure[]): true {
        if (value instanceof Rejection) collect(found, value.failures, entry.index)
        else values.push(value)
        return true
      }
      const keepLater = async (value: Promise<unknown>, entry: Entry, found: Failure[]) =>
        keep(await value, entry, found)
      function check(entry: Entry, found: Failure[]) {
        const value = item.read(entry.raw, context, siblings)
        return value instanceof Promise ? keepLater(value, entry, found) : keep(value, entry, found)
      }
      const checked = checkEntries(entries, { check, countWaits: item.isAsync ? countWaits : undefined, isLimited })
      return andThen(checked, (failures) => (failures.length > 0 ? new Rejection(failures) : values))
    },
  }
}

/**
 * A list of `item`. One value fills a list, and blank entries are dropped. `rules` see the list as a whole.
 *
 * @example
 * list(text(), isCountable({ max: 5 })).default([])
 */
export function list<Output, Async extends boolean, Rules extends RuleLike[]>(
  item: Field<Output, Async>,
  ...rules: Rules
): Field<Output[], AnyAsync<Field<Output, Async> | Rules[number]>> {
  if (!(item instanceof Field)) throw new UsageError('list()', `takes a field such as text() first, not ${shown(item)}`)
  const isLimited = rules.some((rule) =>
    ruleOf(rule, 'list()').select((parts) => parts.onlyCounts && parts.schema?.maxItems !== undefined),
  )
  return fieldOf(listKind(item, isLimited), rules)
}
