// Of two constrained routes with one pattern, Fastify's router takes the later. A page has a constraint of its own,
// so it would beat a route that the app added earlier for one host, which a plain route does not.
import { isDeepStrictEqual } from 'node:util'
import type { FastifyInstance, HTTPMethods } from 'fastify'
import type { RawRequest } from './constraint.ts'

/** Gives a test for whether the app has a route for the request's host with this full pattern, if it may have one. */
export function watchHostRoutes(app: FastifyInstance, pattern: string): ((request: RawRequest) => boolean) | undefined {
  if (!app.hasConstraintStrategy('host')) return undefined
  const isWildcard = pattern.endsWith('*')
  const paramCount = pattern.replaceAll('::', '').split(/[:*]/).length - 1

  return (request) => {
    const { url = '', headers } = request
    const method = request.method as HTTPMethods
    const host = String(headers.host ?? headers[':authority'])
    // Without our own constraint, the router finds only the routes of the app.
    const findParams = (constraints: { host?: string }) => app.findRoute({ method, url, constraints })?.params
    const params = findParams({ host })
    if (!params || Object.keys(params).length !== paramCount || '*' in params !== isWildcard) return false
    return !isDeepStrictEqual(params, findParams({})) || app.hasRoute({ method, url: pattern, constraints: { host } })
  }
}
