import { collect, type Failure, Rejection } from '../core/failure.ts'
import type { RuleLike } from '../core/rule.ts'
import { visitInTurn } from '../core/sequence.ts'
import type { AnyAsync } from '../core/validator.ts'
import { andThen, isPlainObject } from '../core/values.ts'
import { shown, UsageError } from '../errors.ts'
import { Field, fieldOf } from './field.ts'
import { isBlankText, type Kind } from './kind.ts'
import { isBlank } from './reader.ts'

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

function listKind(item: Field): Kind {
  const { kind } = item.settings
  // `false` among checkboxes is an answer, where an empty row is not.
  const isSkipped = kind.silence === undefined ? (raw: unknown) => isBlank(kind, raw) : isBlankText
  const filledEntries = (raw: unknown) => sentEntries(raw).filter((entry) => !isSkipped(entry.raw))

  return {
    name: 'list',
    missing: kind.missing,
    isAsync: item.isAsync,
    isSecret: kind.isSecret === true,
    isBlank: (raw) => filledEntries(raw).length === 0,
    entriesOf: (raw) => filledEntries(raw).map((entry) => entry.raw),
    schema: (request) => ({ type: 'array', items: item.toSchema(request) }),
    parse(raw, context, siblings) {
      const entries = filledEntries(raw)
      if (entries.length === 0) return undefined
      const values: unknown[] = []
      const failures: Failure[] = []
      // One at a time, so that a long list cannot take every connection of a pool.
      const visited = visitInTurn(entries, (entry) =>
        andThen(item.read(entry.raw, context, siblings), (value) => {
          if (value instanceof Rejection) collect(failures, value.failures, entry.index)
          else values.push(value)
          return true
        }),
      )
      return andThen(visited, () => (failures.length > 0 ? new Rejection(failures) : values))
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
  return fieldOf(listKind(item), rules)
}
