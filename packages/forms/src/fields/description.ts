// What a schema says about its input, in the same words for every library. A description holds data and functions, but
// no instance of a class of ours, so that one copy of this package can read what another copy wrote.

/** A schema of ours has a method under this symbol that returns its `Description`. */
export const DESCRIBE: unique symbol = Symbol.for('pagewright.describe')

/** What any kind of field can have, mostly from wrappers such as `optional()`. */
export interface Modifiers {
  /** The schema accepts `undefined`. */
  readonly isOptional?: boolean
  /** The object around this field accepts `{ key: undefined }`, but refuses input without the key. */
  readonly needsKey?: boolean
  readonly isNullable?: boolean
  /** The schema names `''` as an alternative, as in "an email address or ''". */
  readonly allowsEmpty?: boolean
  /** Returns the default. A default that is not to be shown returns `undefined`. */
  readonly getDefault?: (() => unknown) | undefined
  /** The schema may accept input that breaks the constraints described here, so the browser must not enforce them. */
  readonly isUnchecked?: boolean
  /** A function of the app sees the input before the schema that is described here does. */
  readonly isPreprocessed?: boolean
  /** The preprocessing function was written for the text that a browser sends, so the input is not converted. */
  readonly takesText?: boolean
  /** That function expects `''` for a blank control, and with `always` also for a control that was not sent. */
  readonly takesBlank?: 'ifSent' | 'always' | undefined
  /** The schema changes the value, so rules that are added around it are not about what was typed. */
  readonly change?: 'changeCase' | 'change' | undefined
  /** Set if the field applies only when this holds. `siblings` are the fields beside it. */
  readonly condition?: ((input: never, siblings: never) => unknown) | undefined
  /** Turns a stored value into the input that would produce it. */
  readonly encode?: (value: unknown) => unknown
}

export type Primitive = string | number | bigint | boolean

/** The description of each kind, by its name. Each kind's file adds its own with `declare module`. */
// biome-ignore lint/suspicious/noEmptyInterface: it is filled in by declaration merging
export interface Descriptions {}

export type Description = Descriptions[keyof Descriptions]

export const UNKNOWN: Description = { kind: 'unknown', isOptional: true }
