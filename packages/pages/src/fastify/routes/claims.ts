import { ConflictError } from '../../errors.ts'
import { getMainFile, type Page } from '../../page/page.ts'
import type { Site } from '../../site/site.ts'
import type { RouteContext } from './context.ts'

const claimsByServer = new WeakMap<object, Map<string, { site: Site; page: Page }>>()

/**
 * Throws if another registration on this server already serves `what`. It covers the conflicts that Fastify cannot
 * detect.
 */
export function claim({ app, site }: RouteContext, page: Page, what: string): void {
  const claims = claimsByServer.get(app.server) ?? new Map()
  claimsByServer.set(app.server, claims)
  const key = `${what.replace(/\/:\w+/g, '/:')} ${JSON.stringify(page.route?.constraints)}`
  const existing = claims.get(key)
  if (existing && existing.site !== site) throw new ConflictError(getMainFile(existing.page), getMainFile(page), what)
  claims.set(key, { site, page })
}
