import type { RouteOptions } from 'fastify'
import { LIVE_SCRIPTS, sendLiveScript } from '../../input/live-script.ts'
import type { RouteContext } from './context.ts'

/** Serves the scripts of `form.live()`, if a page could use them and another registration does not serve them already. */
export function addScriptRoute({ app, site, prefix, defaults }: RouteContext): void {
  if (!site.pages.some(({ actions, query, template }) => (actions || query) && template)) return
  for (const [path, code] of Object.entries(LIVE_SCRIPTS)) {
    const url = prefix + path
    if (app.hasRoute({ method: 'GET', url: app.prefix.replace(/\/$/, '') + url })) continue
    app.route({
      ...defaults,
      method: 'GET',
      url,
      schema: { hide: true } as RouteOptions['schema'],
      handler: (request, reply) => sendLiveScript(code, request, reply),
    })
  }
}
