import type { FastifyInstance, FastifyPluginAsync, FastifyRequest } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { definitionsOf } from './definitions.ts'
import { MissingError } from './errors.ts'
import type { Container, ContainerOptions } from './options.ts'
import { scopeRequests } from './request-scopes.ts'
import { Scope } from './scope.ts'
import { isRunningPromise } from './service-promise.ts'

declare module 'fastify' {
  interface FastifyInstance {
    container: Container
  }

  interface FastifyRequest {
    /** Has the services of the app, and those of this request. */
    readonly container: Container
  }
}

/** Where a route handler, such as a `pipe()`, lists the services that it will ask for. */
const SERVICES = Symbol.for('pagewright.services')

async function register(app: FastifyInstance, options: ContainerOptions): Promise<void> {
  for (const [name, value] of Object.entries(options.values ?? {})) {
    if (isRunningPromise(value)) value.catch((err) => app.log.error({ err }, `The value "${name}" was rejected.`))
  }
  const definitions = definitionsOf(options)
  const root = Scope.root(definitions)
  const closeRoot = () => root.close((err, message) => app.log.error({ err }, message))
  try {
    await root.settle()
  } catch (error) {
    // An open connection would keep a process alive that has failed to start.
    await closeRoot()
    throw error
  }

  // An app with no per-request service pays for no hook.
  const requests = [...definitions.values()].some((each) => each.isPerRequest) ? scopeRequests(app, root) : undefined
  app.decorate('container', root.view as Container)
  app.decorateRequest('container', {
    getter(this: FastifyRequest) {
      return (requests?.scopeOf(this) ?? root).view as Container
    },
  })

  app.addHook('onRoute', function ({ handler, url }) {
    const missing = Reflect.get(handler, SERVICES)?.find((name: string) => !this.container.has(name))
    if (missing !== undefined) throw new MissingError(missing, `, which the route ${url} names`)
  })

  app.addHook('onClose', async () => {
    await requests?.endAll()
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
