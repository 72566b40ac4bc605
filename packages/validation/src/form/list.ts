import { andThen, isPlainObject } from '@pagewright/core'
import { describeValue, UsageError } from '../errors.ts'
import { collectIssues, type RawIssue } from '../messages/raw-issue.ts'
import { checkEntries, sum } from '../validator/entries.ts'
import { type RuleLike, toRule } from '../validator/rule.ts'
import type { AnyAsync } from '../validator/validator.ts'
import { createField, Field } from './field.ts'
import { InvalidValue } from './invalid-value.ts'
import { type FieldKind, isBlankText } from './kind.ts'
import { isBlank } from './reader.ts'

interface Entry {
  /** The index under which the entry was sent, so that an issue's path matches the name of its input. */
  readonly index: number
  readonly raw: unknown
}

function listSentEntries(raw: unknown): Entry[] {
  if (Array.isArray(raw)) return [...raw].map((entry, index) => ({ index, raw: entry }))
  // A body parser returns an object when the indexes have gaps, for example after a row is removed in the browser.
  const keys = isPlainObject(raw) ? Object.keys(raw) : []
  const isIndexed = keys.length > 0 && keys.every((key) => /^\d{1,15}$/.test(key))
  return isIndexed
    ? keys.map((key) => ({ index: Number(key), raw: (raw as Record<string, unknown>)[key] }))
    : [{ index: 0, raw }]
}

function createListKind(item: Field, hasOwnMaximum: boolean): FieldKind {
  const { kind } = item.settings
  // Blank entries are dropped. In a list of checkboxes, `false` is a real value and is kept.
  const isSkipped = kind.valueWhenAbsent === undefined ? (raw: unknown) => isBlank(kind, raw) : isBlankText
  const listFilledEntries = (raw: unknown) => listSentEntries(raw).filter((entry) => !isSkipped(entry.raw))
  const countAsyncChecks = (entry: Entry) => item.countAsyncChecks(entry.raw)

  return {
    name: 'list',
    missing: kind.missing,
    isAsync: item.isAsync,
    isSecret: kind.isSecret === true,
    isBlank: (raw) => listFilledEntries(raw).length === 0,
    listEntries: (raw) => listFilledEntries(raw).map((entry) => entry.raw),
    countAsyncChecks: (raw) => sum(listFilledEntries(raw), countAsyncChecks),
    schema: (request) => ({ type: 'array', items: item.toSchema(request) }),
    parse(raw, context, siblings) {
      const entries = listFilledEntries(raw)
      if (entries.length === 0) return undefined
      const values: unknown[] = []
      function keep(value: unknown, entry: Entry, found: RawIssue[]): true {
        if (value instanceof InvalidValue) collectIssues(found, value.issues, entry.index)
        else values.push(value)
        return true
      }
      const keepLater = async (value: Promise<unknown>, entry: Entry, found: RawIssue[]) =>
        keep(await value, entry, found)
      function check(entry: Entry, found: RawIssue[]) {
        const value = item.read(entry.raw, context, siblings)
        return value instanceof Promise ? keepLater(value, entry, found) : keep(value, entry, found)
      }
      const checked = checkEntries(entries, {
        check,
        countAsyncChecks: item.isAsync ? countAsyncChecks : undefined,
        hasOwnMaximum,
      })
      return andThen(checked, (issues) => (issues.length > 0 ? new InvalidValue(issues) : values))
    },
  }
}

/**
 * A list of `item`. A single value becomes a list of one, and blank entries are dropped. `rules` see the whole list.
 *
 * @example
 * list(text(), isCountable({ max: 5 })).default([])
 */
export function list<Output, Async extends boolean, Rules extends RuleLike[]>(
  item: Field<Output, Async>,
  ...rules: Rules
): Field<Output[], AnyAsync<Field<Output, Async> | Rules[number]>> {
  if (!(item instanceof Field))
    throw new UsageError('list()', `takes a field such as text() first, not ${describeValue(item)}`)
  const hasOwnMaximum = rules.some((rule) =>
    toRule(rule, 'list()').select((parts) => parts.onlyCounts && parts.schema?.maxItems !== undefined),
  )
  return createField(createListKind(item, hasOwnMaximum), rules)
}
