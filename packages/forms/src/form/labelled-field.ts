// `form.field()`: a control with its label, its hint and its message.
import { escapeHtml, ignoreRejection, isThenable, Markup } from '@pagewright/core'
import { UsageError } from '../errors.ts'
import type { Attributes } from '../fields/field.ts'
import { ListField } from '../fields/list.ts'
import type { Words } from '../formats/words.ts'
import { formatAttributes } from './attributes.ts'
import { type Choices, joinOptions, type Option } from './choices.ts'
import { type Control, createControlId } from './control.ts'
import { LateMarkup, toHtml } from './late-markup.ts'
import type { FormPage } from './page.ts'
import type { FieldOptions, FieldParts } from './types.ts'

type Widget = 'input' | 'hidden' | 'textarea' | 'select' | 'checkbox' | 'radios' | 'checkboxes'

export function writeField(page: FormPage, control: Control, options: FieldOptions, getWords: () => Words): LateMarkup {
  refusePromises(control, options)
  const { label = toLabel(control), hint, choices: givenChoices, refresh, ...attributes } = options
  if (refresh) {
    attributes['data-refresh'] = true
    page.writer.log.hasRefresh = true
  }
  const widget = chooseWidget(page, control, givenChoices, attributes)
  // An iterator can be read only once.
  const listed =
    givenChoices && Symbol.iterator in Object(givenChoices) ? [...(givenChoices as Iterable<never>)] : givenChoices
  const choices = listed ?? listBooleanChoices(control, widget, getWords)
  const id = String(attributes.id ?? createControlId(page.id, control))
  const hintId = hint ? `${id}-hint` : undefined
  const error = page.messages?.ask(control.key)
  const errorId = page.messages?.marks(control.key) ? page.messages.createId(control.idSuffix) : undefined
  const labelHtml = toHtml(label)
  const hintHtml = hint ? toHtml(hint) : ''
  page.writer.budget?.spend(labelHtml.length + hintHtml.length + (error ? escapeHtml(error).length : 0))

  function writeControl(more?: Attributes): Markup {
    const describedBy = [hintId, errorId, attributes['aria-describedby']].filter(Boolean).join(' ')
    const classes = [more?.class, attributes.class].flat().filter(Boolean).join(' ')
    const given = {
      ...more,
      ...attributes,
      id,
      class: classes || undefined,
      'aria-describedby': describedBy || undefined,
    }
    const html = WRITERS[widget](page, control, { ...given, ...page.addControl(control, given, labelHtml) }, choices)
    return new Markup(html + (page.values.files?.print(control.key, attributes.form) ?? ''))
  }

  const parts: FieldParts = {
    name: control.name,
    id,
    kind: widget === 'radios' || widget === 'checkboxes' ? 'group' : widget,
    label: new Markup(labelHtml),
    hint: hint ? new Markup(hintHtml) : '',
    hintId,
    error,
    errorId,
    isRequired: control.isRequired && widget !== 'checkbox',
    control: writeControl,
  }
  return new LateMarkup(
    () => writeDefault(parts),
    (printer) => (widget === 'hidden' ? undefined : printer.renderField(parts)),
  )
}

function writeDefault({ kind, id, label, hint, hintId, error, errorId, control }: FieldParts): string {
  const message =
    error === undefined ? '' : `<span ${formatAttributes({ id: errorId })} class="error">${escapeHtml(error)}</span>`
  if (kind === 'hidden') return control() + message
  const hintHtml = hint && `<small ${formatAttributes({ id: hintId })} class="hint">${hint}</small>`
  if (kind === 'group')
    return `<fieldset class="field"><legend>${label}</legend>${hintHtml}${control()}${message}</fieldset>`
  const labelHtml = `<label for="${escapeHtml(id)}">${label}</label>`
  return kind === 'checkbox'
    ? `<div class="field checkbox">${control()} ${labelHtml}${hintHtml}${message}</div>`
    : `<div class="field">${labelHtml}${hintHtml}${control()}${message}</div>`
}

/** The control that can show every value of the field, unless the template's `type` asks for another. */
function chooseWidget(
  page: FormPage,
  control: Control,
  choices: Choices | undefined,
  { type, rows }: Attributes,
): Widget {
  const { field, item } = control
  const own = item.kind.control
  const isList = field instanceof ListField || control.name.endsWith('[]')
  const hasChoices = choices !== undefined || own === 'select'
  if (own === 'group' || (isList && !hasChoices && own !== 'file' && type === undefined)) {
    const advice = isList
      ? `Loop over rows("${control.key}"), or give it choices.`
      : `Name one, as in "${control.key}[…]".`
    throw new UsageError(
      `field("${control.name}") stands for several fields. ${advice} See docs/reference/forms.md#whole-fields.`,
    )
  }

  if (type === 'hidden' || type === 'textarea' || type === 'select') return type
  if (type === 'radio') return 'radios'
  if (type === 'checkbox') return isList ? 'checkboxes' : 'checkbox'
  if (hasChoices && type === undefined) return isList ? 'checkboxes' : 'select'
  // A checkbox cannot say "unknown".
  if (own === 'checkbox' && type === undefined) return item.description.isNullable ? 'select' : 'checkbox'
  if (control.password || (type !== undefined && type !== 'text')) return 'input'
  // An input would lose a line break.
  const hasLines = page.writer.listTexts(control, undefined, false).some((text) => /[\r\n]/.test(text))
  return rows !== undefined || hasLines || own === 'textarea' ? 'textarea' : 'input'
}

type Writer = (page: FormPage, control: Control, attributes: Attributes, choices: Choices | undefined) => string

const writeInput: Writer = ({ writer }, control, attributes) => `<input ${writer.writeInput(control, attributes)}>`

const WRITERS: Record<Widget, Writer> = {
  input: writeInput,
  hidden: writeInput,
  checkbox: (page, control, attributes) => writeInput(page, control, { ...attributes, type: 'checkbox' }, undefined),
  radios: (page, control, attributes, choices) => writeGroup(page, control, { ...attributes, type: 'radio' }, choices),
  checkboxes: (page, control, attributes, choices) =>
    writeGroup(page, control, { ...attributes, type: 'checkbox' }, choices),
  textarea: ({ writer }, control, { type: _, ...attributes }) => writer.writeTextarea(control, attributes),

  select({ writer }, control, { type: _, ...attributes }, choices) {
    // Without an empty option, the browser would answer for the visitor, and nothing could be cleared.
    const { isNullable, getDefault } = control.field.description
    const hasEmpty = writer.listChoices(control, choices, false).some(({ value }) => value === '')
    const isChosen = writer.listTexts(control, undefined, false).some(Boolean)
    const canBeEmpty = !isChosen || isNullable || (!control.field.isRequired && getDefault === undefined)
    const isMultiple = attributes.multiple ?? control.field instanceof ListField
    const placeholder = canBeEmpty && !isMultiple && !hasEmpty ? '' : undefined
    return writer.writeSelect(control, choices, { placeholder, ...attributes })
  },
}

/** The first input has the field's id, so that the summary can link to it. */
function writeGroup(
  { writer }: FormPage,
  control: Control,
  { id, autofocus, ...attributes }: Attributes,
  choices: Choices | undefined,
) {
  const isMultiple = attributes.type === 'checkbox'
  function write({ value, label, disabled }: Option, index: number): string {
    const own = index === 0 ? { id, autofocus } : undefined
    // A browser does not send a disabled choice, so one that is chosen already stays enabled.
    const isOff = disabled && !attributes.disabled && !writer.isChosen(control, value, isMultiple)
    const input = writer.writeInput(control, {
      ...attributes,
      ...own,
      value,
      ...(isOff && { checked: false, disabled }),
    })
    return `<label><input ${input}${writer.count(`> ${escapeHtml(label)}</label>`)}`
  }
  const options = writer.listChoices(control, choices, isMultiple)
  return joinOptions(options, write, (label, html) => `<fieldset><legend>${label}</legend>${html}</fieldset>`)
}

function listBooleanChoices(
  { item: { kind, description } }: Control,
  widget: Widget,
  getWords: () => Words,
): Choices | undefined {
  if (kind.control !== 'checkbox' || (widget !== 'select' && widget !== 'radios')) return undefined
  const { yes, no } = getWords()
  return kind.listChoices(description).map((value, index) => [value, index === 0 ? yes : no] as const)
}

/** `rows[0][unitPrice]` becomes `Unit price`. */
export function toLabel({ path }: Pick<Control, 'path'>): string {
  const name = path.findLast((step) => !/^\d+$/.test(step)) ?? ''
  const words = name
    .replace(/(?<=\p{Ll})\p{Lu}/gu, (letter) => ` ${letter.toLowerCase()}`)
    .replace(/[_-]+/g, ' ')
    .trim()
  return words.charAt(0).toUpperCase() + words.slice(1)
}

function refusePromises({ name }: Control, options: FieldOptions): void {
  const promised = Object.entries(options).filter(([, value]) => isThenable(value))
  for (const [, value] of promised) ignoreRejection(value)
  if (promised.length > 0)
    throw new UsageError(`field("${name}") was given a promise as "${promised[0]?.[0]}". Await it first.`)
}
