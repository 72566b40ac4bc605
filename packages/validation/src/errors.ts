import createError from '@fastify/error'
import { isThenable } from '@pagewright/core'

export const OptionError = createError('PW_VALIDATION_OPTION', 'The option "%s" of %s %s.')
export const UsageError = createError('PW_VALIDATION_USAGE', '%s %s.')
export const UnknownValidatorError = createError(
  'PW_VALIDATION_UNKNOWN',
  'There is no validator named "%s". Check the spelling, or add it with app.validators.register().',
)
export const DuplicateValidatorError = createError(
  'PW_VALIDATION_DUPLICATE',
  'A validator named "%s" is already registered. Choose another name.',
)
export const UnknownCodeError = createError(
  'PW_VALIDATION_CODE',
  '%s failed with the code "%s", which has no message. Add it to the "messages" of the definition.',
)
export const LookupError = createError<[string, string, string, ErrorOptions]>(
  'PW_VALIDATION_LOOKUP',
  '%s could not ask %s: %s',
)

/** Shows a wrong argument in a message. */
export function shown(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value)
  if (typeof value === 'function') return 'a function'
  if (Array.isArray(value))
    return value.length > 0 && value.length < 9 ? `[${value.map(shown).join(', ')}]` : `a list of ${value.length}`
  return typeof value === 'object' && value !== null ? 'an object' : String(value)
}

/** For what the app's function gave where nothing can wait. A promise is an error, and its own failure is dropped. */
export function expectSync<T>(result: T, giver: string): T {
  if (!isThenable(result)) return result
  if (result instanceof Promise) result.catch(() => {})
  throw new UsageError(giver, 'gave a promise, but must answer at once. It cannot be async')
}
