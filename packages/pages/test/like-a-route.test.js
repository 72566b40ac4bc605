// One table of cases, each run against a page and against a plain route with the same options and code.
import { Readable } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import { gzipSync } from 'node:zlib'
import compress from '@fastify/compress'
import formbody from '@fastify/formbody'
import helmet from '@fastify/helmet'
import rateLimit from '@fastify/rate-limit'
import fastifyStatic from '@fastify/static'
import websocket from '@fastify/websocket'
import { describe, expect, test } from 'vitest'
import { code, siteWith } from './support.js'

const forHost = (app, url, host = 'api.test') => void app.all(url, { constraints: { host } }, () => 'api')
const onApi = { headers: { host: 'api.test' } }
const gzipped = {
  method: 'POST',
  headers: { 'content-type': 'application/json', 'content-encoding': 'gzip' },
  payload: gzipSync('{"a":1}'),
}
const raise = (value) => {
  throw value
}
const slowOnSend = (app) => void app.addHook('onSend', (_request, _reply, payload) => sleep(2, payload))

/** `requests` go to /p/7 unless they say otherwise. `expected` is what the last of them gets. */
const CASES = {
  'a rate limit that throws a plain object': {
    setup: (app) => app.register(rateLimit, { max: 1, errorResponseBuilder: () => ({ statusCode: 429, retry: true }) }),
    requests: [{}, {}],
    expected: { statusCode: 429, body: '{"statusCode":429,"retry":true}' },
  },
  "a route's own rate limit": {
    setup: (app) => app.register(rateLimit, { global: false }),
    route: () => ({ config: { rateLimit: { max: 1 } } }),
    requests: [{}, { url: '/p/8' }],
    expected: { statusCode: 429, headers: { 'retry-after': '60' } },
  },
  'a hook that sets a status, and fails with an error that has none': {
    route: () => ({ onRequest: (_request, reply, done) => reply.code(401) && done(new Error('Who?')) }),
    expected: { statusCode: 401 },
  },
  'code that sets a status, and throws': {
    handler: (_request, reply) => reply.code(409) && raise(new Error('Taken')),
    expected: { statusCode: 409, body: expect.stringContaining('Taken') },
  },
  'an error with headers': {
    handler: () => raise(Object.assign(new Error('Who?'), { status: 401, headers: { 'www-authenticate': 'Basic' } })),
    expected: { statusCode: 401, headers: { 'www-authenticate': 'Basic' } },
  },
  'a gzipped post, with a list of preParsing hooks': {
    setup: (app) => app.register(compress),
    route: () => ({ preParsing: [async (_request, _reply, payload) => payload] }),
    handler: (request) => request.body,
    requests: [gzipped],
    expected: { statusCode: 200, body: '{"a":1}' },
  },
  'a compressed answer': {
    setup: (app) => app.register(compress, { threshold: 1 }),
    requests: [{ headers: { 'accept-encoding': 'gzip' } }],
    expected: { headers: { 'content-encoding': 'gzip' } },
  },
  'a plugin that adds a hook to each route': {
    setup: (app) =>
      void app.addHook('onRoute', (route) => {
        if (!Array.isArray(route.onRequest)) route.onRequest = [route.onRequest ?? []].flat()
        route.onRequest.push(
          async (_request, reply) => void reply.header('x-runs', `${reply.getHeader('x-runs') ?? ''}x`),
        )
      }),
    expected: { headers: { 'x-runs': 'x' } },
  },
  helmet: { setup: (app) => app.register(helmet), expected: { headers: { 'x-content-type-options': 'nosniff' } } },
  'websocket, which wraps every handler': {
    setup: (app) => app.register(websocket),
    handler: async () => raise(Object.assign(new Error('No'), { statusCode: 403 })),
    expected: { statusCode: 403 },
  },
  'a form through @fastify/formbody': {
    setup: (app) => app.register(formbody),
    handler: (request) => ({ ...request.body }),
    requests: [{ method: 'POST', headers: { 'content-type': 'application/x-www-form-urlencoded' }, payload: 'a=1' }],
    expected: { body: '{"a":"1"}' },
  },
  'a response schema': {
    route: () => ({ schema: { response: { 200: { type: 'object', properties: { a: { type: 'number' } } } } } }),
    handler: () => ({ a: 1, secret: 2 }),
    expected: { body: '{"a":1}' },
  },
  "the app's async error handler": {
    setup: (app) =>
      void app.setErrorHandler(async (error, _request, reply) => reply.code(503).send(await error.message)),
    handler: () => raise(new Error('down')),
    expected: { statusCode: 503, body: 'down' },
  },
  'reply.send() with no return, under a slow onSend hook': {
    setup: slowOnSend,
    handler: (_request, reply) => void reply.send('sent'),
    expected: { statusCode: 200, body: 'sent' },
  },
  'a Node stream': { handler: () => Readable.from(['a', 'b']), expected: { body: 'ab' } },
  'a Buffer': {
    handler: () => Buffer.from('ab'),
    expected: { headers: { 'content-type': 'application/octet-stream' } },
  },
  'a Response': {
    handler: () => new Response('hi', { status: 201, headers: { 'x-a': '1' } }),
    expected: { statusCode: 201, body: 'hi', headers: { 'x-a': '1' } },
  },
  HEAD: {
    requests: [{ method: 'HEAD' }],
    expected: { statusCode: 200, body: '', headers: { 'content-length': '11' } },
  },
  'the same pattern for one host': {
    setup: (app) => forHost(app, '/p/:other'),
    requests: [onApi],
    expected: { body: 'api' },
  },
  'the same pattern for hosts by a pattern': {
    setup: (app) => forHost(app, '/p/:id', /^api\./),
    requests: [onApi],
    expected: { body: 'api' },
  },
  'the same pattern for another host': { setup: (app) => forHost(app, '/p/:id'), expected: { body: '{"ok":true}' } },
  'a wildcard for one host, and the same URL': {
    setup: (app) => forHost(app, '/*'),
    requests: [onApi],
    expected: { body: '{"ok":true}' },
  },
  'a wildcard for one host, and another method': {
    setup: (app) => forHost(app, '/*'),
    requests: [{ ...onApi, method: 'PUT' }],
    expected: { body: 'api' },
  },
  'a wildcard for one host beside that of @fastify/static, and a trailing slash': {
    setup: (app, at) => forHost(app, '/*') ?? app.register(fastifyStatic, { root: at('.') }),
    requests: [{ ...onApi, url: '/p/7/' }],
    expected: { body: 'api' },
  },
}

const asPage = code(`definePage({
  params: { id: 'int' },
  route: globalThis.pageUnderTest.route,
  methods: Object.fromEntries(['GET', 'POST'].map((method) => [method, ({ request, reply }) => request.server.handler(request, reply)])),
})`)

describe.each(Object.entries(CASES))(
  '%s',
  (_, { setup, route, handler = () => ({ ok: true }), requests = [{}], expected }) => {
    test.each(['a page', 'a plain route'])('on %s', async (kind) => {
      globalThis.pageUnderTest = { route: route?.() }
      const app = await siteWith(kind === 'a page' ? { 'p.ejs.js': asPage } : {}, {
        before: (each, at) => each.decorate('handler', handler) && setup?.(each, at),
        after(each) {
          if (kind !== 'a page') each.get('/p/:id', route?.() ?? {}, handler).post('/p/:id', route?.() ?? {}, handler)
        },
      })
      let response
      for (const request of requests) response = await app.inject({ url: '/p/7', ...request })
      expect(response).toMatchObject(expected)
    })
  },
)

test('HEAD on a Response does not read a stream that never ends', async () => {
  const endless = 'new ReadableStream({ cancel() { request.server.cancelled.push(true) } })'
  const app = await siteWith(
    { 'a.ejs.js': code(`(request) => new Response(${endless}, { headers: { 'x-a': '1' } })`) },
    { before: (each) => void each.decorate('cancelled', []) },
  )
  const { statusCode, headers } = await app.inject({ method: 'HEAD', url: '/a' })
  expect([statusCode, headers['x-a'], headers['content-length'], app.cancelled]).toEqual([200, '1', undefined, [true]])
})

test('a browser that meets a rate limit gets 429 and a page', async () => {
  const before = (app) => app.register(rateLimit, { max: 0, errorResponseBuilder: () => ({ statusCode: 429 }) })
  const app = await siteWith({ 'a.ejs': '', '500.ejs': '<%= status %> <%= message %>' }, { before })
  expect(await app.inject({ url: '/a', headers: { accept: 'text/html' } })).toMatchObject({
    statusCode: 429,
    body: '429 Too Many Requests',
  })
})

test('a limiter that is made once, as the manual shows, counts every route of a page together', async () => {
  const source = `let limit
    ${code(`definePage({
      params: { slug: 'string' },
      route: { onRequest: (request, reply) => (limit ??= request.server.rateLimit({ max: 1 }))(request, reply) },
      load: () => ({}),
    })`)}`
  const app = await siteWith({ 'a.ejs.js': source }, { before: (each) => each.register(rateLimit, { global: false }) })
  const statuses = [await app.inject('/a/x'), await app.inject(`/a/${'x'.repeat(150)}`)].map((each) => each.statusCode)
  expect(statuses).toEqual([200, 429])
})

test('a template that fails after load has set a status is a 500, and shows no detail', async () => {
  const files = {
    'a.ejs': '<%= secret.x %>',
    'a.ejs.js': code('definePage({ load: ({ reply }) => void reply.code(404) })'),
  }
  const { statusCode, body } = await (await siteWith(files, { options: { development: false } })).inject('/a')
  expect([statusCode, body.includes('secret')]).toEqual([500, false])
})
