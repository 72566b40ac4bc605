// @module-tag slow
// A visitor may leave at any await of a request. That must not end the process, be logged as a failure, or keep anything.
import { once } from 'node:events'
import { connect as connectHttp2 } from 'node:http2'
import { connect } from 'node:net'
import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { projectWith } from '../support/files.js'
import { startServer } from '../support/process.js'
import { openStream } from '../support/stream.js'

const code = (source) => `import { action, definePage, sse } from '@pagewright/pages'
const stopIn = (place) => async ({ request, signal }) => {
  const { stopAt, startWork } = request.server.probe
  await stopAt(place)
  return { [place]: startWork(signal), part: stopAt('the data of a part') }
}
export default ${source}`

const PAGE = `definePage({
  load: stopIn('load'),
  actions: { default: action({ '~standard': { version: 1, vendor: 'test', validate: (value) => ({ value }) } }, stopIn('an action')) },
})`
const FILES = {
  '_layout.ejs': "<% await stopAt('a layout') %><body><%- body %></body>",
  '_layout.ejs.js': code("definePage({ load: stopIn('the code of a layout') })"),
  '_part.ejs': "<% await stopAt('the template of a part') %>part",
  'page.ejs': "<% await stopAt('a template') %>page",
  'page.ejs.js': code(PAGE),
  'deferred.ejs': "<% await stopAt('a template') %><%= defer('_part', { part }) %>",
  'deferred.ejs.js': code(PAGE),
  'events.ejs.js': code('(request) => sse(request.server.probe.listen)'),
  'missing/404.ejs': 'missing',
  'missing/404.ejs.js': code("definePage({ load: stopIn('the code of an error page') })"),
}

const HOOKS = ['the onRequest hook', 'reading the session', 'the preHandler hook', 'the onSend hook']
const AROUND = [
  'a subscriber',
  'middleware, before next()',
  'Express middleware',
  'middleware, after next()',
  'saving the session',
]
const RENDER = ['load', 'the code of a layout', 'a template', 'a layout']
const PLACES = Object.entries({
  'GET /page': [...HOOKS, ...AROUND, ...RENDER],
  'POST /page': ['the preValidation hook', 'an action', 'load'],
  'GET /deferred': [...HOOKS, ...AROUND, ...RENDER, 'the data of a part', 'the template of a part'],
  'GET /events': [...HOOKS, ...AROUND, 'the source of sse()'],
  'GET /plain-events': [...HOOKS, 'the source of sse()'],
  'GET /missing/x': ['the code of an error page'],
}).flatMap(([line, places]) => places.map((place) => ({ line, place })))

/** Each sends requests, and gives their number and a function that leaves. */
const VISITORS = {
  'one request': (site, line) => sendOnOneConnection(site, line, 1),
  'pipelined requests': (site, line) => sendOnOneConnection(site, line, 20),
  async 'HTTP/2'({ origins, cookie }, line) {
    const [method, path] = line.split(' ')
    const client = connectHttp2(origins.http2).on('error', () => {})
    const headers = {
      ':method': method,
      ':path': path,
      cookie: cookie.http2,
      accept: 'text/html',
      'content-type': 'application/json',
    }
    const stream = client.request(headers, { endStream: method === 'GET' }).on('error', () => {})
    if (method === 'POST') stream.end('{}')
    return { count: 1, leave: () => client.destroy() }
  },
}

async function sendOnOneConnection({ origins, cookie }, line, count) {
  const socket = connect(new URL(origins.http1).port, '127.0.0.1').on('error', () => {})
  const end = line.startsWith('POST') ? 'content-type: application/json\r\ncontent-length: 2\r\n\r\n{}' : '\r\n'
  socket.write(`${line} HTTP/1.1\r\nhost: a\r\naccept: text/html\r\ncookie: ${cookie.http1}\r\n${end}`.repeat(count))
  return { count, leave: () => socket.destroy() }
}

async function startSite() {
  const dir = projectWith(Object.fromEntries(Object.entries(FILES).map(([name, text]) => [`pages/${name}`, text])))
  const server = await startServer(join(import.meta.dirname, 'leaving/app.js'), {
    args: [join(dir, 'pages')],
    flags: ['--expose-gc'],
  })
  const ask = (path) =>
    fetch(server.origin + path).then(
      (response) => response.json(),
      () => expect.fail(server.output()),
    )
  const origins = await ask('/origins')
  const client = connectHttp2(origins.http2)
  const [headers] = await once(client.request({ ':path': '/session' }).resume(), 'response')
  client.close()
  const [http1] = (await openStream(`${origins.http1}/session`)).headers['set-cookie']
  return { ask, origins, cookie: { http1: http1.split(';')[0], http2: headers['set-cookie'][0].split(';')[0] } }
}

test.each(Object.keys(VISITORS))(
  '%s: leaving at any await leaves nothing behind',
  { timeout: 180_000 },
  async (visitor) => {
    const site = await startSite()
    const waitFor = (check) => vi.waitFor(check, { timeout: 5000, interval: 5 })
    for (const { line, place } of PLACES) {
      const label = `${line}, in ${place}`
      await site.ask(`/hold?place=${encodeURIComponent(place)}`)
      const { count, leave } = await VISITORS[visitor](site, line)
      await waitFor(async () => expect((await site.ask('/counts')).held, label).toBeGreaterThanOrEqual(count))
      leave()
      await waitFor(async () => expect((await site.ask('/counts')).connections, label).toBe(0))
      await site.ask('/release')
      await waitFor(async () =>
        expect(await site.ask('/remains'), label).toEqual({ open: 0, problems: [], requests: 0 }),
      )
    }
  },
)
