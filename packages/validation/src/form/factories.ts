import { describeValue, UsageError } from '../errors.ts'
import type { RuleLike } from '../validator/rule.ts'
import type { AnyAsync } from '../validator/validator.ts'
import type { FieldKind } from './content.ts'
import { createField, type Field } from './field.ts'
import { DECIMAL, NUMBER, WHOLE_NUMBER } from './numbers.ts'
import { CHECKBOX, createChoiceKind, DAY, FILE, PASSWORD, TEXT } from './scalars.ts'
import { DATE_TIME, TIME } from './times.ts'

type FieldFactory<Output> = <Rules extends RuleLike[]>(...rules: Rules) => Field<Output, AnyAsync<Rules[number]>>

function createFieldFactory<Output>(kind: FieldKind): FieldFactory<Output> {
  return (...rules) => createField(kind, rules)
}

/** Text, trimmed. */
export const text = createFieldFactory<string>(TEXT)

/** Text exactly as typed. Messages never show it. */
export const password = createFieldFactory<string>(PASSWORD)

/** A safe integer, from a number or from digits with an optional sign. */
export const integer = createFieldFactory<number>(WHOLE_NUMBER)

/** A finite number, from a number or from what `<input type="number">` sends. */
export const number = createFieldFactory<number>(NUMBER)

/** A number as exact text with a point, such as `'19.90'`. It is never rounded, which suits money. */
export const decimal = createFieldFactory<string>(DECIMAL)

/** A moment, typed and shown as wall time in UTC or in the zone of `.timeZone()`. */
export const dateTime = createFieldFactory<Date>(DATE_TIME)

/** A time of day as the text `HH:mm`, with seconds if they were sent. */
export const time = createFieldFactory<string>(TIME)

/** A calendar day as `<input type="date">` sends it. It stays `yyyy-MM-dd` text, which no time zone can shift. */
export const day = createFieldFactory<string>(DAY)

/** `true` when ticked and `false` when absent. Add `.required()` for one that must be ticked. */
export const checkbox = createFieldFactory<boolean>(CHECKBOX)

/** An uploaded `File`. A string is refused, and never taken for a path. */
export const file = createFieldFactory<File>(FILE)

/** One of `choices`. A number or a boolean is also found by its text. */
export function choice<const Choice extends string | number | boolean, Rules extends RuleLike[]>(
  choices: readonly Choice[],
  ...rules: Rules
): Field<Choice, AnyAsync<Rules[number]>> {
  if (!Array.isArray(choices) || !choices.every((each) => ['string', 'number', 'boolean'].includes(typeof each))) {
    throw new UsageError('choice()', `takes a list of strings, numbers or booleans, not ${describeValue(choices)}`)
  }
  return createField(createChoiceKind([...choices]), rules)
}
