import { escapeHtml, getLanguage, isMarkup, Markup } from '@pagewright/core'
import { ErrorCode, type Formatters, formatToParts, IntlMessageFormat } from 'intl-messageformat'
import { refusePromise, ValueError } from '../errors.ts'
import { createFormatters, UnreadableValue } from './intl.ts'
import type { Message } from './message.ts'

/** Fills in messages. */
export class MessageFormatter {
  readonly #formatters: Formatters
  readonly #report: (error: Error) => void

  /** `report` gets the error for a value that is missing or wrong. Unless it throws, the message is given without it. */
  constructor(timeZone: string, report: (error: Error) => void) {
    this.#formatters = createFormatters(timeZone)
    this.#report = report
  }

  format(message: Message, wanted: string, values: object | undefined, asText: boolean): string {
    if (message.isPlain) return message.source
    // A fallback in another language needs the plural rules of that language.
    const locale =
      wanted === message.locale || getLanguage(wanted) === getLanguage(message.locale) ? wanted : message.locale
    const given = pickValues(message, Object(values), asText)
    try {
      return this.#fill(message, locale, given, this.#formatters)
    } catch (error) {
      const missing = message.argumentNames.filter((name) => !(name in given && isPrintable(given[name])))
      const isMissing =
        (error as { code?: unknown } | undefined)?.code === ErrorCode.MISSING_VALUE ||
        missing.some((name) => name in given)
      if (!isMissing && !(error instanceof UnreadableValue)) throw error
      const reason = isMissing
        ? `needs a value for ${missing.map((name) => `{${name}}`).join(', ')}.`
        : (error as Error).message
      this.#report(new ValueError(message.key, message.file, reason))
      for (const name of missing) given[name] = `{${name}}`
      return this.#fill(message, locale, given, { ...this.#formatters, ...AS_GIVEN })
    }
  }

  #fill({ parsed }: Message, locale: string, values: Record<string, unknown>, formatters: Formatters): string {
    const parts = formatToParts(parsed.elements, locale, formatters, IntlMessageFormat.formats, values)
    const pieces = parts.map(({ value }) => value)
    return pieces.some(isMarkup) ? (toMarkup(pieces) as unknown as string) : pieces.join('')
  }
}

/** A symbol is not, nor is an object without a prototype, as a parsed query string is. */
function isPrintable(value: unknown): boolean {
  try {
    return typeof `${value}` === 'string'
  } catch {
    return false
  }
}

/** Formats that print any value as it is, and a count that is missing as `?`. */
const printAsGiven = () => ({ format: (value: unknown) => (Number.isNaN(value) ? '?' : String(value ?? '')) })
const AS_GIVEN = { getNumberFormat: printAsGiven, getDateTimeFormat: printAsGiven } as unknown as Partial<Formatters>

/** Reads only the values that the message names, so `values` can be a whole record, with getters. */
function pickValues({ key, parsed }: Message, values: object, asText: boolean): Record<string, unknown> {
  const given: Record<string, unknown> = Object.create(null)
  refusePromise(values, `The values of the message "${key}" are a promise. Await it first.`)
  for (const name of parsed.argumentNames) {
    const value: unknown = Reflect.get(values, name)
    refusePromise(value, `The value {${name}} of the message "${key}" is a promise. Await it first.`)
    if (value !== undefined) given[name] = asText && isMarkup(value) ? String(value) : value
  }
  // FormatJS throws when it has to multiply a bigint by a fraction.
  for (const name of parsed.fractionNames) if (typeof given[name] === 'bigint') given[name] = Number(given[name])
  for (const name of parsed.tagNames) given[name] = createTagWriter(name, Reflect.get(values, name), asText)
  return given
}

/** A tag for which the app gives no function stays text. */
function createTagWriter(name: string, write: unknown, asText: boolean): (pieces: unknown[]) => unknown[] {
  if (typeof write !== 'function') return (pieces) => [`<${name}>`, ...pieces, `</${name}>`]
  return (pieces) => {
    const written: unknown = write(asText ? pieces.join('') : toMarkup(pieces))
    refusePromise(written, `The function for <${name}> gave a promise. It cannot be async.`)
    return [asText ? String(written ?? '') : written]
  }
}

function toMarkup(pieces: readonly unknown[]): Markup {
  return new Markup(pieces.map((piece) => (isMarkup(piece) ? String(piece) : escapeHtml(String(piece ?? '')))).join(''))
}
