import { createError } from '@fastify/error'

export const OptionError = createError(
  'PW_DRAFTS_OPTION',
  'The drafts option "%s" %s See docs/reference/drafts.md#options.',
)
export const SecretError = createError(
  'PW_DRAFTS_SECRET',
  `The drafts option "%s" %s. Make a secret with: node -p "crypto.randomBytes(32).toString('base64url')". See docs/reference/drafts.md#options.`,
)
export const RegistrationError = createError('PW_DRAFTS_REGISTRATION', 'The drafts plugin %s')
export const StoreError = createError('PW_DRAFTS_STORE', 'The store of drafts %s')
export const LimitError = createError('PW_DRAFTS_LIMIT', 'There is no room within the drafts option "limits.%s".')
