import type { StandardSchema } from '@pagewright/core'

// biome-ignore lint/suspicious/noExplicitAny: an issue of another library
export type LibraryIssue = any

/** What a bound measures. Where a library does not say, the kind of the field decides. */
export type Measure = 'length' | 'entries' | 'number' | 'date' | 'bytes'

export interface Bound {
  readonly is: 'atLeast' | 'above' | 'atMost' | 'below' | 'exactly'
  readonly value: unknown
  /** `size` is a length, a number of entries or of bytes. `value` is a number or a date. */
  readonly of: Measure | 'size' | 'value'
}

/** What is wrong with a value, in the same terms for every library. */
export type Problem =
  /** `type` is a value that is missing or of the wrong type. `refused` is any rule that has no words of its own. */
  | { readonly is: 'type' | 'integer' | 'choice' | 'same' | 'refused' }
  /** The name of a format, such as `email`. One that has no words of its own counts as a pattern. */
  | { readonly is: 'format'; readonly value: string }
  | { readonly is: 'multiple'; readonly value: unknown }
  | { readonly is: 'between'; readonly min: unknown; readonly max: unknown }
  /** The issues of a union's branches, apart from the branches that are one fixed value. */
  | { readonly is: 'union'; readonly branches: readonly LibraryIssue[] }
  | Bound

/** Returns `undefined` if the issue's message is the app's own, or if nothing better can be said. */
export type Classify = (issue: LibraryIssue, schema: StandardSchema) => Problem | undefined

export const TYPE: Problem = { is: 'type' }
export const INTEGER: Problem = { is: 'integer' }
export const CHOICE: Problem = { is: 'choice' }
export const REFUSED: Problem = { is: 'refused' }
export const PATTERN: Problem = { is: 'format', value: 'pattern' }

/** For a library whose issues say little but their message: the pattern of a default message, and what it means. */
export type Phrase = readonly [pattern: string, problem: Problem | ((...captured: string[]) => Problem)]

/** Each pattern has to match the whole text, so that an app's message which only starts alike is left alone. */
export function matchPhrases(phrases: readonly Phrase[]): (text: string | undefined) => Problem | undefined {
  let patterns: RegExp[] | undefined
  return (text = '') => {
    patterns ??= phrases.map(([pattern]) => new RegExp(`^(?:${pattern})$`, 's'))
    for (const [index, [, problem]] of phrases.entries()) {
      const match = patterns[index]?.exec(text)
      if (match) return typeof problem === 'function' ? problem(...match.slice(1)) : problem
    }
    return undefined
  }
}

/** Captures a number in a phrase. */
export const NUMBER = String.raw`(-?\d+(?:\.\d+)?(?:e[+-]\d+)?)n?`

export const bound =
  (is: Bound['is'], of: Bound['of']) =>
  (value: unknown): Problem => ({ is, of, value })
export const format = (value: string): Problem => ({ is: 'format', value })
export const multiple = (value: unknown): Problem => ({ is: 'multiple', value })
export const between = (min: unknown, max: unknown): Problem => ({ is: 'between', min, max })
