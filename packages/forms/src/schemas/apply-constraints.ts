// Each library has its own names for the same rules. Its describer translates them into these, and they are applied here.
import type { SchemaIssue } from '@pagewright/core'
import type { Description, ListDescription, NumberDescription, TextDescription } from '../fields/description.ts'

type Bound = 'minLength' | 'maxLength' | 'minimum' | 'maximum' | 'exclusiveMinimum' | 'exclusiveMaximum' | 'multipleOf'

export type Check =
  | { readonly is: Bound; readonly value: unknown }
  | { readonly is: 'pattern'; readonly value: RegExp }
  | { readonly is: 'email'; readonly value?: RegExp | undefined }
  | { readonly is: 'timestamp' | 'time'; readonly value?: number | undefined }
  | { readonly is: 'mediaTypes'; readonly value: readonly string[] }
  | { readonly is: 'integer' | 'url' | 'day' | 'password' }
  /** From metadata: how the value is typed and shown. A `locale` of `true` is the visitor's. */
  | { readonly is: 'timeZone'; readonly value: string }
  | { readonly is: 'locale'; readonly value: string | true }
  | { readonly is: 'decimal' }
  /** A format that no control knows, and that `''` does not have. */
  | { readonly is: 'format' }
  /** Any other rule, such as a function of the app. */
  | { readonly is: 'refinement'; readonly explainMissing: () => SchemaIssue | undefined }
  /** Steps that change the value, so that the rules after them are no longer about what was typed. */
  | { readonly is: 'trim' | 'changeCase' | 'change' }

/** Addresses that are valid by the RFCs, and that `<input type="email">` refuses or rewrites. */
const UNUSUAL_ADDRESSES = ['jörg@example.com', 'a@bücher.example', '"a b"@example.com', 'a@[192.0.2.1]']

type Draft<T> = { -readonly [Key in keyof T]: T[Key] }

export function applyChecks(description: Description, checks: readonly Check[]): Description {
  if (checks.length === 0) return description
  const applied = checks.reduce(applyNotation, applyConstraints(description, checks))
  return checks.some(({ is }) => is === 'change') ? withChange(applied) : applied
}

/** For a schema whose output is not its input. */
export function withChange(description: Description): Description {
  return { ...description, change: 'change' }
}

/** These come last, since they can make another kind of field out of text. They say nothing about other kinds. */
function applyNotation(description: Description, check: Check): Description {
  const { kind } = description
  if (check.is === 'decimal' && kind === 'text') return { ...description, kind: 'number', isExact: true }
  if (check.is === 'locale' && kind === 'number')
    return { ...description, isLocalized: true, locale: check.value === true ? undefined : check.value }
  if (check.is !== 'timeZone') return description
  if (kind === 'date') return { ...description, timeZone: check.value }
  const isTimestamp = kind === 'text' && description.format === 'timestamp'
  return isTimestamp ? { ...description, kind: 'date', isText: true, timeZone: check.value } : description
}

function applyConstraints(description: Description, checks: readonly Check[]): Description {
  if (description.kind === 'text') return applyToText({ ...description }, checks)

  const changeAt = description.change ? 0 : checks.findIndex(({ is }) => is === 'change')
  const usable = changeAt === -1 ? checks : checks.slice(0, changeAt)
  if (description.kind === 'number') return applyToNumber({ ...description }, usable)
  if (description.kind === 'list') return applyToList({ ...description }, usable)
  const mediaTypes = usable.find((check) => check.is === 'mediaTypes')?.value
  return description.kind === 'file' && mediaTypes ? { ...description, mediaTypes } : description
}

function applyToText(text: Draft<TextDescription>, checks: readonly Check[]): TextDescription {
  let { change } = text
  for (const check of checks) {
    const { is } = check
    if (is === 'password') text.isPassword = true
    else if (is === 'trim') text.trims = true
    else if (is === 'change' || is === 'changeCase') change = change === 'change' ? change : is
    else if (is === 'refinement') text.explainMissing = check.explainMissing
    else if (is === 'maxLength') {
      if (change !== 'change') text.maxLength = tighten(Math.min, text.maxLength, check.value)
    } else if (is === 'minLength') {
      text.refusesEmpty ||= Number(check.value) > 0
      if (!change) text.minLength = tighten(Math.max, text.minLength, check.value)
    } else if (is === 'pattern') {
      text.refusesEmpty ||= ''.search(check.value) === -1
      if (!change) text.pattern ??= check.value
    } else if (is === 'format') text.refusesEmpty = true
    else if (is === 'email' || is === 'url' || is === 'day' || is === 'time' || is === 'timestamp') {
      text.refusesEmpty = true
      if (change === 'change') continue
      text.format ??= is
      if (is === 'timestamp' || is === 'time') text.precision = check.value
      if (is === 'email')
        text.isWiderThanHtml ||= UNUSUAL_ADDRESSES.some((each) => each.search(check.value ?? /$./) !== -1)
    }
  }
  return { ...text, change }
}

function applyToNumber(number: Draft<NumberDescription>, checks: readonly Check[]): NumberDescription {
  for (const check of checks) {
    const { is } = check
    if (is === 'integer') number.isInteger = true
    else if (is === 'minimum' || is === 'exclusiveMinimum') number[is] = tighten(Math.max, number[is], check.value)
    else if (is === 'maximum' || is === 'exclusiveMaximum') number[is] = tighten(Math.min, number[is], check.value)
    else if (is === 'multipleOf' && typeof check.value === 'number') number.multipleOf ??= check.value
  }
  return number
}

function applyToList(list: Draft<ListDescription>, checks: readonly Check[]): ListDescription {
  for (const check of checks) {
    if (check.is === 'minLength') list.minItems = tighten(Math.max, list.minItems, check.value)
    if (check.is === 'maxLength') list.maxItems = tighten(Math.min, list.maxItems, check.value)
  }
  return list
}

function tighten(
  choose: (...bounds: number[]) => number,
  present: number | undefined,
  added: unknown,
): number | undefined {
  return typeof added === 'number' ? choose(present ?? added, added) : present
}
