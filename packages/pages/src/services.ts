import type { FastifyInstance, FastifyRequest } from 'fastify'
import { ServiceError } from './errors.ts'

/** What pages needs of `app.container` and `request.container`. */
interface Container {
  get(name: string): unknown
  has?(name: string): boolean
}

/** Where a route handler lists the services that it will ask for, so that a plugin can check them at boot. */
export const SERVICES = Symbol.for('pagewright.services')

const containerOf = (holder: object) => (holder as { container?: Container }).container

export function serviceFor(request: FastifyRequest, name: string): unknown {
  const container = containerOf(request) ?? containerOf(request.server)
  checkService(container, name, () => `${request.method} ${request.routeOptions.url}`)
  return container?.get(name)
}

/** `user` is what named the services, for the message. */
export function checkServices(app: FastifyInstance, names: Iterable<string>, user: string): void {
  for (const name of names) checkService(containerOf(app), name, () => user)
}

function checkService(container: Container | undefined, name: string, user: () => string): void {
  if (container === undefined) {
    throw new ServiceError(
      user(),
      name,
      "there is no container. Add: await app.register(import('@pagewright/container'), { … })",
    )
  }
  if (container.has?.(name) === false) throw new ServiceError(user(), name, 'the container has none of that name.')
}
