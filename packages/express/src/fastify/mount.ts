import type { IncomingMessage } from 'node:http'
import { findNobody, getNotes } from '@pagewright/core'
import Fastify, { type FastifyInstance, type FastifyServerOptions } from 'fastify'
import type { ConnectMiddleware, Done } from '../connect.ts'
import { adoptParsedBodies } from './parsed-body.ts'
import { redirectToPlainUrls } from './plain-urls.ts'

/** Express middleware that serves a Fastify app. */
export interface Mounted extends ConnectMiddleware {
  readonly fastify: FastifyInstance
  /** Runs the `onClose` hooks. Call it when the Express server has stopped. */
  close(): Promise<void>
}

type Setup = (fastify: FastifyInstance) => unknown

/**
 * Creates Express middleware that serves the routes that `setup` adds, and passes every other request to `next()`
 * untouched. `options` are passed to Fastify. Requests wait until `setup` has finished, and so does `await mount()`.
 *
 * @example
 * expressApp.use(mount(async (fastify) => {
 *   await fastify.register(views)
 *   await fastify.register(pages, { dir: 'pages' })
 * }))
 */
export function mount(setup: Setup, options?: FastifyServerOptions): Mounted & Promise<Mounted>
/** `ReturnType<typeof mount>` reads this signature, so a plain promise still fits that type. */
export function mount(setup: Setup, options?: FastifyServerOptions): Promise<Mounted>
export function mount(setup: Setup, options: FastifyServerOptions = {}): Mounted & Promise<Mounted> {
  let fastify: FastifyInstance | undefined
  let ready: Mounted | undefined
  const starting = start((instance) => {
    fastify = instance
    return setup(instance)
  }, options)
  // Only the app handles this promise, so a failure that it does not await ends the process, like any other at boot.
  const started = starting.then((mounted) => (ready = mounted))

  const middleware: ConnectMiddleware = (request, response, next) => {
    // Test runners call a function of which they expect a rejection, even if it is also a promise.
    if (request === undefined) return started
    if (ready) return ready(request, response, next)
    return starting.then((mounted) => mounted(request, response, next)).catch(next)
  }
  return Object.assign(middleware, {
    fastify: fastify as FastifyInstance,
    close: () => started.then((mounted) => mounted.close()),
    // biome-ignore lint/suspicious/noThenProperty: it is meant to be awaited
    then: started.then.bind(started),
    catch: started.catch.bind(started),
    finally: started.finally.bind(started),
    [Symbol.toStringTag]: 'Mounted',
  })
}

async function start(setup: Setup, options: FastifyServerOptions): Promise<Mounted> {
  const nexts = new WeakMap<object, Done>()
  function passOn(request: object): void {
    // A request of the cache has not come from Express.
    findNobody(request as IncomingMessage)?.abandon()
    nexts.get(request)?.()
  }
  const passOnUrl = (_path: string, request: object) => passOn(request)

  // The router calls these before any hook runs, so Express gets the request back unchanged.
  const fallbacks = { defaultRoute: passOn, onBadUrl: passOnUrl, onMaxParamLength: passOnUrl }
  // Express prints the errors of its own routes. Without a logger, ours would vanish.
  const logger = options.logger ?? (options.loggerInstance ? undefined : { level: 'warn', stream: process.stderr })
  const fastify = Fastify({ ...options, logger, routerOptions: { ...options.routerOptions, ...fallbacks } })
  redirectToPlainUrls(fastify)
  adoptParsedBodies(fastify)

  try {
    await setup(fastify)
    await fastify.after()
    passOnNotFound(fastify, passOn)
    await fastify.ready()
  } catch (error) {
    await fastify.close().catch(() => {})
    throw error
  }

  const middleware: ConnectMiddleware = (request, response, next) => {
    nexts.set(request, next)
    getNotes(request).mountPath = (request as { baseUrl?: string }).baseUrl
    fastify.routing(request, response)
  }
  return Object.assign(middleware, { fastify, close: () => fastify.close() })
}

/** Passes a request to Express when a route calls `reply.callNotFound()`, as the wildcard of `@fastify/static` does. */
function passOnNotFound(fastify: FastifyInstance, passOn: (request: IncomingMessage) => void): void {
  try {
    fastify.setNotFoundHandler((request, reply) => {
      reply.hijack()
      passOn(request.raw)
    })
  } catch {
    // `setup` has already set its own not-found handler.
  }
}
