import { escapeHtml, isPlainObject, isThenable, type Markup } from '@pagewright/core'
import { UsageError } from '../errors.ts'
import type { Field } from '../fields/field.ts'
import { toText } from '../formats/stored.ts'

export type Choice = string | number | bigint | boolean | Date | null

interface LabelledChoice {
  value: Choice
  label: unknown
  /** The label of the group that the choice is in. */
  group?: unknown
  /** The choice is shown, and cannot be picked. */
  disabled?: boolean | undefined
}

/** TypeScript takes the pair in `rows.map(({ id, name }) => [id, name])` for a list of any length. */
type Pair = readonly [value: Choice, label: unknown] | readonly (Choice | Markup | undefined)[]

type Entry = Choice | LabelledChoice | Pair

/** Values, values with labels, or labels by value. */
export type Choices = readonly Entry[] | Iterable<Entry> | Record<string, unknown>

export interface Option {
  readonly value: string
  readonly label: string
  readonly group?: string | undefined
  readonly disabled?: boolean
}

const ADVICE = 'Give values, { value, label } objects, [value, label] pairs, a Map, or an object of labels by value.'

/** The options of a select: the given ones, or else those that the schema names. */
export function listOptions(name: string, item: Field, choices: Choices | undefined): Option[] {
  const given = choices ?? item.kind.listChoices?.(item.description) ?? []
  const refuse = (what: string) =>
    new UsageError(`select("${name}") was given ${what}. ${ADVICE} See docs/reference/forms.md#choices.`)
  const isIterable = typeof given === 'object' && Symbol.iterator in given
  if (!isIterable && !isPlainObject(given))
    throw refuse(isThenable(given) ? 'a promise' : 'choices that it cannot list')

  return Array.from(isIterable ? (given as Iterable<unknown>) : Object.entries(given), (choice) => {
    const isLabelled = typeof choice === 'object' && choice !== null && 'value' in choice
    const {
      value,
      label = value,
      group,
      disabled,
    }: { [Part in keyof LabelledChoice]?: unknown } = isLabelled
      ? choice
      : Array.isArray(choice) && choice.length === 2
        ? { value: choice[0], label: choice[1] }
        : { value: choice }
    const option = { value: formatChoice(item, value), label: label === null ? '' : toText(label) }
    if (option.value === undefined || option.label === undefined) throw refuse('a choice that has no value or no label')
    return { ...option, group: toText(group) || undefined, disabled: Boolean(disabled) } as Option
  })
}

/** Joins the HTML of the options. Those of one group stand together, where the first of them stood. */
export function joinOptions(
  options: readonly Option[],
  write: (option: Option, index: number) => string,
  writeGroup: (label: string, html: string) => string,
): string {
  if (!options.some(({ group }) => group !== undefined)) return options.map(write).join('')
  const parts = new Map<string | Option, Option[]>()
  for (const option of options)
    if (!parts.get(option.group ?? option)?.push(option)) parts.set(option.group ?? option, [option])
  let index = 0
  return Array.from(parts, ([group, members]) => {
    const html = members.map((option) => write(option, index++)).join('')
    return typeof group === 'string' ? writeGroup(escapeHtml(group), html) : html
  }).join('')
}

/** A browser does not send a disabled choice, so one that is chosen already stays enabled. */
export function writeOptions(
  options: readonly Option[],
  isSelected: (value: string, index: number) => boolean,
): string {
  function write({ value, label, disabled }: Option, index: number): string {
    const state = isSelected(value, index) ? ' selected' : disabled ? ' disabled' : ''
    return `<option value="${escapeHtml(value)}"${state}>${escapeHtml(label)}</option>`
  }
  return joinOptions(options, write, (label, html) => `<optgroup label="${label}">${html}</optgroup>`)
}

/** The `value` of an option or a radio button. `null` is the empty choice. */
export function formatChoice(item: Field, value: unknown): string | undefined {
  return value === null ? '' : item.formatChoice(value)
}
