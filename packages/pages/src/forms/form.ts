import { escapeHtml, formatFieldName, Markup } from '@pagewright/core'
import { type Attributes, formatAttributes } from './attributes.ts'
import { isTicked } from './coerce.ts'
import type { Control } from './control.ts'
import type { FormIssue } from './issues.ts'
import { isRecord, valueAt } from './names.ts'

/** An error of a form. It prints as its message. */
export interface FormError {
  /** The name of the field, or `''` for the whole form. */
  readonly name: string
  readonly message: string
}

/** A post that failed. */
export interface Attempt {
  readonly input: unknown
  readonly issues: readonly FormIssue[]
}

type Choice = string | number | boolean
/** Values, values with labels, or labels by value. */
export type Choices = readonly (Choice | { value: Choice; label: unknown })[] | Record<string, unknown>

/** As many as a form can have fields. Only a JSON body can bring more. */
const MAX_ROWS_SHOWN_AGAIN = 10_000

/** What a template gets as `form` and in `forms`: the state of one action's form in this response. */
export class Form {
  /** Whether this is the form that was just posted, and failed. */
  readonly failed: boolean
  readonly #action: string
  readonly #control: (name: string) => Control
  readonly #attempt: Attempt | undefined
  /** By the name of each field, and of each group that it is in. */
  readonly #firstErrors = new Map<string, string>()
  #errors: FormError[] | undefined
  #defaults: unknown

  constructor(action: string, control: (name: string) => Control, attempt?: Attempt) {
    this.#action = action
    this.#control = control
    this.#attempt = attempt
    this.failed = attempt !== undefined
    for (const { path, message } of attempt?.issues ?? []) {
      let name = ''
      for (const step of path.length > 0 ? path : ['']) {
        name = name === '' ? String(step) : `${name}[${step}]`
        if (!this.#firstErrors.has(name)) this.#firstErrors.set(name, message)
      }
    }
  }

  /** Every error, in the order of the schema. */
  get errors(): readonly FormError[] {
    this.#errors ??= (this.#attempt?.issues ?? []).map(({ path, message }) => ({
      name: formatFieldName(path),
      message,
      toString: () => message,
    }))
    return this.#errors
  }

  /** Sets what the fields show until the visitor has posted, for a form that edits something. */
  defaults(values: object): void {
    this.#defaults = values
  }

  /** What the visitor typed, or else the default. It is empty for a password or a file. */
  value(name: string): string {
    const control = this.#control(name)
    const current = control.isSecret ? undefined : this.#current(control)
    return toInputValue(Array.isArray(current) ? current.at(-1) : current) ?? ''
  }

  /** Every value of a field that has several, such as a group of checkboxes. */
  values(name: string): string[] {
    const control = this.#control(name)
    return control.isSecret ? [] : [this.#current(control)].flat().flatMap((each) => toInputValue(each) ?? [])
  }

  /** The first error of a field or of anything in it. With no name, that of the whole form. */
  error(name = ''): string | undefined {
    return this.#firstErrors.get(this.#control(name).key)
  }

  /** That error as an element that the field's `aria-describedby` points to, or nothing. */
  message(name = ''): Markup | '' {
    const error = this.error(name)
    if (error === undefined) return ''
    const id = escapeHtml(this.#control(name).errorId)
    return new Markup(
      `<span id="${id}" class="error"${name === '' ? ' role="alert"' : ''}>${escapeHtml(String(error))}</span>`,
    )
  }

  /**
   * The attributes of an `<input>`, or with no name those of the `<form>`. A value as the second argument
   * makes it one radio button or checkbox of a group. An object adds attributes, or replaces them.
   */
  attrs(name?: string, more?: Choice | Attributes): Markup {
    const control = this.#control(name ?? '')
    if (name === undefined)
      return formatAttributes({ method: 'post', enctype: control.field.hasFile() && 'multipart/form-data' })
    if (more !== undefined || control.type === 'checkbox') return this.#ownAttrs(name, more ?? {})

    const { before, invalid, after } = control.written
    const value = control.type === 'file' ? '' : this.value(name)
    return new Markup(
      before + (this.#firstErrors.has(control.key) ? invalid : '') + (value && ` value="${escapeHtml(value)}"`) + after,
    )
  }

  /** A whole `<textarea>`. */
  textarea(name: string, more?: Attributes): Markup {
    const attributes = formatAttributes({
      ...this.#common(name),
      ...this.#control(name).constraints,
      pattern: null,
      ...more,
    })
    // A browser drops the first line break of a textarea, which must not be one of the visitor's.
    return new Markup(`<textarea ${attributes}>\n${escapeHtml(this.value(name))}</textarea>`)
  }

  /** A whole `<select>`. Without `choices` it has those of the schema. `placeholder` labels an empty first option. */
  select(name: string, choices?: Choices, { placeholder, ...more }: Attributes = {}): Markup {
    const { field } = this.#control(name)
    const multiple = field.type === 'array'
    const entries = listOptions(choices ?? (((multiple ? field.child() : field).rules.enum ?? []) as Choice[]))
    if (placeholder !== undefined) entries.unshift(['', placeholder])
    const chosen = new Set(this.values(name))
    const options = entries.map(([value, label]) => {
      const attributes = formatAttributes({ value: String(value), selected: chosen.has(String(value)) })
      return `<option ${attributes}>${escapeHtml(String(label))}</option>`
    })
    return new Markup(
      `<select ${formatAttributes({ ...this.#common(name), multiple, ...more })}>${options.join('')}</select>`,
    )
  }

  /** The names of the rows of a list, as in `rows[0]`: one for each row that there is, and at least `min`. */
  rows(name: string, min = 1): string[] {
    const control = this.#control(name)
    const { length } = [this.#current(control) ?? []].flat()
    const count = Math.max(min, this.failed ? Math.min(length, MAX_ROWS_SHOWN_AGAIN) : length)
    return Array.from({ length: count }, (_, index) => `${control.key}[${index}]`)
  }

  /** The hidden field that sends the form to its action, so that no button has to. */
  hidden(): Markup {
    return new Markup(`<input ${formatAttributes({ type: 'hidden', name: '_action', value: this.#action })}>`)
  }

  /** For a checkbox, a choice, or an input whose template has attributes to add. */
  #ownAttrs(name: string, more: Choice | Attributes): Markup {
    const control = this.#control(name)
    const { field } = control
    const { value, ...given } = typeof more === 'object' ? more : ({ value: more } as Attributes)
    const choiceType = field.type === 'array' || name.endsWith('[]') ? 'checkbox' : 'radio'
    const type = given.type ?? (typeof more === 'object' ? control.type : choiceType)
    const common = { type, ...this.#common(name) }

    if (type === 'checkbox' || type === 'radio') {
      const checked = value === undefined ? isTicked(this.#current(control)) : this.values(name).includes(String(value))
      // A required checkbox must be ticked, which is not what a group or a yes-or-no field asks for.
      const required = type === 'radio' ? common.required : String(field.rules.const ?? field.rules.enum) === 'true'
      return formatAttributes({ ...common, required, value: toInputValue(value), checked, ...given })
    }
    const shown = (this.failed ? undefined : toInputValue(value)) ?? this.value(name)
    const isEchoed = shown !== '' && type !== 'password' && type !== 'file'
    return formatAttributes({ ...common, value: isEchoed && shown, ...control.constraints, ...given })
  }

  #common(name: string) {
    const control = this.#control(name)
    const isInvalid = this.#firstErrors.has(control.key)
    return {
      name: control.name,
      required: control.isRequired,
      'aria-invalid': isInvalid && 'true',
      'aria-describedby': isInvalid && control.errorId,
    }
  }

  /** After a post there is only what was sent: a box that is missing from it was unticked. */
  #current({ path, field }: Control): unknown {
    if (this.#attempt) return valueAt(this.#attempt.input, path)
    return (
      path.reduce((at, step) => (at as Record<string, unknown> | undefined)?.[step], this.#defaults) ??
      field.rules.default
    )
  }
}

function toInputValue(value: unknown): string | undefined {
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? undefined : value.toISOString().slice(0, 10)
  return typeof value === 'object' || value === undefined ? undefined : String(value)
}

function listOptions(choices: Choices): [value: unknown, label: unknown][] {
  if (!Array.isArray(choices)) return Object.entries(choices)
  return choices.map((each) => (isRecord(each) ? [each.value, each.label] : [each, each]))
}
