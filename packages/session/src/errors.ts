import { types } from 'node:util'
import createError from '@fastify/error'
import { ignoreRejections } from './maybe-promise.ts'

export const OptionError = createError('PW_SESSION_OPTION', 'The session option "%s" %s')
export const SecretError = createError(
  'PW_SESSION_SECRET',
  `The session option "%s" %s. Make a secret with: node -p "crypto.randomBytes(32).toString('base64url')"`,
)
export const ArgumentError = createError('PW_SESSION_ARGUMENT', '%s %s', 500, TypeError)
export const ValueError = createError(
  'PW_SESSION_VALUE',
  'The session key %s cannot be stored: %s. Use strings, finite numbers, booleans, null, dates, arrays and plain objects.',
  500,
  TypeError,
)
export const SizeError = createError(
  'PW_SESSION_TOO_LARGE',
  'The session takes %d bytes, and its largest key is %s. %s',
)
export const UnavailableError = createError('PW_SESSION_UNAVAILABLE', 'This request cannot change its session: %s')
export const UnsupportedError = createError('PW_SESSION_UNSUPPORTED', '%s is not possible here: %s')
export const SetupError = createError('PW_SESSION_SETUP', 'The session store could not be set up: %s')
/** Visitors may see this message, so what the store said is only in `cause`. */
export const StoreError = createError('PW_SESSION_STORE', 'The session store %s. Try again shortly.', 503)

/** Shows a refused value in a message: quoted, on one line and short. The error then stands for its promises too. */
export function quote(value: unknown): string {
  ignoreRejections(value)
  if (types.isPromise(value)) return 'a promise'
  if (typeof value === 'function') return 'a function'
  if (typeof value !== 'string') return typeof value === 'object' && value !== null ? 'an object' : String(value)
  return JSON.stringify(value.length > 200 ? `${value.slice(0, 200)}…` : value)
}
