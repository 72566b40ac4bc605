// What a schema says about its input, in the same words for every library. It is plain data, so that one copy of this
// package can read what another wrote.
import type { SchemaIssue } from '@pagewright/core'

/** A schema of ours has a method under this symbol that returns its `Description`. */
export const DESCRIBE: unique symbol = Symbol.for('pagewright.describe')

/** What any kind of field can have, mostly from wrappers such as `optional()`. */
export interface Modifiers {
  /** The schema accepts `undefined`. */
  readonly isOptional?: boolean
  /** In an object, `undefined` must be given under the key. Leaving the key out is refused. */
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
  /** That function was written for the text that a browser sends, so the input is not converted. */
  readonly takesText?: boolean
  /** The schema changes the value, so rules that are added around it are not about what was typed. */
  readonly change?: 'changeCase' | 'change' | undefined
  /** Turns a stored value into the input that would produce it. */
  readonly encode?: (value: unknown) => unknown
}

export interface TextDescription extends Modifiers {
  readonly kind: 'text'
  readonly minLength?: number | undefined
  readonly maxLength?: number | undefined
  readonly pattern?: RegExp | undefined
  /** White space at the ends is removed before the constraints are checked. */
  readonly trims?: boolean
  /** Other characters may be rewritten as ASCII before the constraints are checked, as digits of other scripts are. */
  readonly normalizes?: boolean
  readonly format?: 'email' | 'url' | 'day' | 'time' | 'timestamp' | undefined
  /** The browser's own check for this format would refuse some values that the schema accepts. */
  readonly isWiderThanHtml?: boolean
  /** For a time or a timestamp: its decimal places of a second, or -1 if it has no seconds. */
  readonly precision?: number | undefined
  /** `false` if the library has a type for passwords and the app did not use it. */
  readonly isPassword?: boolean
  /** The schema does not say that it is a password, but its name suggests so. */
  readonly looksLikePassword?: boolean
  /** One of the schema's rules is known to refuse `''`. */
  readonly refusesEmpty?: boolean
  /** Set if a rule of the app's own may refuse `''`. It returns the schema's issue for a value that is missing. */
  readonly explainMissing?: (() => SchemaIssue | undefined) | undefined
}

export interface NumberDescription extends Modifiers {
  readonly kind: 'number'
  readonly isInteger?: boolean
  readonly minimum?: number | undefined
  readonly maximum?: number | undefined
  readonly exclusiveMinimum?: number | undefined
  readonly exclusiveMaximum?: number | undefined
  readonly multipleOf?: number | undefined
  /** The number is typed and shown as people write it in this locale. */
  readonly locale?: string | undefined
  /** The app has asked for that, and not just a rule. If there is no `locale`, it is the visitor's. */
  readonly isLocalized?: boolean | undefined
  /** The schema takes the number as text with a point, so that no digit is rounded. */
  readonly isExact?: boolean
  /** For such text: one of the schema's rules is known to refuse `''`. */
  readonly refusesEmpty?: boolean
}

export interface DateDescription extends Modifiers {
  readonly kind: 'date'
  /** The moment is typed and shown as the clocks in this zone show it. */
  readonly timeZone?: string
  /** The schema takes ISO text and not a `Date`. Its `precision` is as for a timestamp. */
  readonly isText?: boolean
  readonly precision?: number | undefined
}

export interface BooleanDescription extends Modifiers {
  readonly kind: 'boolean'
  /** The one value that the schema accepts, if it is a literal. */
  readonly only?: boolean | undefined
  /** For a schema that takes text and makes a boolean of it. Without `no`, an unticked box gives it nothing. */
  readonly words?: { readonly yes: string; readonly no: string | undefined }
}

export type Primitive = string | number | bigint | boolean

export interface ChoiceDescription extends Modifiers {
  readonly kind: 'choice'
  readonly choices: readonly Primitive[]
}

export interface FileDescription extends Modifiers {
  readonly kind: 'file'
  readonly mediaTypes?: readonly string[] | undefined
}

/** The parts of a list or a group are functions, because a schema may contain itself. */
export interface ListDescription extends Modifiers {
  readonly kind: 'list'
  readonly getItem: () => Description
  readonly isSet?: boolean
  readonly minItems?: number | undefined
  readonly maxItems?: number | undefined
}

export interface GroupDescription extends Modifiers {
  readonly kind: 'group'
  readonly getMembers: () => Readonly<Record<string, Description>>
  /** Describes the values under all other keys, as in a record. */
  readonly getRest?: (() => Description) | undefined
  /** The schema takes an array whose indexes are the members' names, or a `Map` with keys of this kind. */
  readonly isTuple?: boolean
  readonly getMapKey?: () => Description
}

export interface UnionDescription extends Modifiers {
  readonly kind: 'union'
  readonly branches: readonly Description[]
}

export interface PlainDescription extends Modifiers {
  /** `unknown` is for a schema that says nothing that a form could use. */
  readonly kind: 'bigint' | 'unknown'
}

export type Description =
  | TextDescription
  | NumberDescription
  | DateDescription
  | BooleanDescription
  | ChoiceDescription
  | FileDescription
  | ListDescription
  | GroupDescription
  | UnionDescription
  | PlainDescription

export const UNKNOWN: Description = { kind: 'unknown', isOptional: true }
