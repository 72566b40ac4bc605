import { ignoreRejection } from '@pagewright/core'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { describeValue, MiddlewareError } from '../errors.ts'

/** Runs the remaining middleware and the page, and resolves to their result before it is sent. */
export type Next = () => Promise<unknown>

/** Returns the result of `next()`, changed or not, or responds by itself without calling `next()`. */
export type MiddlewareFunction = (request: FastifyRequest, reply: FastifyReply, next: Next) => unknown

/** A function, an object with `process` or `handle`, the name of a service, or a list, plain or numbered. */
export type Middleware =
  | MiddlewareFunction
  | { process: MiddlewareFunction }
  | { handle: MiddlewareFunction }
  | string
  | readonly (Middleware | false)[]
  | { readonly [order: number]: Middleware | false }

/**
 * One middleware, with a label for error messages. If `run` is a string, it names a service to resolve for each
 * request.
 */
export interface Layer {
  readonly label: string
  /** For `Server-Timing`, which a visitor may see, so it has no whole path. */
  readonly name: string
  readonly run: MiddlewareFunction | string
  /**
   * Set on the last middleware of a `_middleware` file, to that file's path. Calling `next()` from it passes the guard.
   */
  readonly endsGuard?: string
}

/** Converts any form of middleware to a flat list. `origin` is the file or option where it was declared. */
export function flattenMiddleware(middleware: unknown, origin: string): Layer[] {
  const all = flatten(middleware, origin)
  const place = origin.replaceAll('"', '').split(/[\\/]/).slice(-2).join('/')
  const needsNumbers = all.filter(({ name }) => !name).length > 1
  return all.map(({ run, name }, index) => ({
    run,
    name: name || (needsNumbers ? `${place} #${index + 1}` : place),
    label: `${name ? `"${name}"` : `number ${index + 1}`} of ${origin}`,
  }))
}

function flatten(each: unknown, origin: string): { run: Layer['run']; name: string | undefined }[] {
  if (typeof each === 'string') return [{ run: each, name: each }]
  if (typeof each === 'function' && !/^class\b/.test(String(each))) {
    // An anonymous default export is named `default`, or `_default` once it has been compiled.
    return [{ run: each as MiddlewareFunction, name: /^_?default\d*$/.test(each.name) ? undefined : each.name }]
  }
  // Skip `false`, as in `isProduction && guard`. `undefined` is an error, because it may be a misspelt import of a
  // guard.
  if (Array.isArray(each)) return each.flatMap((item) => (item === false ? [] : flatten(item, origin)))

  if (typeof each === 'object' && each !== null) {
    const method = Reflect.get(each, 'process') ?? Reflect.get(each, 'handle')
    const className = each.constructor === Object ? undefined : each.constructor?.name
    if (typeof method === 'function') return [{ run: method.bind(each), name: className }]
    const numbered = Object.entries(each).sort(([a], [b]) => Number(a) - Number(b))
    const list = numbered.map(([, item]) => item)
    if (!className && numbered.every(([order]) => Number.isFinite(Number(order)))) return flatten(list, origin)
  }
  ignoreRejection(each)
  const forms = 'a function, an object with process() or handle(), the name of a service, or a list of those'
  throw new MiddlewareError(
    `of ${origin}`,
    `is ${typeof each === 'function' ? 'a class' : describeValue(each)}. Give ${forms}.`,
  )
}

export function listServices(layers: readonly Layer[]): string[] {
  return layers.flatMap(({ run }) => (typeof run === 'string' ? run : []))
}
