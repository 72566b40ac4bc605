import { createError } from '@fastify/error'

export const OptionError = createError(
  'PW_SESSION_OPTION',
  'The session option "%s" %s See docs/reference/sessions.md#options.',
)
export const SecretError = createError(
  'PW_SESSION_SECRET',
  `The session option "%s" %s. Make a secret with: node -p "crypto.randomBytes(32).toString('base64url')". See docs/reference/sessions.md#options.`,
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
  'The session takes %d bytes, and its largest key is %s. %s See docs/reference/sessions.md#stores.',
)
export const UnavailableError = createError('PW_SESSION_UNAVAILABLE', 'This request cannot change its session: %s')
export const UnsupportedError = createError('PW_SESSION_UNSUPPORTED', '%s is not possible here: %s')
export const SetupError = createError('PW_SESSION_SETUP', 'The session store could not be set up: %s')
/** Visitors may see this message, so the store's own error is only in `cause`. */
export const StoreError = createError('PW_SESSION_STORE', 'The session store %s. Try again shortly.', 503)
