import { isPlainObject, isThenable } from '@pagewright/core'
import { UsageError } from '../errors.ts'
import type { Field } from '../fields/field.ts'
import { toText } from '../formats/stored.ts'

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
  const given = choices ?? item.kind.listChoices?.(item.description) ?? []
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

/** The `value` of an option or a radio button. `null` is the empty choice. */
export function formatChoice(item: Field, value: unknown): string | undefined {
  return value === null ? '' : item.formatChoice(value)
}
