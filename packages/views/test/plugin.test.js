import helmet from '@fastify/helmet'
import Fastify from 'fastify'
import { describe, expect, test } from 'vitest'
import views, { perRender, viewModel } from '../src/index.ts'
import { appWith, folderWith, later } from './support.js'

const files = {
  'sync.ejs': 'sync <%= locals.x %>',
  'slow.ejs': '<% await new Promise((done) => setTimeout(done, 10)) %>slow',
  'broken.ejs': '\n<%= null.x %>',
  'slow-broken.ejs': '<% await new Promise((done) => setTimeout(done, 10)) %>\n<%= null.x %>',
  'frame.ejs': '[<%- body %>]',
}

test('reply.view sends HTML, and keeps a status and a type that were set', async () => {
  const app = await appWith(files, { layout: 'frame' })
  app.get('/', (_, reply) => reply.view('sync', { x: 'é' }))
  app.get('/xml', (_, reply) =>
    reply
      .code(201)
      .type('text/xml')
      .view(viewModel('sync', { x: 1 }).terminal()),
  )
  const [html, xml] = [await app.inject('/'), await app.inject('/xml')]
  expect([html.body, html.headers['content-type']]).toEqual(['[sync é]', 'text/html; charset=utf-8'])
  expect([xml.statusCode, xml.body, xml.headers['content-type']]).toEqual([201, 'sync 1', 'text/xml'])
})

test('app.view gives a string, and has the methods of a renderer', async () => {
  const app = await appWith(files, { layout: 'frame' })
  app.view.addFolder('mail', folderWith({ 'hi.ejs': '<%= request %>hi' }))
  expect(await app.view('mail::hi', {}, { layout: false })).toBe('hi')
  expect(app.view.renderSync('sync')).toBe('[sync ]')
  await expect(app.view('nope')).rejects.toThrow('There is no template named "nope"')
})

describe('one complete response over a real socket', () => {
  const handlers = {
    'async, not returned': (name) => async (_, reply) => void reply.view(name),
    'async, not returned, still busy': (name) => async (_, reply) => {
      reply.view(name)
      await later(0, 3)
    },
    'async, returned': (name) => async (_, reply) => reply.view(name),
    'async, awaited': (name) => async (_, reply) => void (await reply.view(name)),
    'sync, not returned': (name) => (_, reply) => void reply.view(name),
    'from a timer': (name) => (_, reply) => void setTimeout(() => reply.view(name), 1),
    viewAsync: (name) => (_, reply) => reply.viewAsync(name),
  }

  test.each(Object.keys(handlers).flatMap((kind) => [false, true].map((slowHooks) => [kind, slowHooks])))(
    '%s (slow hooks: %s)',
    async (kind, slowHooks) => {
      const app = await appWith(files)
      let sends = 0
      app.addHook('onSend', (_request, _reply, payload, done) => {
        sends++
        if (slowHooks) setTimeout(done, 10, null, payload)
        else done()
      })
      app.setErrorHandler(async (error, _, reply) => {
        if (slowHooks) await later(0, 10)
        return reply.code(500).send(`line ${error.line}`)
      })
      const expected = { sync: '200 sync ', slow: '200 slow', broken: '500 line 2', 'slow-broken': '500 line 2' }
      for (const name of Object.keys(expected)) app.get(`/${name}`, handlers[kind](name))
      const origin = await app.listen({ host: '127.0.0.1', port: 0 })

      for (const [name, answer] of Object.entries(expected)) {
        sends = 0
        const response = await fetch(`${origin}/${name}`)
        expect([`${response.status} ${await response.text()}`, sends], name).toEqual([answer, 1])
      }
    },
  )

  test('an error handler may answer with no body', async () => {
    const app = await appWith(files)
    app.setErrorHandler(async (_error, _request, reply) => void reply.code(503))
    app.get('/', (_, reply) => reply.view('broken'))
    expect((await app.inject('/')).statusCode).toBe(503)
  })
})

test('data beats reply.locals, which beats defaultContext and belongs to one request', async () => {
  const templates = { 'page.ejs': '<%= a %><%= b %><%= c %><%= partial("part") %>', 'part.ejs': '<%= b %><%= c %>' }
  const app = await appWith(templates, { defaultContext: { a: 'D', b: 'D', c: 'D' } })
  app.get('/', (request, reply) => {
    if (request.query.set) Object.assign(reply.locals, { b: 'L', c: 'L' })
    return reply.view('page', { c: 'X' })
  })
  expect((await app.inject('/?set=1')).body).toBe('DLXLL')
  expect((await app.inject('/')).body).toBe('DDXDD')
})

test('helpers reach the request, its locale and its container', async () => {
  const app = await appWith(
    { 'page.ejs': '<%= request?.url %> <%= agent() %> <%= number(1.5) %> <%= who.name %>' },
    {
      locale: (request) => request.query.lang,
      helpers: {
        agent: perRender(
          ({ request }) =>
            () =>
              request.method,
        ),
        who: { service: 'who' },
      },
    },
  )
  app.decorate('container', new Map([['who', { name: 'app' }]]))
  app.get('/', (request, reply) => {
    if (request.query.lang) request.container = new Map([['who', { name: 'request' }]])
    return reply.view('page')
  })
  expect((await app.inject('/')).body).toBe('/ GET 1.5 app')
  expect((await app.inject('/?lang=de')).body).toBe('/?lang=de GET 1,5 request')
})

test('the nonce is the one that @fastify/helmet puts in the policy', async () => {
  const app = await appWith({ 'page.ejs': '<%= headScript("/a.js") %>' })
  await app.register(helmet, { enableCSPNonces: true })
  app.get('/', (_, reply) => reply.view('page', { cspNonce: 'from data' }))
  const { headers, body } = await app.inject('/')
  const [, nonce] = /script-src [^;]*'nonce-([^']+)'/.exec(headers['content-security-policy'])
  expect(body).toBe(`<script src="/a.js" nonce="${nonce}"></script>`)
})

test('it registers twice under different names', async () => {
  const app = await appWith({ 'a.ejs': 'web' })
  await app.register(views, { dir: folderWith({ 'a.ejs': 'mail' }), propertyName: 'mail' })
  expect([await app.view('a'), await app.mail('a')]).toEqual(['web', 'mail'])
})

describe('at boot', () => {
  const boot = (options) => Fastify().register(views, options).ready()

  test('a syntax error stops the app when the cache is on, and waits when it is off', async () => {
    const dir = folderWith({ 'deep/bad.ejs': '\n<% if (a { %>', '.backup.ejs': '<%', 'notes.txt': '<%' })
    await expect(boot({ dir, cache: true })).rejects.toThrow(/bad\.ejs:2/)
    await expect(boot({ dir, cache: false })).resolves.toBeDefined()
  })

  test.each([
    [{ dir: 'missing' }, 'does not exist'],
    [{ layout: 'missing' }, 'There is no template named "missing"'],
    [{ helpers: { a: { service: 'a' } } }, 'there is no container'],
    [{ engine: { pug: {} } }, 'Give pug an adapter'],
  ])('%j stops the app', async (options, message) => {
    await expect(boot(options)).rejects.toThrow(message)
  })
})
