import { andThen } from '@pagewright/core'
import { DESCRIBE, type Entry, type ListField } from '@pagewright/forms/internal'
import { describeValue, UsageError } from '../errors.ts'
import { en } from '../messages/en.ts'
import { collectIssues, type RawIssue } from '../messages/raw-issue.ts'
import type { RunOptions } from '../validator/check.ts'
import { checkEntries, sum } from '../validator/entries.ts'
import { type RuleLike, toRule } from '../validator/rule.ts'
import type { AnyAsync } from '../validator/validator.ts'
import { type FieldKind, isFromForm } from './content.ts'
import { createField, Field } from './field.ts'
import { InvalidValue } from './invalid-value.ts'
import { createModelGetter } from './visitor-field.ts'

function createListKind(item: Field, hasOwnMaximum: boolean): FieldKind {
  const { kind } = item.settings
  const description = { kind: 'list', getItem: () => item[DESCRIBE]() } as const
  const getModel = createModelGetter<ListField>(() => description)
  const listFilledEntries = (raw: unknown, run?: RunOptions) =>
    getModel(run).listUsedEntries(raw, isFromForm(run?.encoding))
  const countAsyncChecks = (entry: Entry) => item.countAsyncChecks(entry.raw)

  return {
    name: 'list',
    missing: kind.name === 'form' ? en.addOne : kind.missing,
    isAsync: item.isAsync,
    isSecret: kind.isSecret === true,
    description,
    listEntries: (raw, run) => listFilledEntries(raw, run).map((entry) => entry.raw),
    countAsyncChecks: (raw) => sum(listFilledEntries(raw), countAsyncChecks),
    schema: (request) => ({ type: 'array', items: item.toSchema(request) }),
    parse(raw, run, context, siblings) {
      const entries = listFilledEntries(raw, run)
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
        const value = item.read(entry.raw, context, siblings, run)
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
