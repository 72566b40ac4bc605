import { request as send } from 'node:http'
import { join } from 'node:path'
import { brotliDecompressSync, gunzipSync } from 'node:zlib'
import cache from '@pagewright/cache'
import pages from '@pagewright/pages'
import session from '@pagewright/session'
import views from '@pagewright/views'
import Fastify from 'fastify'
import { onTestFinished, vi } from 'vitest'
import { projectWith } from '../support/files.js'

export const secret = 'a secret for the tests of the cache, 32 bytes'
export const HOUR = { maxAge: '1h' }
export const cached = (policy = HOUR) => ({ config: { cache: policy } })
/** Long enough to be compressed. */
export const FILLER = '<p>Some text that comes again and again.</p>'.repeat(40)

/**
 * An app with sessions, the cache and views. `before` adds plugins ahead of the cache, and `setUp` adds hooks and routes.
 * Pages reach the test through `request.server.probe`.
 */
export async function createApp({ files, before, setUp, options, server, pageOptions, viewOptions, probe = {} } = {}) {
  const app = Fastify({ forceCloseConnections: true, ...server })
  onTestFinished(() => app.close())
  app.decorate('probe', probe)
  await app.register(session, { secret })
  await before?.(app)
  await app.register(cache, options)
  const root = files && projectWith({ 'templates/empty.ejs': '', ...files })
  if (root) await app.register(views, { dir: join(root, 'templates'), ...viewOptions })
  app.get('/login/:name', (request) => {
    request.session.set('userId', request.params.name)
    return 'ok'
  })
  await setUp?.(app)
  if (Object.keys(files ?? {}).some((path) => path.startsWith('pages/')))
    await app.register(pages, { dir: join(root, 'pages'), ...pageOptions })
  await app.ready()
  return app
}

/** The source of a code-behind. */
export const page = (members, imports = '') =>
  `import { action, definePage, json, notFound, redirect, sse } from '@pagewright/pages'
   import { z } from 'zod'
   ${imports}
   export default definePage({ ${members} })`

export const cookiesOf = (response) => response.cookies.map(({ name, value }) => `${name}=${value}`).join('; ')

/** The headers of a visitor who has logged in. */
export async function logIn(app, name) {
  return { cookie: cookiesOf(await app.inject(`/login/${name}`)) }
}

/** `hit`, `stale`, `stored`, or the reason why the response was neither. */
export function statusOf({ headers }) {
  const [, word, detail] =
    /^Pagewright; (?:fwd=\w+; )?(?:(hit$|stored)|(?:hit; )?detail="?([^"]+))/.exec(headers['cache-status']) ?? []
  return word ?? detail
}

export function decode(bytes, encoding) {
  return String({ br: brotliDecompressSync, gzip: gunzipSync }[encoding]?.(bytes) ?? bytes)
}

/** Gives the decoded body, and what the cache says of it. */
export async function get(app, url, headers, options) {
  const response = await app.inject({ url, headers, ...options })
  return [decode(response.rawPayload, response.headers['content-encoding']), statusOf(response)]
}

/** The same over a connection, with exactly these headers. */
export function fetchRaw(url, { headers, method } = {}) {
  return new Promise((resolve, reject) => {
    send(url, { headers, method }, async (response) => {
      const bytes = Buffer.concat(await response.toArray())
      const body = bytes.length > 0 ? decode(bytes, response.headers['content-encoding']) : ''
      resolve({ statusCode: response.statusCode, headers: response.headers, body })
    })
      .on('error', reject)
      .end()
  })
}

/** Stops the clock, and returns a function that moves it. */
export function useClock() {
  vi.useFakeTimers({ toFake: ['Date'] })
  onTestFinished(() => vi.useRealTimers())
  return (milliseconds) => vi.setSystemTime(Date.now() + milliseconds)
}

/** Holds renders until the test lets them go on. */
export function createGate() {
  const waiting = []
  const gate = {
    isOpen: false,
    pass: () => (gate.isOpen ? undefined : new Promise((resolve) => waiting.push(resolve))),
    waitFor: (count) => vi.waitUntil(() => waiting.length >= count, { timeout: 20_000, interval: 2 }),
    release: (index) => waiting[index](),
    open() {
      gate.isOpen = true
      for (const resolve of waiting) resolve()
    },
  }
  return gate
}
