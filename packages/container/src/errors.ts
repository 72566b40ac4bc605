import { createError } from '@fastify/error'

export const OptionError = createError('PW_CONTAINER_OPTION', 'The container option "%s" %s')
export const MissingError = createError(
  'PW_CONTAINER_MISSING',
  'There is no service "%s"%s. Add it to values, factories, classes or aliases.',
)
export const CycleError = createError('PW_CONTAINER_CYCLE', 'These services need each other: %s. Take one link out.')
export const LifetimeError = createError(
  'PW_CONTAINER_LIFETIME',
  'The service "%s" belongs to a request%s. %s See docs/reference/container.md#lifetimes.',
)
export const AsyncError = createError('PW_CONTAINER_ASYNC', 'The service "%s" %s')
export const FactoryError = createError('PW_CONTAINER_FACTORY', 'The service "%s" could not be made: %s')
export const ClosedError = createError('PW_CONTAINER_CLOSED', 'The service "%s" was asked for after its %s had ended.')

/** Formats the chain of services that led to a name, or returns `''` if the name was requested directly. */
export function formatChain(path: readonly string[]): string {
  return path.length > 1 ? ` (${path.join(' -> ')})` : ''
}
