import { findContainer, type ServiceLocator } from '@pagewright/core'
import type { FastifyInstance, FastifyRequest } from 'fastify'
import { ServiceError } from '../../errors.ts'

export function getService(request: FastifyRequest, name: string): unknown {
  const container = findContainer(request) ?? findContainer(request.server)
  checkService(container, name, () => `${request.method} ${request.routeOptions.url}`)
  return container?.get(name)
}

/** `user` is what named the services, for the message. */
export function checkServices(app: FastifyInstance, names: Iterable<string>, user: string): void {
  for (const name of names) checkService(findContainer(app), name, () => user)
}

function checkService(container: ServiceLocator | undefined, name: string, user: () => string): void {
  if (container === undefined) {
    throw new ServiceError(
      user(),
      name,
      "there is no container. Add: await app.register(import('@pagewright/container'), { … })",
    )
  }
  if (container.has?.(name) === false) throw new ServiceError(user(), name, 'the container has none of that name.')
}
