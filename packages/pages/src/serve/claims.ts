import { ConflictError } from '../errors.ts'
import { fileOf, type Page } from '../page.ts'
import type { Site } from '../site.ts'
import type { Serving } from './routes.ts'

const claimsOf = new WeakMap<object, Map<string, { site: Site; page: Page }>>()

/** Refuses what another registration on this server has taken, in the cases that Fastify would not notice. */
export function claim({ app, site }: Serving, page: Page, what: string): void {
  const claims = claimsOf.get(app.server) ?? new Map()
  claimsOf.set(app.server, claims)
  const key = `${what.replace(/\/:\w+/g, '/:')} ${JSON.stringify(page.route?.constraints)}`
  const rival = claims.get(key)
  if (rival && rival.site !== site) throw new ConflictError(fileOf(rival.page), fileOf(page), what)
  claims.set(key, { site, page })
}
