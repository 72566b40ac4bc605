// A route pattern cannot say "an integer", "the longest path wins" or "a segment of any length". A route
// constraint can: it asks the site's matcher, and when that says no the router goes on to the app's other routes.
import type { FastifyInstance } from 'fastify'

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

/** The `constraints` of a route that is taken only when `test` passes. */
export function onlyWhen(app: FastifyInstance, label: string, test: Condition['test']): Record<string, Condition> {
  if (!app.hasConstraintStrategy(NAME)) app.addConstraintStrategy(strategy() as unknown as Strategy)
  return { [NAME]: { test, toJSON: () => label } }
}

function strategy() {
  return {
    name: NAME,
    mustMatchWhenDerived: false,
    // This runs for every request to the app, so all work waits until the router reaches one of our routes.
    deriveConstraint: (request: RawRequest) => request,
    storage() {
      const routes = new Map<object, number>()
      return {
        set: (condition: Condition, bits: number) => routes.set(condition, bits),
        /** The router passes a condition while it builds its table, and a request when it routes one. */
        get(key: Condition | RawRequest): number {
          if ('test' in key) return routes.get(key) ?? 0
          let passed = 0
          for (const [condition, bits] of routes) if ((condition as Condition).test(key)) passed |= bits
          return passed
        },
      }
    },
  }
}
