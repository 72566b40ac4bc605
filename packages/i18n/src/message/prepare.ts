// Turns a message into a function that gives the same text as FormatJS, without a walk of its syntax tree on each call.
import {
  type DateElement,
  type NumberElement,
  type PluralElement,
  type SelectElement,
  type TimeElement,
  TYPE,
} from '@formatjs/icu-messageformat-parser'
import { IntlMessageFormat } from 'intl-messageformat'
import type { Formats } from './intl.ts'
import type { ParsedMessage } from './message.ts'
import type { Element } from './parse.ts'

/** A value that is neither missing nor markup, and has no promise inside. */
export type SimpleValue = string | number | bigint | boolean | Date | null

/** `values` are in the order of the message's `argumentNames`. `count` is what `#` prints. */
export type Fill = (values: readonly SimpleValue[], count?: number) => string

interface Context {
  readonly locale: string
  readonly formats: Formats
  readonly argumentNames: readonly string[]
}

export function isSimpleValue(value: unknown): value is SimpleValue {
  if (typeof value === 'object') return value === null || value instanceof Date
  return (
    typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean' || typeof value === 'bigint'
  )
}

/** Returns `undefined` for a message with tags. */
export function prepareMessage(parsed: ParsedMessage, locale: string, formats: Formats): Fill | undefined {
  const { elements, argumentNames, tagNames } = parsed
  return tagNames.length > 0 ? undefined : prepareAll(elements, { locale, formats, argumentNames })
}

function prepareAll(elements: readonly Element[], context: Context): Fill {
  const pieces = elements.map((element) => (element.type === TYPE.literal ? element.value : prepare(element, context)))
  const [first] = pieces
  if (pieces.length === 1 && typeof first === 'function') return first
  return (values, count) => {
    let text = ''
    for (const piece of pieces) text += typeof piece === 'string' ? piece : piece(values, count)
    return text
  }
}

function prepare(element: Element, context: Context): Fill {
  if (element.type === TYPE.pound) {
    const { format } = context.formats.getNumberFormat(context.locale)
    return (_, count) => (count === undefined ? '' : format(count))
  }
  const index = context.argumentNames.indexOf(element.value)
  switch (element.type) {
    case TYPE.number:
      return prepareNumber(element, index, context)
    case TYPE.date:
    case TYPE.time:
      return prepareDate(element, index, context)
    case TYPE.select:
      return prepareSelect(element, index, context)
    case TYPE.plural:
      return preparePlural(element, index, context)
    default:
      return (values) => (values[index] === null || values[index] === false ? '' : `${values[index]}`)
  }
}

function prepareNumber({ style }: NumberElement, index: number, { locale, formats }: Context): Fill {
  const options = typeof style === 'string' ? IntlMessageFormat.formats.number[style] : style?.parsedOptions
  const { format } = formats.getNumberFormat(locale, options)
  const scale = (options as { scale?: number } | undefined)?.scale
  if (!scale) return (values) => format(values[index])
  return (values) => {
    const value = values[index]
    return format(typeof value === 'bigint' ? value * BigInt(scale) : Number(value) * scale)
  }
}

function prepareDate({ type, style }: DateElement | TimeElement, index: number, { locale, formats }: Context): Fill {
  const { date, time } = IntlMessageFormat.formats
  const [named, standard] = type === TYPE.date ? [date, undefined] : [time, time.medium]
  const options = typeof style === 'string' ? named[style] : (style?.parsedOptions ?? standard)
  const { format } = formats.getDateTimeFormat(locale, options)
  return (values) => format(values[index])
}

function prepareSelect(element: SelectElement, index: number, context: Context): Fill {
  const { branches, other } = prepareBranches(element, context)
  return (values) => (branches.get(`${values[index]}`) ?? other)(values)
}

function preparePlural(element: PluralElement, index: number, context: Context): Fill {
  const { branches, other } = prepareBranches(element, context)
  const { select } = context.formats.getPluralRules(context.locale, { type: element.pluralType })
  const offset = element.offset || 0
  // `=1` is compared as text. It is here under that text, and under the number that is written so.
  const exact = new Map<unknown, Fill>()
  for (const [form, branch] of branches) {
    const text = form.slice(1)
    if (form.startsWith('=')) exact.set(text, branch).set(`${Number(text)}` === text ? Number(text) : text, branch)
  }
  return (values) => {
    const value = values[index]
    const count = Number(value) - offset
    const branch = exact.get(typeof value === 'number' ? value : `${value}`) ?? branches.get(select(count)) ?? other
    return branch(values, count)
  }
}

/** The parser refuses a choice without `other`. */
function prepareBranches({ options }: SelectElement | PluralElement, context: Context) {
  const branches = new Map(Object.entries(options).map(([name, { value }]) => [name, prepareAll(value, context)]))
  return { branches, other: branches.get('other') as Fill }
}
