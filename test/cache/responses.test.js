import { Readable } from 'node:stream'
import compress from '@fastify/compress'
import helmet from '@fastify/helmet'
import body from '@pagewright/body'
import drafts from '@pagewright/drafts'
import { createClient } from '@pagewright/testing'
import { describe, expect, test, vi } from 'vitest'
import { z } from 'zod'
import {
  cached,
  createApp,
  createGate,
  decode,
  FILLER,
  get,
  logIn,
  page,
  secret,
  statusOf,
  useClock,
} from './support.js'

const route = (handler, options, rest) =>
  createApp({ ...rest, setUp: (app) => app.get('/', { ...cached(), ...options }, handler) })
const HOUR = `cache: { maxAge: '1h' }`

describe('what a route sends', () => {
  const schema = { response: { 200: { type: 'object', properties: { name: { type: 'string' } } } } }
  test.each([
    ['text', () => 'Grüße'],
    ['nothing', (_request, reply) => void reply.send()],
    ['bytes', () => new Uint8Array([65, 66])],
    ['JSON', async () => ({ name: 'a' })],
    ['null', async () => null],
    ['JSON without what its schema leaves out', () => ({ name: 'a', hash: 'b' }), { schema }],
    ['JSON after its hooks', () => ({ a: 1 }), { preSerialization: async (_request, _reply, data) => ({ data }) }],
    ['JSON of another type', (_request, reply) => reply.type('application/ld+json').send({ a: 1 })],
    ['the result of its own serializer', (_request, reply) => reply.type('text/csv').serializer(String).send([1, 2])],
    ['a Response', () => new Response('<a/>', { headers: { 'content-type': 'application/xml', 'x-own': '1' } })],
    [
      'later, from a callback',
      (_request, reply) => void setTimeout(() => reply.header('x-own', ['1', '2']).send('late'), 5),
    ],
    [
      'text that an onSend hook changes',
      () => FILLER,
      { onSend: async (_request, _reply, text) => `${text.toUpperCase()}!` },
    ],
  ])('a hit is the same as a render: %s', async (_, handler, options) => {
    const app = await createApp({
      setUp: (app) => app.get('/', { ...cached(), ...options }, handler).get('/plain', { ...options }, handler),
    })
    const describeResponse = ({ body, statusCode, headers }) => [
      body,
      statusCode,
      headers['content-type'],
      headers['x-own'],
    ]
    const expected = describeResponse(await app.inject('/plain'))
    for (const status of ['stored', 'hit']) {
      const response = await app.inject('/')
      expect([statusOf(response), ...describeResponse(response)]).toEqual([status, ...expected])
    }
  })

  test.each([
    ['stream', () => Readable.from(['a'])],
    ['stream', (_request, reply) => void reply.hijack().raw.end('a')],
    ['stream', () => new Response('a', { headers: { 'content-type': 'text/event-stream' } })],
    ['sets a cookie', (_request, reply) => void setTimeout(() => reply.header('set-cookie', 'a=1').send('a'), 5)],
    ['no-store', (_request, reply) => reply.header('cache-control', 'no-store').send('a')],
    ['status 202', (_request, reply) => reply.code(202).send('a')],
  ])('is passed over, with the reason %s', async (reason, handler) => {
    const app = await route(handler)
    for (const _ of [1, 2]) {
      const [text, status] = await get(app, '/')
      expect([text, status ?? 'stream']).toEqual(['a', reason])
    }
  })

  test("the hooks' headers are those of this request", async () => {
    let count = 0
    const app = await route(() => 'a', { onRequest: async (_request, reply) => void reply.header('x-count', ++count) })
    await app.inject('/')
    expect((await app.inject('/')).headers['x-count']).toBe(String(count))
  })

  test('a post to a cached URL runs its handler', async () => {
    let count = 0
    const app = await createApp({ setUp: (app) => app.all('/', cached(), () => String(++count)) })
    await app.inject('/')
    expect(await get(app, '/', {}, { method: 'POST' })).toEqual(['2', undefined])
    expect(await get(app, '/')).toEqual(['1', 'hit'])
  })
})

describe('errors', () => {
  test('those who wait share one failed render, each with their own error page, and the next request tries again', async () => {
    const gate = createGate()
    const probe = { load: vi.fn(async () => gate.pass()?.then(() => Promise.reject(new Error('Down')))) }
    const files = {
      'pages/index.ejs': 'Fine',
      'pages/index.ejs.js': page(`${HOUR}, load: ({ request }) => request.server.probe.load()`),
      'pages/500.ejs': `Sorry, <%= request.session.get('userId') %>`,
    }
    const app = await createApp({ files, probe, pageOptions: { development: false } })
    const visitors = [await logIn(app, 'ann'), await logIn(app, 'bob')]
    const both = Promise.all(visitors.map((headers) => get(app, '/', { ...headers, accept: 'text/html' })))
    await gate.waitFor(1)
    gate.open()
    expect(await both).toEqual([
      ['Sorry, ann', 'status 500'],
      ['Sorry, bob', 'status 500'],
    ])
    expect(probe.load).toHaveBeenCalledOnce()
    expect(await get(app, '/')).toEqual(['Fine', 'stored'])
  })

  test.each([
    ['text', 'Down'],
    ['an object', { statusCode: 418, message: 'Tea' }],
    ['an error with headers', Object.assign(new Error('Busy'), { statusCode: 503, headers: { 'retry-after': '5' } })],
  ])('a handler or its tags that throw %s give the answer that they give without the cache', async (_, thrown) => {
    const fail = () => Promise.reject(thrown)
    function tags() {
      throw thrown
    }
    const app = await createApp({
      setUp: (app) =>
        app
          .get('/plain', fail)
          .get('/', cached(), fail)
          .get('/tags', cached({ maxAge: '1h', tags }), () => 'Fine'),
    })
    const read = (url) =>
      app.inject(url).then(({ statusCode, body, headers }) => [statusCode, body, headers['retry-after']])
    for (const url of ['/', '/', '/tags']) expect(await read(url)).toEqual(await read('/plain'))
  })

  test('neither a 404 nor a redirect is stored', async () => {
    const probe = { step: 0 }
    const load = `({ request }) => [notFound, () => redirect('/new'), () => ({})][request.server.probe.step++]()`
    const app = await createApp({
      files: { 'pages/index.ejs': 'Here', 'pages/index.ejs.js': page(`${HOUR}, load: ${load}`) },
      probe,
    })
    expect((await app.inject('/')).statusCode).toBe(404)
    expect((await app.inject('/')).headers.location).toBe('/new')
    expect(await get(app, '/')).toEqual(['Here', 'stored'])
  })

  test('what is not found for nobody may be there for a user', async () => {
    const load = `({ request }) => (request.session.has('userId') ? {} : notFound())`
    const app = await createApp({
      files: { 'pages/index.ejs': 'Draft', 'pages/index.ejs.js': page(`${HOUR}, load: ${load}`) },
    })
    expect(await get(app, '/', await logIn(app, 'ann'))).toEqual(['Draft', 'session'])
    expect((await app.inject('/')).statusCode).toBe(404)
  })
})

describe('the query', () => {
  const show = ({ query, url }) => `${query.page} ${url}`
  test.each([
    ['JSON Schema', { type: 'object', properties: { page: { type: 'integer' } } }],
    ['a shared schema', { $ref: 'paging#' }],
    ['Zod', z.object({ page: z.coerce.number().optional() })],
  ])("a route's key has what it declares with %s", async (name, querystring) => {
    const validatorCompiler =
      name === 'Zod'
        ? ({ schema }) =>
            (value) => ({ value: schema.parse({ ...value }) })
        : undefined
    const before = (app) => app.addSchema({ $id: 'paging', type: 'object', properties: { page: { type: 'integer' } } })
    const app = await route(show, { schema: { querystring }, validatorCompiler }, { before })
    expect(await get(app, '/?utm_source=a&page=2')).toEqual(['2 /?page=2', 'stored'])
    expect(await get(app, '/?page=2&fbclid=b')).toEqual(['2 /?page=2', 'hit'])
    expect(await get(app, '/?p%61ge=3')).toEqual(['3 /?p%61ge=3', 'stored'])
    expect(await get(app, '/')).toEqual(['undefined /', 'stored'])
  })

  test("a page's key has what it and its layouts declare, and its tags get the checked values", async () => {
    const files = {
      'pages/_layout.ejs': '<%= theme %> <%- body %>',
      'pages/_layout.ejs.js': page(
        'query: z.object({ theme: z.string().default("light") }), load: ({ query }) => query',
      ),
      'pages/list.ejs': '<%= page %> <%= request.originalUrl %>',
      'pages/list.ejs.js':
        page(`params: { id: 'int' }, query: z.object({ page: z.int().default(1) }), load: ({ query }) => query,
        cache: { maxAge: '1h', tags: ({ params, query }) => ['list:' + (params.id + query.page)] }`),
    }
    const app = await createApp({ files })
    expect(await get(app, '/list/7?page=2&utm_source=a&theme=dark')).toEqual([
      'dark 2 /list/7?page=2&amp;theme=dark',
      'stored',
    ])
    expect((await get(app, '/list/7?page=2&theme=dark&x=1'))[1]).toBe('hit')
    expect(await get(app, '/list/7?x=1')).toEqual(['light 1 /list/7', 'stored'])
    expect((await app.inject('/list/7?page=x')).statusCode).toBe(400)
    await app.cache.invalidate('list:9')
    expect((await get(app, '/list/7?page=2&theme=dark'))[1]).toBe('stored')
    expect((await get(app, '/list/7'))[1]).toBe('hit')
  })
})

describe.each([
  ['alone', {}],
  ['after @fastify/compress', { before: (app) => app.register(compress) }],
  ['before @fastify/compress', { setUp: (app) => app.register(compress) }],
])('encodings and validators, %s', (_, options) => {
  const start = () => createApp({ ...options, files: { 'pages/index.ejs': FILLER, 'pages/index.ejs.js': page(HOUR) } })

  test.each([
    ['gzip, deflate, br, zstd', 'br'],
    ['gzip', 'gzip'],
    ['br;q=0.5, GZIP', 'gzip'],
    ['br;q=0, *', 'gzip'],
    ['deflate', undefined],
    ['identity', undefined],
  ])('%s gets %s, and HEAD the same headers', async (accepted, encoding) => {
    const app = await start()
    const headers = { 'accept-encoding': accepted }
    const head = await app.inject({ url: '/', headers, method: 'HEAD' })
    const response = await app.inject({ url: '/', headers })
    expect(decode(response.rawPayload, encoding)).toBe(FILLER)
    expect([head.body, statusOf(head), statusOf(response)]).toEqual(['', 'stored', 'hit'])
    const { etag } = response.headers
    for (const each of [head, response]) {
      expect(each.headers).toMatchObject({
        etag,
        vary: 'Accept-Encoding',
        'content-length': String(response.rawPayload.length),
      })
      expect(each.headers['content-encoding']).toBe(encoding)
    }
  })

  test('a known ETag gets 304, in any encoding', async () => {
    const app = await start()
    const { etag } = (await app.inject('/')).headers
    for (const known of [etag, `"other", ${etag.slice(2)}`]) {
      const response = await app.inject({ url: '/', headers: { 'if-none-match': known, 'accept-encoding': 'br' } })
      expect([response.statusCode, response.body, response.headers.etag]).toEqual([304, '', etag])
    }
    expect((await app.inject({ url: '/', headers: { 'if-none-match': '"other"' } })).statusCode).toBe(200)
  })
})

test('a hit is sent once beside an onSend hook that waits', async () => {
  const onSend = vi.fn(() => new Promise((resolve) => setTimeout(resolve, 2)))
  const app = await createApp({
    files: { 'pages/page.ejs': 'a', 'pages/page.ejs.js': page(HOUR) },
    setUp: (app) => app.addHook('onSend', onSend).get('/route', cached(), async () => 'a'),
  })
  for (const status of ['stored', 'hit'])
    for (const url of ['/page', '/route']) expect(await get(app, url)).toEqual(['a', status])
  // Two of them are for nobody.
  expect(onSend).toHaveBeenCalledTimes(6)
})

test('a body that a hook changes for each request gets no ETag of the stored one', async () => {
  let count = 0
  const app = await route(() => FILLER, { onSend: async (_request, _reply, text) => text + ++count })
  const response = await app.inject({ url: '/', headers: { 'if-none-match': '*', 'accept-encoding': 'br' } })
  expect([response.body, response.headers.etag]).toEqual([FILLER + count, undefined])
})

describe.each(['string', 'bytes'])('nonces, with the output %s', (output) => {
  const template = `<script nonce="<%= nonce %>"></script>ü${FILLER}<%= headStyle('a{}') %><script nonce="<%= nonce %>"></script>`
  const start = (before, nonce = 'reply.cspNonce.script') =>
    createApp({
      before,
      viewOptions: { output },
      files: {
        'pages/index.ejs': template,
        'pages/index.ejs.js': page(`${HOUR}, load: ({ reply }) => ({ nonce: ${nonce} })`),
      },
    })

  test.each(['identity', 'gzip', 'br, gzip'])(
    "each hit has the nonces of helmet's policy, with %s",
    async (accepted) => {
      const app = await start((app) => app.register(compress).register(helmet, { enableCSPNonces: true }))
      const seen = new Set()
      for (const status of ['stored', 'hit', 'hit']) {
        const response = await app.inject({ url: '/', headers: { 'accept-encoding': accepted, 'if-none-match': '*' } })
        const { 'content-security-policy': policy, 'content-encoding': encoding, etag } = response.headers
        const [script, style] = policy.match(/(?<='nonce-)\w+/g)
        const html = decode(response.rawPayload, encoding)
        expect(html.match(/(?<=nonce=")\w+/g)).toEqual([script, style, script])
        expect(html).toContain(`ü${FILLER}`)
        expect([statusOf(response), encoding, etag]).toEqual([
          status,
          accepted === 'identity' ? undefined : 'gzip',
          undefined,
        ])
        seen.add(script)
      }
      expect(seen.size).toBe(3)
    },
  )

  test("so has a nonce of the app's own hook", async () => {
    const before = (app) =>
      app.addHook('preHandler', async (_request, reply) => {
        reply.locals.own = crypto.randomUUID()
        reply.header('content-security-policy', `script-src 'nonce-${reply.locals.own}'`)
      })
    const app = await start(before, 'reply.locals.own')
    await app.inject('/')
    const response = await app.inject('/')
    expect(statusOf(response)).toBe('hit')
    expect(response.headers['content-security-policy']).toContain(/nonce="(.+?)"/.exec(response.body)[1])
  })

  test('a page that makes its nonce itself is not stored', async () => {
    const nonce = `((n) => (reply.header('content-security-policy', "script-src 'nonce-" + n + "'"), n))(crypto.randomUUID())`
    const app = await start(undefined, nonce)
    const [first, second] = [await get(app, '/'), await get(app, '/')]
    expect([first[1], second[1], first[0] === second[0]]).toEqual(['nonce', 'nonce', false])
  })
})

describe('forms with drafts', () => {
  async function start() {
    const probe = { saved: [], fails: false }
    const files = {
      'pages/index.ejs': `<form <%= form.attrs() %>><%= form.hidden() %><%= form.field('text') %><button>Send</button><%= form.live() %></form>${FILLER}`,
      'pages/index.ejs.js':
        page(`${HOUR}, load: ({ reply }) => void reply.header('cache-control', 'public, max-age=60'),
        actions: { default: action(z.object({ text: z.string() }), ({ data, request: { server: { probe } } }) => {
          if (probe.fails) throw new Error('Down')
          probe.saved.push(data.text)
        }) }`),
    }
    return {
      probe,
      app: await createApp({ files, probe, before: (app) => app.register(body).register(drafts, { secret }) }),
    }
  }

  test('each hit has a new token, also compressed, and is private', async () => {
    const { app } = await start()
    const tokens = new Set()
    for (const [status, encoding] of [
      ['stored', 'gzip'],
      ['hit', 'gzip'],
      ['hit', 'identity'],
    ]) {
      const response = await app.inject({ url: '/', headers: { 'accept-encoding': encoding } })
      tokens.add(/name="_token" value="(1\..+?)"/.exec(decode(response.rawPayload, encoding))[1])
      expect([statusOf(response), response.headers['cache-control'], response.headers.etag]).toEqual([
        status,
        'private, no-cache',
        undefined,
      ])
    }
    expect(tokens.size).toBe(3)
  })

  test('two visitors who post the same from one stored page both count, and a double click once', async () => {
    const { app, probe } = await start()
    const [first, second] = [await createClient(app).get('/'), await createClient(app).get('/')]
    for (const each of [first, first, second]) await each.submit({ text: 'Hello' })
    expect(probe.saved).toEqual(['Hello', 'Hello'])
  })

  test('a visitor with a draft sees it, and nobody else does', async () => {
    const { app, probe } = await start()
    const client = createClient(app)
    probe.fails = true
    await (await client.get('/')).submit({ text: 'Unfinished' })
    expect((await client.get('/')).formData().get('text')).toBe('Unfinished')
    const [html, status] = await get(app, '/', { host: 'localhost', cookie: 'other=1' })
    expect([html.includes('Unfinished'), status]).toEqual([false, 'hit'])
  })

  test('a live form names its user, so a user gets a render of their own', async () => {
    const { app } = await start()
    const [html, status] = await get(app, '/', await logIn(app, 'ann'))
    expect([html.includes('data-user'), status]).toEqual([true, 'login'])
    expect((await get(app, '/'))[0]).not.toContain('data-user')
  })
})

describe('defer()', () => {
  const files = {
    'templates/slow.ejs': '<b><%= value %></b>',
    'pages/index.ejs': `<%= defer('slow', { value }, 'Loading') %>`,
    'pages/index.ejs.js': page(`${HOUR}, load: ({ request }) => ({ value: request.server.probe.load() })`),
  }

  test('the stored page has its parts in place', async () => {
    const app = await createApp({ files, probe: { load: async () => 'Done' } })
    for (const status of ['stored', 'hit'])
      expect(await get(app, '/', { accept: 'text/html' })).toEqual(['<b>Done</b>', status])
  })

  test('a page with a failed part is not stored', async () => {
    const load = vi
      .fn()
      .mockImplementationOnce(() => Promise.reject(new Error('Down')))
      .mockResolvedValue('Done')
    const app = await createApp({ files, probe: { load } })
    expect(await get(app, '/')).toEqual([expect.stringContaining('could not be loaded'), 'no-store'])
    expect(await get(app, '/')).toEqual(['<b>Done</b>', 'stored'])
  })
})

test('a fragment for htmx and the whole page are stored apart', async () => {
  const app = await createApp({
    files: { 'templates/list.ejs': `<h1>List</h1><% fragment('rows') %>rows<% stop() %>` },
    setUp: (app) =>
      app.get('/', cached(), ({ headers }, reply) =>
        reply.view('list', {}, headers['hx-request'] ? { fragment: 'rows' } : {}),
      ),
  })
  for (const status of ['stored', 'hit']) {
    expect(await get(app, '/', { 'hx-request': 'true', 'hx-target': 'rows' })).toEqual(['rows', status])
    expect(await get(app, '/')).toEqual(['<h1>List</h1>rows', status])
  }
})

test("an endpoint's JSON is stored, and its events are not", async () => {
  const files = {
    'pages/data.ejs.js': page(`${HOUR}, load: () => json({ at: Math.random() })`),
    'pages/events.ejs.js': page(`${HOUR}, load: () => sse(async function* () { yield { data: 'a' } })`),
  }
  const app = await createApp({ files })
  const [text] = await get(app, '/data')
  expect(await get(app, '/data')).toEqual([text, 'hit'])
  expect(await get(app, '/events')).toEqual([expect.stringContaining('data: a'), 'stream'])
})

test('a cached route that was added before the plugin logs one warning, and later routes log none', async () => {
  const lines = []
  const app = await createApp({
    server: { logger: { level: 'warn', stream: { write: (line) => lines.push(JSON.parse(line).msg) } } },
    before: (app) => void app.get('/early/:id', cached(), () => 'early').get('/plain', () => 'plain'),
    setUp: (app) => app.register(async (inner) => void inner.get('/', cached(), () => 'late'), { prefix: '/late' }),
  })
  for (const url of ['/early/1', '/early/2', '/plain', '/late', '/late/', '/none']) await app.inject(url)
  expect(lines).toEqual([expect.stringContaining('The route /early/:id is not cached')])
})

test('a stored page with a password field stays out of the back/forward cache', async () => {
  const app = await createApp({
    before: (app) => app.register(body).register(drafts, { secret }),
    files: {
      'pages/index.ejs': "<form><%= form.hidden() %><%= form.field('password') %></form>",
      'pages/index.ejs.js': page(
        "cache: { maxAge: '1h' }, actions: { default: action(z.object({ password: z.string() }), () => {}) }",
      ),
    },
  })
  const responses = [...(await Promise.all([app.inject('/'), app.inject('/')])), await app.inject('/')]
  expect(responses.map(statusOf)).toEqual(['stored', 'stored', 'hit'])
  for (const { headers } of responses) expect(headers['cache-control']).toContain('no-store')
  expect(new Set(responses.map((response) => response.body)).size).toBe(3)
})

test('a visitor whose login has expired gets a live form of their own, which keeps their text', async () => {
  const app = await createApp({
    before: (app) => app.register(body),
    files: {
      'pages/index.ejs': '<form><%= form.live() %></form>',
      'pages/index.ejs.js': page("cache: { maxAge: '1h' }, actions: { default: action(z.object({}), () => {}) }"),
    },
  })
  const ann = await logIn(app, 'ann')
  useClock()
  vi.setSystemTime(Date.now() + 400 * 86_400_000)
  expect(await get(app, '/')).toEqual([expect.not.stringContaining('data-lapsed'), 'stored'])
  expect(await get(app, '/', ann)).toEqual([expect.stringContaining('data-lapsed'), 'login'])
})
