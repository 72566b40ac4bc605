import { findContainer, type ServiceLocator } from '@pagewright/core'
import type { FastifyInstance, FastifyRequest } from 'fastify'
import { ServiceError } from '../errors.ts'

export function getService(request: FastifyRequest, name: string): unknown {
  const container = findContainer(request) ?? findContainer(request.server)
  checkService(container, name, () => `${request.method} ${request.routeOptions.url}`)
  return container?.get(name)
}

/** Throws unless the container has all these services. `neededBy` says in the message what asked for them. */
export function checkServices(app: FastifyInstance, names: Iterable<string>, neededBy: string): void {
  for (const name of names) checkService(findContainer(app), name, () => neededBy)
}

function checkService(container: ServiceLocator | undefined, name: string, neededBy: () => string): void {
  if (container === undefined) {
    throw new ServiceError(
      neededBy(),
      name,
      "there is no container. Add: await app.register(import('@pagewright/container'), { … })",
    )
  }
  if (container.has?.(name) === false) throw new ServiceError(neededBy(), name, 'the container has none of that name.')
}
