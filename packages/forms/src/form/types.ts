import type { Markup } from '@pagewright/core'
import type { FieldErrors, FormIssue } from '../read/issues.ts'
import type { Choice, Choices } from './choices.ts'

/** An error of a form. It prints as its message. */
export interface FormError {
  /** The name of the field, or `''` for the whole form. */
  readonly name: string
  readonly message: string
}

export type FormResult<Output> =
  | { readonly valid: true; readonly value: Output; readonly issues?: undefined }
  | { readonly valid: false; readonly issues: readonly FormIssue[]; readonly value?: undefined }

/** One form in one request. It reads a post, and writes the controls of a template. */
export interface Form<Output = unknown> {
  /** Whether this form was just posted, and failed. */
  readonly failed: boolean
  /** Every error, in the order of the schema. */
  readonly errors: readonly FormError[]

  /** Converts and validates a body, or `FormData`. After a failure the form shows what was typed, and the errors. */
  read(body: unknown): Promise<FormResult<Output>>
  /** Fails a post that `read()` accepted, with messages by field name. A lone string is about the whole form. */
  fail(errors: FieldErrors): void

  /** Sets what the fields show until the visitor has posted, for a form that edits something. */
  defaults(values: object | null | undefined): void
  /** What the visitor typed, or else the default, written for an input of `type`. It is empty for a password or a file. */
  value(name: string, type?: string): string
  /** Every value of a field that has several, such as a group of checkboxes. */
  values(name: string): string[]
  /** The first error of a field or of anything in it. With no name, that of the whole form. */
  error(name?: string): string | undefined
  /** That error as an element that the field's `aria-describedby` points to, or nothing. */
  message(name?: string): Markup | ''
  /**
   * The attributes of an `<input>`, or with no name those of the `<form>`. A value as the second argument
   * makes it one radio button or checkbox of a group. An object adds attributes, or replaces them.
   */
  attrs(name?: string, more?: Choice | Record<string, unknown>): Markup
  /** A whole `<textarea>`. */
  textarea(name: string, more?: Record<string, unknown>): Markup
  /** A whole `<select>`. Without `choices` it has those of the schema. `placeholder` labels an empty first option. */
  select(name: string, choices?: Choices, more?: Record<string, unknown>): Markup
  /** The names of the rows of a list, as in `rows[0]`: one for each row that there is, and at least `min`. */
  rows(name: string, min?: number): string[]
  /** The hidden field `_action`, which says which of a page's forms was sent. */
  hidden(): Markup
}
