import { type Attributes, attributesOf, escapeHtml, Markup } from '../html.ts'
import { isTicked } from './coerce.ts'
import { constraintsOf, inputTypeOf } from './constraints.ts'
import type { Field } from './field.ts'
import type { FormIssue } from './issues.ts'
import { isRecord, nameOf, pathOf, valueAt } from './names.ts'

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

const PASSWORD = /pass(word|wd|phrase|code)|(^|_)(pass|pwd|secret)($|_)/i
const REPEAT = /^(confirm|confirmation|repeat|again|verify)$/i

/** What a template gets as `form` and in `forms`: the state of one action's form in this response. */
export class Form {
  /** Whether this is the form that was just posted, and failed. */
  readonly failed: boolean
  /** Every error, in the order of the schema. */
  readonly errors: readonly FormError[]
  readonly #action: string
  readonly #root: Field
  readonly #input: unknown
  /** By the name of each field, and of each group that it is in. */
  readonly #firstErrors = new Map<string, string>()
  #defaults: unknown

  constructor(action: string, root: Field, attempt?: Attempt) {
    this.#action = action
    this.#root = root
    this.#input = attempt?.input
    this.failed = attempt !== undefined
    for (const { path, message } of attempt?.issues.toReversed() ?? []) {
      const names = path.length === 0 ? [''] : path.map((_, index) => nameOf(path.slice(0, index + 1)))
      for (const name of names) this.#firstErrors.set(name, message)
    }
    this.errors = (attempt?.issues ?? []).map(({ path, message }) => ({
      name: nameOf(path),
      message,
      toString: () => message,
    }))
  }

  /** Sets what the fields show until the visitor has posted, for a form that edits something. */
  defaults(values: object): void {
    this.#defaults = values
  }

  /** What the visitor typed, or else the default. It is empty for a password or a file. */
  value(name: string): string {
    return this.values(name).at(-1) ?? ''
  }

  /** Every value of a field that has several, such as a group of checkboxes. */
  values(name: string): string[] {
    return this.#isSecret(name) ? [] : [this.#current(name)].flat().flatMap((each) => textOf(each) ?? [])
  }

  /** The first error of a field or of anything in it. With no name, that of the whole form. */
  error(name = ''): string | undefined {
    return this.#firstErrors.get(nameOf(pathOf(name)))
  }

  /** That error as an element that the field's `aria-describedby` points to, or nothing. */
  message(name = ''): Markup | '' {
    const error = this.error(name)
    if (error === undefined) return ''
    const attributes = attributesOf({ id: this.#errorId(name), class: 'error', role: name === '' && 'alert' })
    return new Markup(`<span ${attributes}>${escapeHtml(error)}</span>`)
  }

  /**
   * The attributes of an `<input>`, or with no name those of the `<form>`. A value as the second argument
   * makes it one radio button or checkbox of a group. An object adds attributes, or replaces them.
   */
  attrs(name?: string, more: Choice | Attributes = {}): Markup {
    if (name === undefined)
      return attributesOf({ method: 'post', enctype: this.#root.hasFile() && 'multipart/form-data' })
    const field = this.#field(name)
    const item = field.type === 'array' ? field.child() : field
    const isChoice = typeof more !== 'object'
    const { value: choice, ...given } = isChoice ? ({ value: more } as Attributes) : more
    const guess = isChoice ? this.#choiceType(name) : this.#isSecret(name) ? 'password' : inputTypeOf(item)
    const type = given.type ?? guess
    const common = { type, ...this.#common(name) }

    if (type === 'checkbox' || type === 'radio') {
      const checked = choice === undefined ? isTicked(this.#current(name)) : this.#has(name, choice)
      // A required checkbox must be ticked, which is not what a group or a yes-or-no field asks for.
      const required = type === 'radio' ? common.required : String(field.rules.const ?? field.rules.enum) === 'true'
      return attributesOf({ ...common, required, value: textOf(choice), checked, ...given })
    }
    const typed =
      type === 'password' || type === 'file'
        ? undefined
        : this.failed
          ? this.value(name)
          : (textOf(choice) ?? this.value(name))
    const multiple = item.isFile && item !== field
    return attributesOf({ ...common, value: typed || undefined, multiple, ...constraintsOf(item), ...given })
  }

  /** A whole `<textarea>`. */
  textarea(name: string, more?: Attributes): Markup {
    const attributes = attributesOf({
      ...this.#common(name),
      ...constraintsOf(this.#field(name)),
      pattern: null,
      ...more,
    })
    // A browser drops the first line break of a textarea, which must not be one of the visitor's.
    return new Markup(`<textarea ${attributes}>\n${escapeHtml(this.value(name))}</textarea>`)
  }

  /** A whole `<select>`. Without `choices` it has those of the schema. `placeholder` labels an empty first option. */
  select(name: string, choices?: Choices, { placeholder, ...more }: Attributes = {}): Markup {
    const field = this.#field(name)
    const multiple = field.type === 'array'
    const entries = entriesOf(choices ?? (((multiple ? field.child() : field).rules.enum ?? []) as Choice[]))
    if (placeholder !== undefined) entries.unshift(['', placeholder])
    const options = entries.map(([value, label]) => {
      const attributes = attributesOf({ value: String(value), selected: this.#has(name, value) })
      return `<option ${attributes}>${escapeHtml(label)}</option>`
    })
    return new Markup(
      `<select ${attributesOf({ ...this.#common(name), multiple, ...more })}>${options.join('')}</select>`,
    )
  }

  /** The names of the rows of a list, as in `rows[0]`: one for each row that there is, and at least `min`. */
  rows(name: string, min = 1): string[] {
    const count = Math.max(min, [this.#current(name) ?? []].flat().length)
    return Array.from({ length: count }, (_, index) => nameOf([...pathOf(name), index]))
  }

  /** The hidden field that sends the form to its action, so that no button has to. */
  hidden(): Markup {
    return new Markup(`<input ${attributesOf({ type: 'hidden', name: '_action', value: this.#action })}>`)
  }

  #common(name: string) {
    const isInvalid = this.error(name) !== undefined
    return {
      name: name.includes('.') ? nameOf(pathOf(name)) : name,
      required: this.#isRequired(name),
      'aria-invalid': isInvalid && 'true',
      'aria-describedby': isInvalid && this.#errorId(name),
    }
  }

  /** The form itself, and each field on the way to this one. */
  #chain(name: string): Field[] {
    const chain = [this.#root]
    for (const step of pathOf(name)) chain.push((chain.at(-1) as Field).child(step))
    return chain
  }

  #field(name: string): Field {
    return this.#chain(name).at(-1) as Field
  }

  #isRequired(name: string): boolean {
    const field = this.#field(name)
    if (field.type === 'array' && !field.rules.minItems) return false
    return this.#chain(name).every((each) => each.isRequired && !each.isNullable && !each.allowsBlank)
  }

  #choiceType(name: string): string {
    return this.#field(name).type === 'array' || name.endsWith('[]') ? 'checkbox' : 'radio'
  }

  /** After a post there is only what was sent: a box that is missing from it was unticked. */
  #current(name: string): unknown {
    if (this.failed) return valueAt(this.#input, pathOf(name))
    const given = pathOf(name).reduce((at, step) => (at as Record<string, unknown> | undefined)?.[step], this.#defaults)
    return given ?? this.#field(name).rules.default
  }

  #has(name: string, choice: unknown): boolean {
    return this.values(name).includes(String(choice))
  }

  /** Most schemas cannot say that a field is a password, so its name counts too. */
  #isSecret(name: string): boolean {
    const { rules, type } = this.#field(name)
    if (rules.format === 'password' || rules.writeOnly) return true
    if (type !== 'string' && type !== undefined) return false
    const siblings = this.#chain(name).at(-2)?.names ?? []
    const own = pathOf(name).at(-1) ?? ''
    return PASSWORD.test(own) || (REPEAT.test(own) && siblings.some((each) => PASSWORD.test(each)))
  }

  #errorId(name: string): string {
    return [this.#action, ...pathOf(name), 'error'].join('-').replace(/\s/g, '_')
  }
}

function textOf(value: unknown): string | undefined {
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? undefined : value.toISOString().slice(0, 10)
  return typeof value === 'object' || value === undefined ? undefined : String(value)
}

function entriesOf(choices: Choices): [value: unknown, label: unknown][] {
  if (!Array.isArray(choices)) return Object.entries(choices)
  return choices.map((each) => (isRecord(each) ? [each.value, each.label] : [each, each]))
}
