import type { IncomingMessage } from 'node:http'
import { escapeHtml, getNotes, isPlainObject } from '@pagewright/core'
import { TooLargeError } from '../errors.ts'
import { BooleanField, parseTick } from '../fields/boolean.ts'
import type { Attributes } from '../fields/field.ts'
import { ListField } from '../fields/list.ts'
import { keepsText } from '../formats/input-types.ts'
import { formatAttributes, formatConstant } from './attributes.ts'
import { Budget } from './budget.ts'
import { findRowLimit } from './changed-rows.ts'
import { type Choices, formatChoice, listOptions, type Option, writeOptions } from './choices.ts'
import { chooseInput } from './choose-input.ts'
import type { Control } from './control.ts'
import type { Messages } from './messages.ts'
import { PrintLog } from './print-log.ts'
import type { ShownValues } from './shown-values.ts'

const NO_ATTRIBUTES: Attributes = {}

const FIXED_TYPES = new Set<unknown>(['hidden', 'submit', 'button', 'image', 'reset'])

/** Whether a visitor can type into an input. If so, what they typed must come back in place of the template's `value`. */
function isEditable({ type, readonly, disabled }: Attributes): boolean {
  const isSet = (attribute: unknown) => attribute !== undefined && attribute !== null && attribute !== false
  return !FIXED_TYPES.has(type) && !isSet(readonly) && !isSet(disabled)
}

/** Writes the controls of one form into one page. */
export class ControlsWriter {
  #log: PrintLog | undefined
  readonly #values: ShownValues
  readonly #messages: Messages | undefined
  readonly #expectsOwnDigits: () => boolean
  readonly #request: IncomingMessage | undefined
  /** For each list, how many rows the page has. */
  readonly #rowCounts = new Map<string, number>()
  #budget: Budget | undefined
  /** For each group of checkboxes or radio buttons, what is chosen. */
  #chosen: Map<string, Set<string>> | undefined
  /** For each list whose inputs share one name, the texts that no input has shown yet, the next one last. */
  #remaining: Map<string, string[]> | undefined

  constructor(
    values: ShownValues,
    messages: Messages | undefined,
    expectsOwnDigits: () => boolean,
    request: IncomingMessage | undefined,
  ) {
    this.#request = request
    this.#expectsOwnDigits = expectsOwnDigits
    this.#values = values
    this.#messages = messages
  }

  get log(): PrintLog {
    this.#log ??= new PrintLog()
    return this.#log
  }

  /** Only a form that shows a post has a budget. The app's own values may be of any size. */
  get budget(): Budget | undefined {
    if (this.#values.submission) this.#budget ??= new Budget()
    return this.#budget
  }

  /** Counts HTML against the budget, and returns it. */
  count(html: string): string {
    this.budget?.spend(html.length)
    return html
  }

  countRows(control: Control, asked: number): number {
    const { key, field } = control
    const { changedList } = this.#values
    this.log.noteTick(control)
    // Spare rows would undo the work of the button that removes a row.
    const min = changedList === undefined ? asked : changedList.key === key ? 0 : Math.min(asked, 1)
    let count = changedList?.key === key ? changedList.count : this.#values.countRows(control)
    if (this.#values.submission) {
      const limit = findRowLimit(field)
      // After a failed post, an issue tells the visitor that rows are left out. After a row button nothing could.
      if (count > limit && changedList) throw new TooLargeError(`a list has more than ${limit} rows`)
      count = Math.min(count, limit)
      this.budget?.spendOnRows(control, Math.max(count, min), min)
    }
    this.#rowCounts.set(key, Math.max(count, min))
    return Math.max(count, min)
  }

  /** How many rows the page has, for a button that may come before or after them. */
  findRowCount(control: Control): number {
    return this.#rowCounts.get(control.key) ?? this.countRows(control, 1)
  }

  /** The choices of a group of checkboxes or radio buttons, and one more for each value that none of them has. */
  listChoices(control: Control, choices: Choices | undefined, isMultiple: boolean): Option[] {
    const { options } = this.#offer(control, choices)
    return [...options, ...this.#listUnlisted(control, options, this.#findChosen(control, isMultiple))]
  }

  isChosen(control: Control, value: string, isMultiple: boolean): boolean {
    return this.#findChosen(control, isMultiple).has(control.item.toChoiceKey(value))
  }

  #offer(control: Control, choices: Choices | undefined) {
    const options = listOptions(control.name, control.item, choices)
    this.log.noteChoices(control.key, options)
    const hasLostValue = this.#values.withdrawOldChoices(control, options)
    if (hasLostValue) this.#chosen = undefined
    return { options, hasLostValue }
  }

  #listUnlisted({ item }: Control, options: readonly Option[], chosen: ReadonlySet<string>): Option[] {
    const keys = new Set(options.map(({ value }) => item.toChoiceKey(value)))
    return [...chosen].filter((key) => key !== '' && !keys.has(key)).map((value) => ({ value, label: value }))
  }

  /** The attributes of an `<input>`. `more` is the template's own attributes, or the value of one choice. */
  writeInput(control: Control, more: unknown): string {
    const isChoice = more !== undefined && !isPlainObject(more)
    const given = isChoice ? { value: more } : ((more ?? NO_ATTRIBUTES) as Attributes)
    const isMultiple = control.field instanceof ListField || control.name.endsWith('[]')
    const choiceType = isMultiple ? 'checkbox' : 'radio'
    const type =
      given.type ?? (isChoice ? choiceType : control.item.kind.control === 'checkbox' ? 'checkbox' : undefined)
    const isTick = type === 'checkbox' || type === 'radio'
    this.log.noteControl(control, !isTick && type !== 'hidden')
    return this.count(isTick ? this.#writeTick(control, type, given) : this.#writeBox(control, given))
  }

  #writeTick(control: Control, type: string, { value, ...given }: Attributes): string {
    const { item, field } = control
    const isCheckbox = type === 'checkbox'
    const chosen = this.#findChosen(control, isCheckbox && !given.disabled)
    if (isCheckbox && !given.disabled) this.log.noteTick(control)
    const text = value === undefined ? undefined : formatChoice(item, value)
    const boolean = field instanceof BooleanField ? field : undefined

    let checked: boolean
    if (text === undefined || (isCheckbox && boolean)) checked = this.#isTicked(control, chosen)
    else
      checked =
        chosen.has(item.toChoiceKey(text)) ||
        (text === '' && !isCheckbox && chosen.size === 0 && this.#values.isEditing)

    // A required checkbox must be ticked, which is not what a group or a yes-or-no field asks for.
    const needsAnswer = isCheckbox ? boolean?.description.only === true : boolean?.description.only !== false
    const state = this.#describeState(control, needsAnswer)
    return formatAttributes({ type, ...state, value: text ?? boolean?.description.words?.yes, checked, ...given })
  }

  #isTicked({ item }: Control, chosen: ReadonlySet<string>): boolean {
    const last = [...chosen].at(-1)
    return item instanceof BooleanField ? last === 'true' : parseTick(last) === true
  }

  /** An input that holds text. */
  #writeBox(control: Control, attributes: Attributes): string {
    const { item, field } = control
    const asked = item.readsInputType(attributes.type) ? attributes.type : undefined
    const isPassword = asked === 'password' || (asked === undefined && control.password !== undefined)
    if (attributes !== NO_ATTRIBUTES) this.log.noteInput(control, isPassword, attributes)
    if (isPassword && this.#request) getNotes(this.#request).hasPasswordField = true
    const isEchoed = !isPassword && control.password !== 'declared' && asked !== 'file'
    const isOwnValueShown =
      attributes.value !== undefined &&
      !isPassword &&
      (!isEchoed || !isEditable(attributes) || this.#values.findPosted(control) === undefined)

    const text = isOwnValueShown
      ? (item.format(attributes.value, asked) ?? '')
      : isEchoed
        ? this.#takeText(control, asked)
        : ''
    const input = chooseInput(control, text, this.#values, this.#expectsOwnDigits)
    const type = isPassword ? 'password' : asked !== undefined && keepsText(asked, text) ? asked : input.type
    const isFile = input.type === 'file'
    const value = !isFile && text !== '' && text
    // Without `step="any"`, these two input types refuse a time with seconds.
    const needsStep = type === 'datetime-local' || type === 'time'
    const isRequired = !this.#values.files?.hasKept(control.key) && (isFile || !(field instanceof ListField))

    if (attributes === NO_ATTRIBUTES && !needsStep && !isFile) {
      // The fast path for most inputs, which builds no object of attributes.
      const required = isRequired && this.#isRequired(control) ? ' required' : ''
      const errorId = this.#findErrorId(control)
      const invalid = errorId ? ` aria-invalid="true" aria-describedby="${escapeHtml(errorId)}"` : ''
      const start = `${type ? `type="${type}" ` : ''}${control.nameAttribute}${required}${invalid}`
      return start + (value ? ` value="${escapeHtml(value)}"` : '') + formatConstant(input.constraints)
    }
    const { type: _type, value: _value, ...given } = attributes
    const step = needsStep ? { step: 'any' } : undefined
    const multiple = isFile && field instanceof ListField
    return formatAttributes({
      type,
      ...this.#describeState(control, isRequired),
      value,
      multiple,
      ...input.constraints,
      ...step,
      ...given,
    })
  }

  writeTextarea(control: Control, more: Attributes | undefined): string {
    this.log.noteControl(control, true)
    const text = control.password === 'declared' ? '' : this.#takeText(control, undefined)
    const { minlength, maxlength } = chooseInput(control, text, this.#values, this.#expectsOwnDigits).constraints
    const state = this.#describeState(control, !(control.field instanceof ListField))
    const attributes = formatAttributes({ ...state, minlength, maxlength, ...more })
    // A browser drops a line break at the start of a textarea. One is added, so that it never drops the visitor's own.
    return this.count(`<textarea ${attributes}>\n${escapeHtml(text)}</textarea>`)
  }

  writeSelect(control: Control, choices: Choices | undefined, { placeholder, ...more }: Attributes = {}): string {
    const { item, field } = control
    const multiple = Boolean(more.multiple ?? field instanceof ListField)
    const { options: offered, hasLostValue } = this.#offer(control, choices)
    const options = [...offered]
    const chosen = this.#findChosen(control, multiple && !more.disabled)
    this.log.noteControl(control, false)
    if (multiple && !more.disabled) this.log.noteTick(control)

    // A browser sends the first option of a select that has none selected, and nothing for a value that has no option.
    const isBlank = !multiple && (chosen.size === 0 || chosen.has(''))
    const mustStayBlank =
      isBlank &&
      (chosen.has('') ||
        hasLostValue ||
        (!this.#isRequired(control) && (this.#values.isEditing || control.lists.length > 0)))
    if (placeholder !== undefined || (mustStayBlank && !options.some(({ value }) => value === '')))
      options.unshift({ value: '', label: String(placeholder ?? '') })

    const html = writeOptions(
      [...options, ...this.#listUnlisted(control, options, chosen)],
      (value, index) => chosen.has(item.toChoiceKey(value)) || (mustStayBlank && value === '' && index > 0),
    )
    const attributes = formatAttributes({ ...this.#describeState(control, true), multiple, ...more })
    return this.count(`<select ${attributes}>${html}</select>`)
  }

  /**
   * The texts of a control. A control that is missing from a failed post was disabled, and shows its stored value again.
   * With `isMissingAnAnswer`, as for checkboxes and a multiple select, a missing control means that nothing is chosen.
   */
  listTexts(control: Control, type: unknown, isMissingAnAnswer: boolean): string[] {
    const values = this.#values
    const posted = values.wasPosted(control) ? values.listPosted(control) : undefined
    const wasSent = posted && (posted.length > 0 || isMissingAnAnswer || values.findPosted(control) !== undefined)
    return wasSent ? posted : values.listStored(control, type)
  }

  /** Inputs that share the name of a list show its values in turn. */
  #takeText(control: Control, type: unknown): string {
    if (!(control.field instanceof ListField)) return this.listTexts(control, type, false).at(-1) ?? ''
    this.#remaining ??= new Map()
    if (!this.#remaining.has(control.key))
      this.#remaining.set(control.key, this.listTexts(control, type, false).reverse())
    return this.#remaining.get(control.key)?.pop() ?? ''
  }

  #findChosen(control: Control, isMissingAnAnswer: boolean): Set<string> {
    const cacheKey = `${isMissingAnAnswer} ${control.key}`
    this.#chosen ??= new Map()
    let chosen = this.#chosen.get(cacheKey)
    if (chosen === undefined) {
      const texts = control.password === 'declared' ? [] : this.listTexts(control, undefined, isMissingAnAnswer)
      // Of a hidden input and a checkbox with one name, the last counts.
      const counted = control.field instanceof BooleanField ? texts.slice(-1) : texts
      chosen = new Set(counted.map((text) => control.item.toChoiceKey(text)))
      this.#chosen.set(cacheKey, chosen)
    }
    return chosen
  }

  /** Forgets what was worked out from values that have since been replaced. */
  forgetValues(): void {
    this.#chosen = this.#remaining = undefined
  }

  /** Prepares for the page to be rendered again. */
  forgetRender(): void {
    this.forgetValues()
    this.#budget = this.#log = undefined
  }

  /** A blank row is dropped, so a control in a row is required only if the list cannot spare any row of the page. */
  #isRequired({ isRequired, isUnchecked, lists }: Control): boolean {
    return (
      isRequired &&
      !isUnchecked &&
      lists.every(({ key, minItems }) => (this.#rowCounts.get(key) ?? Number.POSITIVE_INFINITY) <= minItems)
    )
  }

  #findErrorId({ key, idSuffix }: Control): string | false {
    return this.#messages?.marks(key) === true && this.#messages.createId(idSuffix)
  }

  #describeState(control: Control, mayBeRequired: boolean): Attributes {
    const errorId = this.#findErrorId(control)
    return {
      name: control.name,
      required: mayBeRequired && this.#isRequired(control),
      'aria-invalid': errorId && 'true',
      'aria-describedby': errorId,
    }
  }
}
