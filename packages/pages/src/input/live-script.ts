import { createHash } from 'node:crypto'
import { addVary, findNobody } from '@pagewright/core'
import { describeLogin, type LiveUrls } from '@pagewright/forms/internal'
import type { FastifyReply, FastifyRequest } from 'fastify'
import laterScript from '../browser/later/index.ts?script'
import script from '../browser/live.ts?script'
import { addMountPath, getOriginalUrl } from '../send/client.ts'
import { translateUrl } from '../site/locales.ts'
import type { Site } from '../site/site.ts'

/** It follows the site's prefix. No page can have it, because no page's name starts with `_`. */
const LIVE_SCRIPT_PATH = '/_pagewright/live.js'

/** By path. The first script loads the second from beside itself, with the same version. */
export const LIVE_SCRIPTS = { [LIVE_SCRIPT_PATH]: script, '/_pagewright/live-later.js': laterScript }

const VERSION = createHash('sha256').update(script).update(laterScript).digest('hex').slice(0, 10)

/** Where a form's script is, and where it sends its checks. */
export function getLiveUrls(site: Site, reply: FastifyReply, isFor: 'action' | 'query'): LiveUrls {
  const { request } = reply
  // The form then names the login, so a cache must not give the page to others.
  if (describeLogin(request).user !== undefined) addVary(reply, 'Cookie')
  // A cached page would have the URL without its undeclared query, and a form posts to the whole URL.
  findNobody(request.raw)?.dependOn('query', hasOtherUrl.bind(undefined, request.originalUrl), 'of a form')
  const place = isFor === 'action' ? (translateUrl(site, request.url)[0]?.href ?? request.url) : undefined
  return {
    script: getScriptUrl(site, request),
    page: getOriginalUrl(request),
    place: place && addMountPath(request, place),
  }
}

const hasOtherUrl = (url: string, request: object) => (request as FastifyRequest).originalUrl !== url

function getScriptUrl({ matcher, prefix }: Site, request: FastifyRequest): string {
  const segments = matcher.matchStart(prefix, request.url)?.segments ?? []
  const start = segments.map((segment) => `/${encodeURIComponent(segment)}`).join('')
  return addMountPath(request, `${start}${LIVE_SCRIPT_PATH}?v=${VERSION}`)
}

export function sendLiveScript(code: string, request: FastifyRequest, reply: FastifyReply): string {
  // During a deployment, a server of one release may be asked for the script of another.
  const isCurrent = request.url.endsWith(`?v=${VERSION}`)
  reply.header('cache-control', isCurrent ? 'public, max-age=31536000, immutable' : 'no-cache')
  reply.type('text/javascript; charset=utf-8')
  return code
}
