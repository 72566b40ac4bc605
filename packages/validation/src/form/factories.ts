// The kinds of field that `v.form()` offers. Each gets its public name and its messages here, and index.ts exports all.
import * as forms from '@pagewright/forms/internal'
import { describeValue, UsageError } from '../errors.ts'
import { en } from '../messages/en.ts'
import type { RuleLike } from '../validator/rule.ts'
import type { AnyAsync } from '../validator/validator.ts'
import { createFieldValidator, type FieldValidator } from './field-validator.ts'
import type { Wording } from './reading.ts'

type FieldFactory<Output> = <Rules extends RuleLike[]>(
  ...rules: Rules
) => FieldValidator<Output, AnyAsync<Rules[number]>>

function offer<Output>(
  name: string,
  field: forms.Field & forms.ValueField<Output>,
  unreadable: readonly [code: string, message: string],
  more?: Partial<Pick<Wording, 'missing' | 'specialCase'>>,
): FieldFactory<Output> {
  const wording = { name, missing: en.required, unreadable, ...more }
  return (...rules) => createFieldValidator(field, wording, rules)
}

/** Text, trimmed. */
export const text = offer<string>('text', new forms.TextField({ kind: 'text', trims: true, isPassword: false }), [
  'textInvalid',
  en.text,
])

/** Text exactly as typed. Messages never show it. */
export const password = offer<string>('password', new forms.PasswordField({ kind: 'text', isPassword: true }), [
  'textInvalid',
  en.text,
])

/** A safe integer, from a number or from digits with an optional sign. */
export const integer = offer<number>('integer', new forms.NumberField<number>({ kind: 'number', isInteger: true }), [
  'notInt',
  en.integer,
])

/** A finite number, from a number or from what `<input type="number">` sends. */
export const number = offer<number>('number', new forms.NumberField<number>({ kind: 'number', isInteger: false }), [
  'notFloat',
  en.number,
])

/** A number as exact text with a point, such as `'19.90'`. It is never rounded, which suits money. */
export const decimal = offer<string>('decimal', new forms.DecimalField({ kind: 'number', isExact: true }), [
  'notFloat',
  en.number,
])

const isSkipped = (raw: unknown, field: forms.Field) =>
  typeof raw === 'string' && field instanceof forms.DateTimeField && field.isSkipped(raw)

/** A moment, typed and shown as wall time in UTC or in the zone of `.timeZone()`. */
export const dateTime = offer<Date>(
  'dateTime',
  new forms.DateTimeField({ kind: 'date', timeZone: 'UTC' }),
  ['dateInvalidDate', en.dateTime],
  { specialCase: ['dateSkippedTime', en.skippedTime, isSkipped] },
)

/** A time of day as the text `HH:mm`, with seconds if they were sent. */
export const time = offer<string>('time', new forms.TimeField({ kind: 'text', format: 'time' }), [
  'timeInvalid',
  en.time,
])

/** A calendar day as `<input type="date">` sends it. It stays `yyyy-MM-dd` text, which no time zone can shift. */
export const day = offer<string>('day', new forms.DayField({ kind: 'text', format: 'day' }), [
  'dateInvalidDate',
  en.date,
])

/** `true` when ticked and `false` when absent. Add `.required()` for one that must be ticked. */
export const checkbox = offer<boolean>(
  'checkbox',
  new forms.BooleanField({ kind: 'boolean' }),
  ['checkboxInvalid', en.unusable],
  { missing: en.tick },
)

/** An uploaded `File`. A string is refused, and never taken for a path. */
export const file = offer<File>('file', new forms.FileField({ kind: 'file' }), ['fileUploadFileErrorAttack', en.file], {
  missing: en.file,
})

/** One of `choices`. A number or a boolean is also found by its text. */
export function choice<const Choice extends string | number | boolean, Rules extends RuleLike[]>(
  choices: readonly Choice[],
  ...rules: Rules
): FieldValidator<Choice, AnyAsync<Rules[number]>> {
  if (!Array.isArray(choices) || !choices.every((each) => ['string', 'number', 'boolean'].includes(typeof each))) {
    throw new UsageError('choice()', `takes a list of strings, numbers or booleans, not ${describeValue(choices)}`)
  }
  const field = new forms.ChoiceField({ kind: 'choice', choices: [...choices] })
  return createFieldValidator(
    field,
    { name: 'choice', missing: en.chooseOne, unreadable: ['notInArray', en.choice] },
    rules,
  )
}
