import { isPlainObject, isThenable } from '@pagewright/core'
import { UsageError } from '../errors.ts'
import { BooleanField } from '../fields/boolean.ts'
import type { Field } from '../fields/field.ts'
import { normalizeLineBreaks, toText } from '../formats/stored.ts'

export type Choice = string | number | bigint | boolean | Date | null

type Entry = Choice | { value: Choice; label: unknown } | readonly [value: Choice, label: unknown]

/** Values, values with labels, or labels by value. */
export type Choices = readonly Entry[] | Iterable<Entry> | Record<string, unknown>

export interface Option {
  readonly value: string
  readonly label: string
}

const ADVICE = 'Give values, { value, label } objects, [value, label] pairs, a Map, or an object of labels by value.'

/** The options of a select: the given ones, or else those that the schema names. */
export function listOptions(name: string, item: Field, choices: Choices | undefined): Option[] {
  const given = choices ?? listSchemaChoices(item)
  const refuse = (what: string) => new UsageError(`select("${name}") was given ${what}. ${ADVICE}`)
  const isIterable = typeof given === 'object' && Symbol.iterator in given
  if (!isIterable && !isPlainObject(given))
    throw refuse(isThenable(given) ? 'a promise' : 'choices that it cannot list')

  return Array.from(isIterable ? (given as Iterable<unknown>) : Object.entries(given), (choice) => {
    const isLabelled = typeof choice === 'object' && choice !== null && 'value' in choice
    const { value, label = value } = isLabelled
      ? (choice as { value: unknown; label?: unknown })
      : Array.isArray(choice) && choice.length === 2
        ? { value: choice[0], label: choice[1] }
        : { value: choice }
    const option = { value: formatChoice(item, value), label: label === null ? '' : toText(label) }
    if (option.value === undefined || option.label === undefined) throw refuse('a choice that has no value or no label')
    return option as Option
  })
}

function listSchemaChoices({ description }: Field): readonly Choice[] {
  if (description.kind === 'choice') return description.choices
  return description.kind === 'boolean' ? [description.words?.yes ?? true, description.words?.no ?? false] : []
}

/** The `value` of an option or a radio button. A boolean field keeps the template's own words, such as `yes` and `no`. */
export function formatChoice(item: Field, value: unknown): string | undefined {
  if (value === null) return ''
  return item instanceof BooleanField ? toText(value) : item.format(item.encode(value), undefined)
}

/** What makes two texts the same choice. */
export function toChoiceKey(item: Field, text: string): string {
  if (item instanceof BooleanField && text !== '') return String(item.isTicked(text))
  return normalizeLineBreaks(text)
}
