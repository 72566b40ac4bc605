// What only the template knows about a form's controls. The hidden field `_controls` carries it to the next post.
import { isPlainObject } from '@pagewright/core'
import type { Path } from '../fields/field.ts'
import { readOwnField, unpack } from './own-fields.ts'

export interface Printed {
  /** The last step of the name of each control whose value must never be stored. */
  readonly secrets: readonly string[]
  /** The patterns of the controls that send nothing when they are cleared. It is missing if not all of them are known. */
  readonly ticks?: readonly string[] | undefined
  /** The top-level fields into which nothing can be typed: they have only ticks, selects and hidden inputs. */
  readonly untyped?: readonly string[] | undefined
  /** In a form that refreshes: a fingerprint of the choices of each control. */
  readonly choices?: Readonly<Record<string, unknown>> | undefined
  /** The locale in which numbers were shown, if any follows the visitor's. */
  readonly locale?: string | undefined
}

const NOTHING: Printed = { secrets: [] }

/** Stands for one field in any row: `rows[][sku]`. */
export function toPattern(path: Readonly<Path>): string {
  return path.map((step, depth) => (depth === 0 ? step : /^\d+$/.test(String(step)) ? '[]' : `[${step}]`)).join('')
}

export function readPrinted(body: unknown): Printed {
  const text = readOwnField(body, '_controls')
  const sent = text === undefined ? undefined : unpack(text)
  if (!isPlainObject(sent)) return NOTHING
  const listTexts = (list: unknown) =>
    Array.isArray(list) ? list.filter((each) => typeof each === 'string') : undefined
  return {
    secrets: listTexts(sent.secrets) ?? [],
    ticks: listTexts(sent.ticks),
    untyped: listTexts(sent.untyped),
    choices: isPlainObject(sent.choices) ? sent.choices : undefined,
    locale: typeof sent.locale === 'string' ? sent.locale : undefined,
  }
}
