import { createError } from '@fastify/error'
import { ignoreRejection, isThenable } from '@pagewright/core'

export const OptionError = createError('PW_I18N_OPTION', 'The i18n option "%s" %s')
export const CatalogError = createError('PW_I18N_CATALOG', '%s:%d: %s')
export const UnknownKeyError = createError('PW_I18N_KEY', 'There is no message with the key %s. Add it to %s.')
export const ValueError = createError('PW_I18N_VALUE', 'The message "%s" of %s %s')
const AsyncError = createError('PW_I18N_ASYNC', '%s')

/** Locales and messages are needed at once, so nothing can wait for a promise. */
export function refusePromise(value: unknown, message: string): void {
  if (!isThenable(value)) return
  ignoreRejection(value)
  throw new AsyncError(message)
}
