import { ConflictError } from '../../errors.ts'
import { getMainFile, type Page } from '../../page/page.ts'
import type { Site } from '../../site/site.ts'
import type { RouteContext } from './context.ts'

const claimsByServer = new WeakMap<object, Map<string, { site: Site; page: Page }>>()

/** Refuses what another registration on this server has taken, in the cases that Fastify would not notice. */
export function claim({ app, site }: RouteContext, page: Page, what: string): void {
  const claims = claimsByServer.get(app.server) ?? new Map()
  claimsByServer.set(app.server, claims)
  const key = `${what.replace(/\/:\w+/g, '/:')} ${JSON.stringify(page.route?.constraints)}`
  const rival = claims.get(key)
  if (rival && rival.site !== site) throw new ConflictError(getMainFile(rival.page), getMainFile(page), what)
  claims.set(key, { site, page })
}
