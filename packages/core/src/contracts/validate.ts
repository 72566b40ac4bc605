// How pages and forms use the validation plugin, if it is registered.
import type { SchemaResult, StandardSchema } from '../schema/standard.ts'
import { findLocalization, findRequestLocale } from './locale.ts'

/**
 * How input was sent. In a `form` post a missing checkbox is unticked. A `query` may come from a link, so what is
 * missing from it has no value. `data`, such as JSON, already has its types.
 */
export type InputEncoding = 'form' | 'query' | 'data'

/**
 * A request method that does the same as `request.validate`, with messages in the visitor's language. It is a symbol
 * because an app may have its own, unrelated `request.validate`.
 */
export const VALIDATE: unique symbol = Symbol.for('pagewright.validate')

/**
 * A request method that gives the locale of those messages. Numbers in the visitor's locale follow it too. With
 * `isWanted`, it chooses no locale unless one of those on offer passes that test.
 */
export const VALIDATION_LOCALE: unique symbol = Symbol.for('pagewright.validationLocale')

export interface ValidatingRequest {
  [VALIDATION_LOCALE]?(isWanted?: (locale: string) => boolean): string | undefined
  [VALIDATE]?(schema: StandardSchema, input: unknown, encoding: InputEncoding): Promise<SchemaResult<unknown>>
}

/** The locale in which a visitor's forms are shown and read. */
export function findFormLocale(request: object | undefined): string | undefined {
  return (request as ValidatingRequest | undefined)?.[VALIDATION_LOCALE]?.() ?? findRequestLocale(request)
}

/** Whether that locale passes a test. If none on offer does, the response is not made to vary by language. */
export function isFormLocale(request: object | undefined, test: (locale: string) => boolean): boolean {
  const locale =
    (request as ValidatingRequest | undefined)?.[VALIDATION_LOCALE]?.(test) ??
    (findLocalization(request)?.locales.some((each) => test(each)) ? findRequestLocale(request) : undefined)
  return locale !== undefined && test(locale)
}
