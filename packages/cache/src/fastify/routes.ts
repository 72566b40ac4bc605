// Adds the cache to the routes that ask for it. Other routes get no hook.
import { andThen, CACHE, findNobody, type GuardedHandler, isThenable, type PageFacts, toArray } from '@pagewright/core'
import type { FastifyInstance, FastifyReply, FastifyRequest, RouteOptions } from 'fastify'
import { asNobodyRender } from '../nobody/render.ts'
import { parsePolicy } from '../options.ts'
import { finishStored } from '../response/send.ts'
import { createQueryCheck } from '../routes/declared-query.ts'
import { OFF, RouteCache } from '../routes/route-cache.ts'
import type { Store } from '../store/store.ts'

type Handler = (this: FastifyInstance, request: FastifyRequest, reply: FastifyReply) => unknown

const findRender = (request: FastifyRequest) => asNobodyRender(findNobody(request.raw))

/** Without a store, the cache is off. Returns the function with which pages asks for the cache of a page. */
export function addRouteCaching(app: FastifyInstance, store: Store | undefined) {
  let count = 0
  function prepare(given: unknown, facts: PageFacts, compresses = true): RouteCache | undefined {
    const policy = parsePolicy(given, `the cache of ${facts.name}`)
    return store && new RouteCache(store, policy, { ...facts, id: String(++count), compresses })
  }

  /** Fastify adds the HEAD route right after its GET route, and the two share their pages. */
  let latest: { policy: unknown; url: string; cache: RouteCache | undefined } | undefined
  function prepareRoute(server: FastifyInstance, route: RouteOptions): RouteCache | undefined {
    const { url, method, config, schema } = route
    const policy = config?.cache
    const isTwin =
      method === 'HEAD' && latest?.policy === policy && latest?.url.replace(/\/$/, '') === url.replace(/\/$/, '')
    if (isTwin) return latest?.cache
    const declares = createQueryCheck(schema?.querystring ?? (schema as { query?: unknown })?.query, server)
    const compresses = (route as { compress?: unknown }).compress !== false
    latest = { policy, url, cache: prepare(policy, { name: `the route ${url}`, declares }, compresses) }
    return latest.cache
  }

  app.addHook('onRoute', function addCache(route) {
    const { config = {} } = route
    const isPage = CACHE in config
    if (!isPage && (config as { cache?: unknown }).cache === undefined) return
    const cache = isPage ? undefined : prepareRoute(this, route)
    if (!toArray(route.method).some((method) => method === 'GET' || method === 'HEAD')) return
    if (store === undefined) return addHook(route, 'onSend', sayThatItIsOff)

    const handler = route.handler as Handler & GuardedHandler<Handler>
    const wrap = (rest: Handler) => (cache ? answerFromCache(cache, rest) : rest)
    route.handler = Object.assign(watchFromStart(handler[CACHE]?.(wrap) ?? wrap(handler)), handler)
    addHook(route, 'onSend', finishStored)
    addHook(route, 'onError', noteError)
  })

  // Hooks that follow this one may copy a cookie to where it cannot be compared, such as an `AsyncLocalStorage`.
  if (store) {
    app.addHook('onRequest', (request, _reply, done) => {
      findRender(request)?.dependencies.watchCookies(request)
      done()
    })
  }
  return prepare
}

/** A new list, because the HEAD route starts with the same one. */
function addHook(route: RouteOptions, name: 'onSend' | 'onError', hook: unknown): void {
  Object.assign(route, { [name]: [route[name] ?? [], hook].flat() })
}

function watchFromStart(handler: Handler): Handler {
  return function cached(request, reply) {
    findRender(request)?.dependencies.watchRequest(request)
    return handler.call(this, request, reply)
  }
}

function answerFromCache(cache: RouteCache, handler: Handler): Handler {
  return (request, reply) => {
    const found = cache.lookUp(reply)
    return andThen(found, (answer) => {
      if (answer) {
        answer.send()
        return reply.sent ? undefined : reply
      }
      cache.beforeRender(request, { request, params: request.params, query: request.query })
      const result = handler.call(request.server, request, reply)
      // A handler that returns nothing sends later. After a promise, Fastify would not wait for that.
      return result === undefined && isThenable(found) ? reply : result
    })
  }
}

function noteError(request: FastifyRequest, _reply: FastifyReply, error: Error, done: () => void): void {
  findRender(request)?.fail(error)
  done()
}

function sayThatItIsOff(_request: FastifyRequest, reply: FastifyReply, _payload: unknown, done: () => void): void {
  reply.header('cache-status', OFF)
  done()
}
