import { isRunningPromise, listNeededServices } from '@pagewright/core'
import type { FastifyInstance, FastifyPluginAsync, FastifyRequest } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { parseDefinitions } from './definitions/definitions.ts'
import type { Container, ContainerOptions } from './definitions/options.ts'
import { MissingError } from './errors.ts'
import { addRequestScopes } from './fastify/request-scopes.ts'
import { Scope } from './scope/scope.ts'

declare module 'fastify' {
  interface FastifyInstance {
    container: Container
  }

  interface FastifyRequest {
    /** Provides the app's services and this request's own. */
    readonly container: Container
  }
}

async function register(app: FastifyInstance, options: ContainerOptions): Promise<void> {
  for (const [name, value] of Object.entries(options.values ?? {})) {
    if (isRunningPromise(value)) value.catch((err) => app.log.error({ err }, `The value "${name}" was rejected.`))
  }
  const definitions = parseDefinitions(options)
  const root = Scope.root(definitions)
  const closeRoot = () => root.close((err, message) => app.log.error({ err }, message))
  try {
    await root.settle()
  } catch (error) {
    // Dispose of what was already created, because an open connection would keep the failed process alive.
    await closeRoot()
    throw error
  }

  // The request hooks are only added if there is a per-request service.
  const requests = [...definitions.values()].some((each) => each.isPerRequest) ? addRequestScopes(app, root) : undefined
  app.decorate('container', root.container as Container)
  app.decorateRequest('container', {
    getter(this: FastifyRequest) {
      return (requests?.getScope(this) ?? root).container as Container
    },
  })

  app.addHook('onRoute', function ({ handler, url }) {
    const missing = listNeededServices(handler).find((name) => !this.container.has(name))
    if (missing !== undefined) throw new MissingError(missing, `, which the route ${url} names`)
  })

  app.addHook('onClose', async () => {
    await requests?.closeAll()
    await closeRoot()
  })
}

/**
 * Adds `app.container` and `request.container`.
 *
 * @example
 * await app.register(container, { values: { config }, classes: { users: [UserMapper, 'config'] } })
 */
export const container: FastifyPluginAsync<ContainerOptions> = fastifyPlugin(register, {
  fastify: '5.x',
  name: '@pagewright/container',
})
