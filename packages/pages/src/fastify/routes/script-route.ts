import type { RouteOptions } from 'fastify'
import { LIVE_SCRIPT_PATH, sendLiveScript } from '../../input/live-script.ts'
import type { RouteContext } from './context.ts'

/** Serves the script of `form.live()`, if a page could use it and another registration does not serve it already. */
export function addScriptRoute({ app, site, prefix, defaults }: RouteContext): void {
  const url = prefix + LIVE_SCRIPT_PATH
  if (!site.pages.some(({ actions, template }) => actions && template)) return
  if (app.hasRoute({ method: 'GET', url: app.prefix.replace(/\/$/, '') + url })) return
  app.route({
    ...defaults,
    method: 'GET',
    url,
    schema: { hide: true } as RouteOptions['schema'],
    handler: sendLiveScript,
  })
}
