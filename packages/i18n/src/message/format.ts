import { escapeHtml, getLanguage, isMarkup, Markup } from '@pagewright/core'
import { ErrorCode, type Formatters, formatToParts, IntlMessageFormat } from 'intl-messageformat'
import { refusePromise, ValueError } from '../errors.ts'
import { createFormats, type Formats, UnreadableValue } from './intl.ts'
import type { Message } from './message.ts'
import { isSimpleValue, prepareMessage } from './prepare.ts'
import { hasOtherKeys, ignoreRejections, readArguments } from './values.ts'

/** Fills in one message for one locale. The result is `Markup` if a value or a tag gives markup, unless `asText` is set. */
export type Format = (values: object | undefined, asText: boolean) => string

/** Fills in messages: simple values by a prepared function, and all the rest and every mistake with FormatJS. */
export class MessageFormatter {
  readonly #formats: Formats
  readonly #report: (error: Error) => void

  /** `report` gets the error for a value that is missing or wrong. Unless it throws, the message is given without it. */
  constructor(timeZone: string, report: (error: Error) => void) {
    this.#formats = createFormats(timeZone)
    this.#report = report
  }

  prepare(message: Message, wanted: string): Format {
    if (message.isPlain) {
      return (values) => {
        if (values !== undefined) ignoreRejections(values)
        return message.source
      }
    }
    // A fallback in another language needs the plural rules of that language.
    const locale = getLanguage(wanted) === getLanguage(message.locale) ? wanted : message.locale
    const fill = prepareMessage(message.parsed, locale, this.#formats)
    const { argumentNames } = message

    return (given, asText) => {
      const values: object = typeof given === 'object' && given !== null ? given : Object(given)
      let list: unknown[] | undefined
      try {
        list = readArguments(message, values)
        if (fill !== undefined && list.every(isSimpleValue)) {
          if (hasOtherKeys(values, argumentNames)) ignoreRejections(values)
          return fill(list)
        }
      } catch (error) {
        // A value that cannot be formatted fails again below, where it is reported.
        if (list === undefined) {
          ignoreRejections(values)
          throw error
        }
      }
      ignoreRejections(values)
      return this.#format(message, locale, nameValues(message, list, values, asText))
    }
  }

  #format(message: Message, locale: string, given: Record<string, unknown>): string {
    try {
      return this.#fill(message, locale, given, this.#formats)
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
      return this.#fill(message, locale, given, { ...this.#formats, ...AS_GIVEN })
    }
  }

  #fill({ parsed }: Message, locale: string, values: Record<string, unknown>, formats: Formats): string {
    const parts = formatToParts(parsed.elements, locale, formats as Formatters, IntlMessageFormat.formats, values)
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
const AS_GIVEN = { getNumberFormat: printAsGiven, getDateTimeFormat: printAsGiven }

/** The values as FormatJS takes them: the arguments in `list` by name, and a function for each tag. */
function nameValues({ parsed }: Message, list: readonly unknown[], values: object, asText: boolean) {
  const given: Record<string, unknown> = Object.create(null)
  for (const [index, name] of parsed.argumentNames.entries()) {
    const value = list[index]
    if (value !== undefined) given[name] = asText && isMarkup(value) ? String(value) : value
  }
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
