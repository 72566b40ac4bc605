// From container, or any other that an app has, to the plugins that take services by name.

/** Gives services by name. */
export interface ServiceLocator {
  get(name: string): unknown
  has?(name: string): boolean
}

/** The `container` of an app or a request. Something else of that name, such as a Docker client, is passed over. */
export function findContainer(holder: object): ServiceLocator | undefined {
  const { container } = holder as { container?: ServiceLocator }
  return typeof container?.get === 'function' ? container : undefined
}

/** Where a route handler, such as a `pipe()`, lists the services that it will ask for, to be checked at boot. */
export const SERVICES: unique symbol = Symbol.for('pagewright.services')

export interface NeedsServices {
  readonly [SERVICES]?: readonly string[]
}

export function listNeededServices(handler: object): readonly string[] {
  return (handler as NeedsServices)[SERVICES] ?? []
}
