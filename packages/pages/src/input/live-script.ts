import { createHash } from 'node:crypto'
import type { FastifyReply, FastifyRequest } from 'fastify'
import script from '../browser/live.ts?script'
import { addMountPath } from '../send/client.ts'
import type { Site } from '../site/site.ts'

/** It follows the site's prefix. No page can have it, because no page's name starts with `_`. */
export const LIVE_SCRIPT_PATH = '/_pagewright/live.js'

const VERSION = createHash('sha256').update(script).digest('hex').slice(0, 10)

export function getLiveScriptUrl({ matcher, prefix }: Site, request: FastifyRequest): string {
  const segments = matcher.matchStart(prefix, request.url)?.segments ?? []
  const start = segments.map((segment) => `/${encodeURIComponent(segment)}`).join('')
  return addMountPath(request, `${start}${LIVE_SCRIPT_PATH}?v=${VERSION}`)
}

export function sendLiveScript(request: FastifyRequest, reply: FastifyReply): string {
  // During a deployment, a server of one release may be asked for the script of another.
  const isCurrent = request.url.endsWith(`?v=${VERSION}`)
  reply.header('cache-control', isCurrent ? 'public, max-age=31536000, immutable' : 'no-cache')
  reply.type('text/javascript; charset=utf-8')
  return script
}
