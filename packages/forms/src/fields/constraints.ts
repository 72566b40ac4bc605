// Each library has its own names for the same rules. The describers in schemas/ translate those into constraints, and
// the rules of the validation package state constraints themselves.
import type { SchemaIssue } from '@pagewright/core'
import type { Description, Modifiers } from './description.ts'

type Size = 'minLength' | 'maxLength' | 'minItems' | 'maxItems'
type Range = 'minimum' | 'maximum' | 'exclusiveMinimum' | 'exclusiveMaximum' | 'multipleOf'

export type Constraint =
  /** A bound whose value is not a number is ignored. */
  | { readonly is: Size | Range; readonly value: unknown }
  | { readonly is: 'pattern'; readonly value: RegExp }
  /** `isWiderThanHtml` says that the rule accepts addresses which a browser's own check refuses. */
  | { readonly is: 'email'; readonly value?: RegExp | undefined; readonly isWiderThanHtml?: boolean }
  | { readonly is: 'url'; readonly isWiderThanHtml?: boolean }
  | { readonly is: 'timestamp' | 'time'; readonly value?: number | undefined }
  | { readonly is: 'mediaTypes'; readonly value: readonly string[] }
  /** Runs only the rule for a file's largest size, which needs none of the file's content. */
  | { readonly is: 'maxBytes'; readonly check: (file: File) => SchemaIssue | undefined }
  | { readonly is: 'integer' | 'day' }
  /** `isFormat`, here and for a notation, says that a rule has stated this as its format. Only the first format counts. */
  | { readonly is: 'password'; readonly isFormat?: true }
  /** A format for which HTML has no input, such as `uuid`. The empty string never has such a format. */
  | { readonly is: 'format'; readonly value: string }
  /** The only values that a rule accepts. */
  | { readonly is: 'choices'; readonly value: readonly unknown[] }
  /** The field must be filled in. For a checkbox that means ticked, and for a list at least one entry. */
  | { readonly is: 'required' }
  /** Before the rules see the text, some characters are rewritten as ASCII, such as the digits of other scripts. */
  | { readonly is: 'normalized' }
  /** Metadata that says how the value is typed and shown, which can make it another kind of field. */
  | { readonly is: 'notation'; readonly convert: (description: Description) => Description; readonly isFormat?: true }
  /** Any other rule, such as a function of the app. */
  | { readonly is: 'refinement'; readonly explainMissing: () => SchemaIssue | undefined }
  /** Steps that change the value, so that the rules after them are no longer about what was typed. */
  | { readonly is: 'trim' | 'changeCase' | 'change' }

/** A copy of a description, while constraints are added to it. */
export type Draft<T> = { -readonly [Key in keyof T]: T[Key] }

/** The constraints that are about what was typed, because no step before them changes the value. */
export function listBeforeChange({ change }: Modifiers, constraints: readonly Constraint[]): readonly Constraint[] {
  const changeAt = change ? 0 : constraints.findIndex(({ is }) => is === 'change')
  return changeAt === -1 ? constraints : constraints.slice(0, changeAt)
}

/** The stricter of two bounds. `choose` is `Math.max` for lower bounds, and `Math.min` for upper ones. */
export function tighten(
  choose: (...bounds: number[]) => number,
  present: number | undefined,
  added: unknown,
): number | undefined {
  return typeof added === 'number' ? choose(present ?? added, added) : present
}

/** Drops the `choices` that have a value of another type, because the field could never give that value. */
export function dropChoicesUnless(type: 'string' | 'number', constraints: readonly Constraint[]): Constraint[] {
  return constraints.filter((each) => each.is !== 'choices' || each.value.every((choice) => typeof choice === type))
}
