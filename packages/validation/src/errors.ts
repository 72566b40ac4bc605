import { createError } from '@fastify/error'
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

/** Describes a wrong argument for an error message. */
export function describeValue(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value)
  if (typeof value === 'function') return 'a function'
  if (Array.isArray(value))
    return value.length > 0 && value.length < 9
      ? `[${value.map(describeValue).join(', ')}]`
      : `a list of ${value.length}`
  return typeof value === 'object' && value !== null ? 'an object' : String(value)
}

/**
 * Returns the result of one of the app's functions, in a place that cannot await it. Throws if the result is a promise,
 * and handles that promise's rejection so that it does not end the process.
 */
export function expectSync<T>(result: T, functionName: string): T {
  if (!isThenable(result)) return result
  if (result instanceof Promise) result.catch(() => {})
  throw new UsageError(functionName, 'gave a promise, but must answer at once. It cannot be async')
}
