import { andThen } from '@pagewright/core'
import {
  type Constraint,
  createField,
  DESCRIBE,
  type Entry,
  GroupField,
  ListField,
  type ValueField,
} from '@pagewright/forms/internal'
import { describeValue, UsageError } from '../errors.ts'
import { en } from '../messages/en.ts'
import { collectIssues, type RawIssue } from '../messages/raw-issue.ts'
import type { RunOptions } from '../validator/check.ts'
import { checkEntries, sum } from '../validator/entries.ts'
import type { JsonSchema, JsonSchemaRequest } from '../validator/json-schema.ts'
import { type RuleLike, toRule } from '../validator/rule.ts'
import type { AnyAsync } from '../validator/validator.ts'
import { createFieldValidator, FieldValidator } from './field-validator.ts'
import { InvalidValue } from './invalid-value.ts'
import { isFromForm, type WithMembers } from './reading.ts'
import { createVisitorFieldGetter } from './visitor-field.ts'

/** A list whose entries are each read and checked by a validator. */
class ValidatedList extends ListField implements ValueField, WithMembers {
  readonly isAsync: boolean
  readonly isSecret: boolean
  readonly #validator: FieldValidator
  readonly #hasOwnMaximum: boolean
  readonly #getVisitorField = createVisitorFieldGetter<ListField>(() => this)
  readonly #countInEntry = (entry: Entry) => this.#validator.countAsyncChecks(entry.raw)

  constructor(item: FieldValidator, hasOwnMaximum: boolean) {
    super({ kind: 'list', getItem: () => item[DESCRIBE]() }, createField)
    this.isAsync = item.isAsync
    this.isSecret = item.settings.field.isSecret === true
    this.#validator = item
    this.#hasOwnMaximum = hasOwnMaximum
  }

  listFilledEntries(raw: unknown, run?: RunOptions): Entry[] {
    return this.#getVisitorField(run).listUsedEntries(raw, isFromForm(run?.encoding))
  }

  readValue(raw: unknown, run: RunOptions | undefined, context?: unknown, siblings?: unknown): unknown {
    const entries = this.listFilledEntries(raw, run)
    if (entries.length === 0) return undefined
    const { read } = this.#validator
    const values: unknown[] = []
    function keep(value: unknown, entry: Entry, found: RawIssue[]): true {
      if (value instanceof InvalidValue) collectIssues(found, value.issues, entry.index)
      else values.push(value)
      return true
    }
    const keepLater = async (value: Promise<unknown>, entry: Entry, found: RawIssue[]) =>
      keep(await value, entry, found)
    function check(entry: Entry, found: RawIssue[]) {
      const value = read(entry.raw, context, siblings, run)
      return value instanceof Promise ? keepLater(value, entry, found) : keep(value, entry, found)
    }
    const checked = checkEntries(entries, {
      check,
      countAsyncChecks: this.isAsync ? this.#countInEntry : undefined,
      hasOwnMaximum: this.#hasOwnMaximum,
    })
    return andThen(checked, (issues) => (issues.length > 0 ? new InvalidValue(issues) : values))
  }

  countAsyncChecks(raw: unknown): number {
    return sum(this.listFilledEntries(raw), this.#countInEntry)
  }

  selectConstraints(stated: readonly Constraint[]): readonly Constraint[] {
    return stated.filter(({ is }) => is !== 'choices')
  }

  toJsonSchema(request: JsonSchemaRequest): JsonSchema {
    return { type: 'array', items: this.#validator.toSchema(request) }
  }
}

/**
 * A list of `item`. A single value becomes a list of one, and blank entries are dropped. `rules` see the whole list.
 *
 * @example
 * list(text(), isCountable({ max: 5 })).default([])
 */
export function list<Output, Async extends boolean, Rules extends RuleLike[]>(
  item: FieldValidator<Output, Async>,
  ...rules: Rules
): FieldValidator<Output[], AnyAsync<FieldValidator<Output, Async> | Rules[number]>> {
  if (!(item instanceof FieldValidator))
    throw new UsageError('list()', `takes a field such as text() first, not ${describeValue(item)}`)
  const hasOwnMaximum = rules.some((rule) =>
    toRule(rule, 'list()').select(
      ({ onlyCounts, constraints }) =>
        onlyCounts && constraints?.some((each) => each.is === 'maxItems' && each.value !== undefined),
    ),
  )
  const { field, wording } = item.settings
  const missing = field instanceof GroupField ? en.addOne : wording.missing
  return createFieldValidator(new ValidatedList(item, hasOwnMaximum), { name: 'list', missing }, rules)
}
