import type { Markup } from '@pagewright/core'
import type { FieldErrors, FormIssue } from '../read/issues.ts'
import type { Choice, Choices } from './choices.ts'

/** An error of a form. It prints as its message. */
export interface FormError {
  /** The name of the field, or `''` for the whole form. */
  readonly name: string
  readonly message: string
}

/** Text, which is escaped, or markup. */
type Content = unknown

/** HTML for a template to print. */
interface Html {
  toString(): string
}

/** Any other option is an attribute of the control. */
export interface FieldOptions {
  /** By default it is made from the field's name. */
  label?: Content
  hint?: Content
  /** As for `select()`. */
  choices?: Choices | undefined
  /** The type of an input, or `textarea` or `select`. With choices, `radio` and `checkbox` give a group. */
  type?: string | undefined
  /** With `live()`, a change of this field shows the form again in place, so that other fields' choices can follow it. */
  refresh?: boolean | undefined
  [attribute: string]: unknown
}

/** What an app's own template for `form.field()` gets as `field`. */
export interface FieldParts {
  readonly name: string
  /** The id of the control, or of the first in a group. */
  readonly id: string
  /** A `group` is radio buttons or checkboxes, each in a label of its own. */
  readonly kind: 'input' | 'textarea' | 'select' | 'checkbox' | 'group' | 'hidden'
  readonly label: Markup
  readonly hint: Markup | ''
  readonly error: string | undefined
  /** The control's `aria-describedby` points to these two. */
  readonly hintId: string | undefined
  readonly errorId: string | undefined
  readonly isRequired: boolean
  /** The control, with these attributes added. A `class` is joined with the one that the page gave. */
  control(attributes?: Record<string, unknown>): Markup
}

interface Posted<Changes> {
  /** With the option `record`: the members of `value` that this visitor has changed. */
  readonly changes?: Changes
  /** The key of the copy that was posted. */
  readonly key?: string
}

export type FormResult<Output> =
  | ({ readonly valid: true; readonly value: Output; readonly issues?: undefined } & Posted<Partial<Output>>)
  | ({ readonly valid: false; readonly issues: readonly FormIssue[]; readonly value?: undefined } & Posted<undefined>)

/** One form in one request. It reads a post, and writes the controls of a template. */
export interface Form<Output = unknown> {
  /** Whether this form was just posted, and failed. */
  readonly failed: boolean
  /** Every error, in the order of the schema. */
  readonly errors: readonly FormError[]

  /**
   * Converts and validates a body, or `FormData`. After a failure the form shows what was typed, and the errors. A post
   * from `addRow()`, `removeRow()` or `refresh()` is not valid, but has no issues and has not `failed`.
   */
  read(body: unknown): Promise<FormResult<Output>>
  /** Fails a post that `read()` accepted, with messages by field name. A lone string is about the whole form. */
  fail(errors: FieldErrors): void
  /** Shows a post that `read()` accepted again, with no errors: for "Are you sure?" and previews. */
  keep(): void
  /** One of many copies of this form, with ids, values and errors of its own. Each has to print `hidden()`. */
  for(key: string | number | bigint | { toString(): string }): Form<Output>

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
  /** A button that shows the form again with one more row in this list. */
  addRow(name: string, label: Content, more?: Record<string, unknown>): Markup
  /** A button that shows the form again without this row, whose name is from `rows()`. */
  removeRow(row: string, label: Content, more?: Record<string, unknown>): Markup
  /** A button that shows the form again, unchecked, so that one field's choices can follow another. */
  refresh(label: Content, more?: Record<string, unknown>): Markup
  /** A button that keeps what was typed as a draft, unchecked, and goes to `href`. It needs the drafts plugin. */
  leave(href: string, label: Content, more?: Record<string, unknown>): Markup
  /** The label, the control that suits the field, the hint and the message, tied together. */
  field(name: string, options?: FieldOptions): Html
  /** After a failure, a list of the errors that takes the focus. Each links to its control. */
  summary(options?: { title?: Content }): Html | ''
  /** A script that has the server check each field as the visitor leaves it. Print it inside the form of a page. */
  live(options?: { nonce?: string }): Html
  /** The hidden fields that tell the server which form was sent and what it showed, and the note about a draft. */
  hidden(): Markup
}
