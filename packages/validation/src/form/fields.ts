import { shown, UsageError } from '../errors.ts'
import type { RuleLike } from '../validator/rule.ts'
import type { AnyAsync } from '../validator/validator.ts'
import { type Field, fieldOf } from './field.ts'
import type { Kind } from './kind.ts'
import { CHECKBOX, choiceKind, DAY, FILE, NUMBER, PASSWORD, TEXT, WHOLE_NUMBER } from './scalars.ts'

type FieldFactory<Output> = <Rules extends RuleLike[]>(...rules: Rules) => Field<Output, AnyAsync<Rules[number]>>

function factoryOf<Output>(kind: Kind): FieldFactory<Output> {
  return (...rules) => fieldOf(kind, rules)
}

/** Text, trimmed. */
export const text = factoryOf<string>(TEXT)

/** Text exactly as typed. Messages never show it. */
export const password = factoryOf<string>(PASSWORD)

/** A safe integer, from a number or from digits with an optional sign. */
export const integer = factoryOf<number>(WHOLE_NUMBER)

/** A finite number, from a number or from what `<input type="number">` sends. */
export const number = factoryOf<number>(NUMBER)

/** A calendar day as `<input type="date">` sends it. It stays `yyyy-MM-dd` text, which no time zone can shift. */
export const day = factoryOf<string>(DAY)

/** `true` when ticked and `false` when absent. Add `.required()` for one that must be ticked. */
export const checkbox = factoryOf<boolean>(CHECKBOX)

/** An uploaded `File`. A string is refused, and never taken for a path. */
export const file = factoryOf<File>(FILE)

/** One of `choices`. A number or a boolean is also found by its text. */
export function choice<const Choice extends string | number | boolean, Rules extends RuleLike[]>(
  choices: readonly Choice[],
  ...rules: Rules
): Field<Choice, AnyAsync<Rules[number]>> {
  if (!Array.isArray(choices) || !choices.every((each) => ['string', 'number', 'boolean'].includes(typeof each))) {
    throw new UsageError('choice()', `takes a list of strings, numbers or booleans, not ${shown(choices)}`)
  }
  return fieldOf(choiceKind([...choices]), rules)
}
