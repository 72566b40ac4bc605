// What every field of one kind has in common. The rest of the package asks a field's `kind` for these facts, and keeps
// no list of kinds of its own.
import type { Constraint } from './constraints.ts'
import type { Description, Primitive } from './description.ts'

/** The control that a kind gets by default. A `group` has a control for each member, and `rows` one for each entry. */
export type ControlType = 'input' | 'textarea' | 'select' | 'checkbox' | 'file' | 'group' | 'rows'

interface ControlBehaviour {
  /** Whether one control can hold a whole list of such values, as `<select multiple>` does. */
  readonly holdsList: boolean
  /** Whether a visitor can answer by sending nothing, as by unticking a box that the form showed ticked. */
  readonly canBeUnticked: boolean
  /** What a browser sends for an empty control. A select sends a blank, but radio buttons in its place send nothing. */
  readonly whenEmpty: 'sendsBlank' | 'sendsNothing' | 'sendsEither'
}

export const CONTROLS: Readonly<Record<ControlType, ControlBehaviour>> = {
  input: { holdsList: false, canBeUnticked: false, whenEmpty: 'sendsBlank' },
  textarea: { holdsList: false, canBeUnticked: false, whenEmpty: 'sendsBlank' },
  select: { holdsList: true, canBeUnticked: false, whenEmpty: 'sendsEither' },
  checkbox: { holdsList: false, canBeUnticked: true, whenEmpty: 'sendsNothing' },
  file: { holdsList: true, canBeUnticked: false, whenEmpty: 'sendsBlank' },
  group: { holdsList: false, canBeUnticked: false, whenEmpty: 'sendsNothing' },
  rows: { holdsList: false, canBeUnticked: true, whenEmpty: 'sendsNothing' },
}

/** What a schema's `.meta()` holds, or the keywords of its JSON Schema. */
export type Metadata = Readonly<Record<string, unknown>>

interface Parts<Own extends Description> {
  /** The `kind` of the descriptions that this kind is for. */
  readonly name: Own['kind']
  /**
   * Whether a template that calls `value()` or `values()` may be writing a checkbox for the field. If so, a name that is
   * missing from a post was unticked. If not, its control was disabled, and shows the stored value again.
   */
  readonly mayBeCheckbox: 'always' | 'ifOptional' | 'never'
  /** Whether a union of such fields writes a value with this kind's `format()`. Otherwise it writes plain text. */
  readonly formatsUnion: boolean
  /**
   * Two texts and their converted values, with which `schemas/preprocess.ts` finds out whether an app's function
   * expects text. Give `undefined` if the kind's values are text.
   */
  readonly samples: { readonly texts: readonly string[]; readonly values: readonly unknown[] } | undefined
  /** Adds to the description those of a schema's constraints that apply to this kind. */
  constrain(description: Own, constraints: readonly Constraint[]): Own

  /** For a kind that takes over some descriptions of another, as a time does those of text with the format `time`. */
  isVariant?(description: Own): boolean
  /**
   * For a kind that a schema can ask for in its metadata. If this metadata does ask, returns the function that turns
   * the schema's description into one of this kind.
   */
  readMetadata?(metadata: Metadata): ((description: Description) => Description) | undefined
  /** For a kind that can be typed in the visitor's locale. It returns the same description if this field is not. */
  withLocale?(description: Own, locale: string): Own
}

interface WithChoices<Own> {
  /** The options that the control has when the template gives none. */
  listChoices(description: Own): readonly Primitive[]
}

interface WithChildren<Own> {
  /** Copies the description, with `map` applied to each description directly inside it. */
  mapChildren(description: Own, map: (child: Description) => Description): Own
}

type ControlParts<Own> = Partial<WithChoices<Own> & WithChildren<Own>> &
  (
    | { readonly control: 'input' | 'textarea' | 'file' }
    | ({ readonly control: 'select' | 'checkbox' } & WithChoices<Own>)
    | ({ readonly control: 'group' | 'rows' } & WithChildren<Own>)
  )

/** The static `kind` of a field's class. */
export type Kind<Own extends Description = Description> = Parts<Own> & ControlParts<Own>
