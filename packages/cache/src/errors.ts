import { createError } from '@fastify/error'

export const OptionError = createError(
  'PW_CACHE_OPTION',
  'The cache option "%s" %s See docs/reference/cache.md#options.',
)
export const PolicyError = createError('PW_CACHE_POLICY', 'In %s, %s')
export const RegistrationError = createError(
  'PW_CACHE_REGISTRATION',
  'The cache plugin is registered twice for the same routes. Remove one registration.',
)
