// When two constrained routes have the same pattern, Fastify's router picks the one that was added last. Page routes
// have a constraint, so unlike a plain route they would win over an earlier route that the app added for one host.
import { isDeepStrictEqual } from 'node:util'
import type { FastifyInstance, HTTPMethods } from 'fastify'
import type { RawRequest } from './constraint.ts'

/**
 * Returns a function that tells whether the app has its own route with this pattern for the request's host. Returns
 * `undefined` if the app has no host constraints. `pattern` includes all prefixes.
 */
export function createHostRouteCheck(
  app: FastifyInstance,
  pattern: string,
): ((request: RawRequest) => boolean) | undefined {
  if (!app.hasConstraintStrategy('host')) return undefined
  const isWildcard = pattern.endsWith('*')
  const paramCount = pattern.replaceAll('::', '').split(/[:*]/).length - 1

  return (request) => {
    const { url = '', headers } = request
    const method = request.method as HTTPMethods
    const host = String(headers.host ?? headers[':authority'])
    // This lookup leaves out our constraint, so it finds only the app's own routes.
    const findParams = (constraints: { host?: string }) => app.findRoute({ method, url, constraints })?.params
    const params = findParams({ host })
    if (!params || Object.keys(params).length !== paramCount || '*' in params !== isWildcard) return false
    return !isDeepStrictEqual(params, findParams({})) || app.hasRoute({ method, url: pattern, constraints: { host } })
  }
}
