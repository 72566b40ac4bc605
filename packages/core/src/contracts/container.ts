// How plugins that accept service names find a container: ours, or any other that the app has.

/** Resolves services by name. */
export interface ServiceLocator {
  get(name: string): unknown
  has?(name: string): boolean
}

/**
 * Returns the `container` of an app or request. It ignores an unrelated decorator of that name, such as a Docker
 * client.
 */
export function findContainer(holder: object): ServiceLocator | undefined {
  const { container } = holder as { container?: ServiceLocator }
  return typeof container?.get === 'function' ? container : undefined
}

/**
 * The key under which a route handler, such as a `pipe()`, lists the services it needs, so they can be checked at
 * startup.
 */
export const SERVICES: unique symbol = Symbol.for('pagewright.services')

export interface NeedsServices {
  readonly [SERVICES]?: readonly string[]
}

export function listNeededServices(handler: object): readonly string[] {
  return (handler as NeedsServices)[SERVICES] ?? []
}
