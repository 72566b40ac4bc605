// A route pattern cannot express "an integer", "the longest path wins" or "a segment of any length", but a route
// constraint can. Ours asks the site's matcher, and if the URL does not match, the router tries the app's other routes.
import type { FastifyInstance } from 'fastify'
import { findRefusalStatus } from '../../error-pages/framework-errors.ts'

type Strategy = Parameters<FastifyInstance['addConstraintStrategy']>[0]

export interface RawRequest {
  readonly url?: string | undefined
  readonly method?: string | undefined
  readonly headers: Record<string, string | string[] | undefined>
}

interface Condition {
  test(request: RawRequest): boolean
  /** What `printRoutes()` shows. */
  toJSON(): string
}

const NAME = 'page'

/** Returns the `constraints` option for a route that only matches when `test` returns true. */
export function createConstraint(
  app: FastifyInstance,
  label: string,
  test: Condition['test'],
): Record<string, Condition> {
  if (!app.hasConstraintStrategy(NAME)) app.addConstraintStrategy(createStrategy() as unknown as Strategy)
  return { [NAME]: { test, toJSON: () => label } }
}

function createStrategy() {
  return {
    name: NAME,
    mustMatchWhenDerived: false,
    // This runs for every request to the app, so it does no work. `get()` is only called when one of our routes is a
    // candidate.
    deriveConstraint: (request: RawRequest) => request,
    storage() {
      const routes = new Map<object, number>()
      return {
        set: (condition: Condition, bits: number) => routes.set(condition, bits),
        /**
         * The router calls this with a condition when it adds a route, and with a request when it looks one up. The
         * result is a bit mask of the matching routes.
         */
        get(key: Condition | RawRequest): number {
          if ('test' in key) return routes.get(key) ?? 0
          if (findRefusalStatus(key)) return 0
          let passed = 0
          for (const [condition, bits] of routes) if ((condition as Condition).test(key)) passed |= bits
          return passed
        },
      }
    },
  }
}
