// The first law: nobody gets another visitor's page, and a visitor who would see something else gets a render of their own.
import { AsyncLocalStorage } from 'node:async_hooks'
import fastifyCookie from '@fastify/cookie'
import body from '@pagewright/body'
import container, { perRequest } from '@pagewright/container'
import i18n from '@pagewright/i18n'
import { pipe } from '@pagewright/pages'
import { describe, expect, test } from 'vitest'
import { folderWith } from '../support/files.js'
import { cached, cookiesOf, createApp, get, logIn, page, statusOf } from './support.js'

const storage = new AsyncLocalStorage()
const hook = (run) => (app) => app.addHook('onRequest', async (request, reply) => void run(request, reply))
const inStorage = (read) => (app) =>
  app.addHook('onRequest', (request, _reply, done) => storage.run(read(request), done))
const withCookies = (app) => app.register(fastifyCookie)
const byHeader =
  (name, prefix = '') =>
  (_app, who) => ({ headers: { [name]: prefix + who } })
const byCookie = byHeader('cookie', 'name=')
const bySession = async (app, who) => ({ headers: await logIn(app, who) })
const byQuery = (_app, who) => ({ query: { name: who } })
const cookieName = ({ headers }) => headers.cookie?.slice(5)

/** Each way in which a visitor's name can reach a render. */
const ROUTES = {
  'the session': { as: bySession, read: (request) => request.session.get('userId'), reason: 'session' },
  'the Cookie header': { as: byCookie, read: cookieName, reason: 'cookie' },
  'the Cookie header, beside @fastify/cookie': {
    as: byCookie,
    before: withCookies,
    read: cookieName,
    reason: 'cookie',
  },
  'request.cookies': { as: byCookie, before: withCookies, read: ({ cookies }) => cookies.name, reason: 'cookie name' },
  Authorization: {
    as: byHeader('authorization'),
    read: ({ headers }) => headers.authorization,
    reason: 'header authorization',
  },
  'the raw headers': { as: byHeader('x-name'), read: ({ raw }) => raw.headers['x-name'], reason: 'header x-name' },
  'Accept-Language': {
    as: byHeader('accept-language'),
    read: ({ headers }) => headers['accept-language'],
    reason: 'header accept-language',
  },
  'a forwarded host that Fastify does not trust': {
    as: byHeader('x-forwarded-host'),
    read: ({ headers }) => headers['x-forwarded-host'],
    reason: 'header x-forwarded-host',
  },
  'an undeclared parameter': { as: byQuery, read: ({ query }) => query.name, reason: 'query name' },
  'a copy of the query': { as: byQuery, read: ({ query }) => ({ ...query }).name, reason: 'query' },
  'request.user, from a header': {
    as: byHeader('x-api-key'),
    setUp: hook((request) => (request.user = request.headers['x-api-key'])),
    read: ({ user }) => user,
    reason: 'header x-api-key',
  },
  'request.user, from a cookie before the cache': {
    as: byCookie,
    async before(app) {
      await withCookies(app)
      hook((request) => {
        if (request.cookies.name) request.user = { name: request.cookies.name }
      })(app)
    },
    read: ({ user }) => user?.name,
    reason: 'request.user',
  },
  'a decorator, from the user agent': {
    as: byHeader('user-agent', 'browser of '),
    setUp: (app) =>
      hook((request) => (request.who = request.headers['user-agent']?.split(' of ')[1]))(
        app.decorateRequest('who', null),
      ),
    read: ({ who }) => who,
    reason: 'request.who',
  },
  'reply.locals, from the session': {
    as: bySession,
    setUp: hook((request, reply) => (reply.locals.name = request.session.get('userId'))),
    read: (_request, reply) => reply.locals.name,
    reason: 'session',
  },
  'reply.locals, from the referrer': {
    as: byHeader('referer'),
    setUp: hook((request, reply) => (reply.locals.name = request.headers.referer)),
    read: (_request, reply) => reply.locals.name,
    reason: 'reply.locals',
  },
  'a service of the request': {
    as: bySession,
    before: (app) =>
      app.register(container, {
        factories: { name: perRequest((c) => ({ is: c.get('request').session.get('userId') })) },
      }),
    read: (request) => request.container.get('name').is,
    reason: 'session',
  },
  'AsyncLocalStorage, from the Cookie header': {
    as: byCookie,
    setUp: inStorage(cookieName),
    read: () => storage.getStore(),
    reason: 'cookie',
  },
  'AsyncLocalStorage, from request.cookies': {
    as: byCookie,
    before: withCookies,
    setUp: inStorage(({ cookies }) => cookies.name),
    read: () => storage.getStore(),
    reason: 'cookie name',
  },
}

describe.each(['route', 'page'])('in a %s', (kind) => {
  function start({ before, setUp, read, server }) {
    const show = (request, reply) => `Hello ${read(request, reply) ?? 'stranger'}`
    const files = {
      'pages/page.ejs': '<%= text %>',
      'pages/page.ejs.js': page(
        `cache: { maxAge: '1h' }, load: ({ request, reply }) => ({ text: request.server.probe.show(request, reply) })`,
      ),
    }
    return createApp({
      files,
      before,
      server,
      probe: { show },
      setUp(app) {
        setUp?.(app)
        app.get('/route', cached(), show)
      },
    })
  }

  test.each(Object.keys(ROUTES))('a name from %s shows only to its visitor, also if they come first', async (name) => {
    const { as, reason } = ROUTES[name]
    const app = await start(ROUTES[name])
    const visit = async (who) => get(app, `/${kind}`, undefined, who && (await as(app, who)))
    expect(await visit('ann')).toEqual(['Hello ann', reason])
    expect(await visit()).toEqual(['Hello stranger', 'hit'])
    expect(await visit('bob')).toEqual(['Hello bob', reason])
  })

  test.each([
    ['the client address', ({ ip }) => ip, 'client address'],
    ['the addresses behind a proxy', ({ ips }) => ips.at(-1), 'header x-forwarded-for', { trustProxy: true }],
    ['a copy of the headers', ({ headers }) => ({ ...headers })['x-forwarded-for'], 'headers'],
  ])('a page that shows %s is rendered for each visitor', async (_, read, reason, server) => {
    const app = await start({ read, server })
    for (const address of ['10.0.0.1', '10.0.0.2']) {
      const [text, status] = await get(app, `/${kind}`, { 'x-forwarded-for': address }, { remoteAddress: address })
      expect(text).toBe(`Hello ${address}`)
      expect([reason, 'client address']).toContain(status)
    }
  })

  test('a read that the cache cannot notice finds nothing of the visitor', async () => {
    const read = ({ raw, originalUrl }) =>
      JSON.stringify([raw.rawHeaders, raw.socket.remotePort, originalUrl, storage.getStore()])
    const app = await start({ read: (request) => read(request).replaceAll('"', '') })
    const first = await storage.run('ann', () => get(app, `/${kind}?utm_source=ann`, { cookie: 'name=ann' }))
    expect(first).toEqual([`Hello [[],null,/${kind},null]`, 'stored'])
  })

  test('a page that looks at nothing is a hit for everyone, beside @fastify/cookie too', async () => {
    const app = await start({ before: withCookies, read: () => 'all' })
    const headers = { ...(await logIn(app, 'ann')), authorization: 'Bearer ann' }
    expect(await get(app, `/${kind}`, headers)).toEqual(['Hello all', 'stored'])
    expect(await get(app, `/${kind}?utm_source=mail`, headers)).toEqual(['Hello all', 'hit'])
  })

  test('a cookie that the page does not read costs no hit', async () => {
    const app = await start({
      before: withCookies,
      read: ({ session, cookies }) => session.get('userId') ?? cookies.name,
    })
    await get(app, `/${kind}`)
    expect(await get(app, `/${kind}`, { cookie: 'analytics=1' })).toEqual(['Hello stranger', 'hit'])
  })

  test('the host and the protocol are in the key, and a forwarded one counts only from a trusted proxy', async () => {
    const read = ({ protocol, host }) => `${protocol} ${host}`
    const forwarded = { host: 'a.test', 'x-forwarded-host': 'b.test', 'x-forwarded-proto': 'https' }
    const trusting = await start({ read, server: { trustProxy: true } })
    expect(await get(trusting, `/${kind}`, forwarded)).toEqual(['Hello https b.test', 'stored'])
    expect(await get(trusting, `/${kind}`, { host: 'b.test' })).toEqual(['Hello http b.test', 'stored'])
    const direct = await start({ read })
    expect(await get(direct, `/${kind}`, forwarded)).toEqual(['Hello http a.test', 'stored'])
    expect(await get(direct, `/${kind}`, { host: 'a.test' })).toEqual(['Hello http a.test', 'hit'])
  })

  test('a response that sets a cookie is not stored, and each visitor gets a cookie of their own', async () => {
    let count = 0
    const app = await start({ read: ({ session }) => void session.set('visit', ++count) })
    const responses = await Promise.all([1, 2, 3].map(() => app.inject(`/${kind}`)))
    expect(responses.map(statusOf)).toEqual(Array(3).fill('sets a cookie'))
    expect(new Set(responses.map(cookiesOf)).size).toBe(3)
  })

  test('a hit has the caching headers of a render: private once the session was read, and no-store with a login', async () => {
    const reading = await start({ read: ({ session }) => session.get('userId') })
    await reading.inject(`/${kind}`)
    expect((await reading.inject(`/${kind}`)).headers['cache-control']).toBe('private')
    const other = await start({ read: (_request, reply) => void reply.type('text/html') })
    expect((await other.inject(`/${kind}`)).headers['cache-control']).toBeUndefined()
    const response = await other.inject({ url: `/${kind}`, headers: await logIn(other, 'ann') })
    expect([statusOf(response), response.headers['cache-control']]).toEqual(['hit', 'no-store'])
  })
})

test('a flash message shows once, to its visitor, who then gets hits again', async () => {
  const app = await createApp({
    files: { 'pages/index.ejs': `[<%= flash('notice') %>]`, 'pages/index.ejs.js': page(`cache: { maxAge: '1h' }`) },
    setUp: (app) => app.get('/save', (request) => String(request.session.flash('notice', 'Saved'))),
  })
  const saved = await app.inject({ url: '/save', headers: await logIn(app, 'ann') })
  const shown = await app.inject({ url: '/', headers: { cookie: cookiesOf(saved) } })
  expect([shown.body, statusOf(shown)]).toEqual(['[Saved]', 'flash'])
  expect(await get(app, '/')).toEqual(['[]', 'hit'])
  expect(await get(app, '/', { cookie: cookiesOf(shown) })).toEqual(['[]', 'hit'])
})

describe('locales', () => {
  const dir = () => folderWith({ 'en.json': '{ "hi": "Hello" }', 'de.json': '{ "hi": "Hallo" }' })
  const files = {
    'pages/index.ejs': `<%= t('hi') %> <%= url('index') %>`,
    'pages/index.ejs.js': page(`cache: { maxAge: '1h' }`),
  }
  const start = (options, rest) =>
    createApp({
      files,
      before: (app) => app.register(i18n, { locales: ['en', 'de'], dir: dir(), ...options }),
      ...rest,
    })

  test('each prefix has its page, whatever the browser prefers', async () => {
    const app = await start({}, { pageOptions: { localePrefix: true } })
    for (const status of ['stored', 'hit']) {
      expect(await get(app, '/de', { 'accept-language': 'en' })).toEqual(['Hallo /de', status])
      expect(await get(app, '/', { 'accept-language': 'de' })).toEqual(['Hello /', status])
    }
    const { headers } = await app.inject('/de')
    expect([headers['content-language'], headers.vary]).toEqual(['de', undefined])
  })

  test('without a prefix, the key has the locale and not the header', async () => {
    const app = await start()
    expect(await get(app, '/', { 'accept-language': 'de-CH, en;q=0.5' })).toEqual(['Hallo /', 'stored'])
    expect(await get(app, '/', { 'accept-language': 'fr, de;q=0.9' })).toEqual(['Hallo /', 'hit'])
    expect(await get(app, '/')).toEqual(['Hello /', 'stored'])
    expect((await app.inject('/')).headers.vary).toBe('Accept-Language')
  })

  test('a locale that a hook takes from an undeclared parameter is that of the stored page', async () => {
    const app = await start({}, { setUp: hook((request) => (request.locale = request.query.lang ?? 'en')) })
    expect(await get(app, '/?lang=de')).toEqual(['Hallo /', 'stored'])
    expect(await get(app, '/')).toEqual(['Hello /', 'stored'])
    expect(await get(app, '/?lang=de')).toEqual(['Hallo /', 'hit'])
  })
})

describe('guards', () => {
  const files = (middleware) => ({
    'pages/_middleware.js': `export default ${middleware}`,
    'pages/page.ejs': '<%= title %>',
    'pages/page.ejs.js': page(`cache: { maxAge: '1h' }, load: () => ({ title: 'Open' })`),
    'pages/config.ejs': 'Open',
    'pages/config.ejs.js': page(`route: { config: { cache: { maxAge: '1h' } } }`),
  })

  test.each(['/hook', '/pipe', '/page', '/config'])(
    'the guard of %s runs on every hit, and before a 304',
    async (url) => {
      const probe = { isClosed: false }
      const guard = (_request, reply, next) => (probe.isClosed ? reply.code(403).send('Closed') : next())
      const app = await createApp({
        files: files('(request, reply, next) => request.server.probe.guard(request, reply, next)'),
        probe: Object.assign(probe, { guard }),
        setUp(app) {
          app.get('/hook', { ...cached(), preHandler: (...args) => void guard(...args) }, () => 'Open')
          app.get(
            '/pipe',
            cached(),
            pipe(guard, () => 'Open'),
          )
        },
      })
      const { etag } = (await app.inject(url)).headers
      expect(await get(app, url)).toEqual(['Open', 'hit'])
      probe.isClosed = true
      expect(await get(app, url, { 'if-none-match': etag })).toEqual(['Closed', undefined])
    },
  )

  test('a guard by address turns one visitor away, and the others get the hit', async () => {
    const app = await createApp({
      files: files(`(request, reply, next) => request.ip === '10.0.0.1' ? reply.code(403).send('No') : next()`),
    })
    await get(app, '/page')
    expect(await get(app, '/page', {}, { remoteAddress: '10.0.0.1' })).toEqual(['No', undefined])
    expect(await get(app, '/page', {}, { remoteAddress: '10.0.0.2' })).toEqual(['Open', 'hit'])
  })

  test('what only the server itself may see is not stored', async () => {
    const app = await createApp({
      files: files(`(request, reply, next) => request.ip === '127.0.0.1' ? next() : reply.code(403).send('No')`),
    })
    expect(await get(app, '/page')).toEqual(['Open', 'guard'])
  })

  test('a page behind a login is rendered for each user', async () => {
    const app = await createApp({
      files: files(`(request, reply, next) => request.session.has('userId') ? next() : reply.redirect('/login')`),
    })
    expect(await get(app, '/page', await logIn(app, 'ann'))).toEqual(['Open', 'guard'])
    expect((await app.inject('/page')).statusCode).toBe(302)
  })

  test('middleware can refuse a hit after next()', async () => {
    const probe = {}
    const app = await createApp({
      probe,
      files: files(
        `async (request, reply, next) => { const data = await next(); return request.server.probe.isClosed ? new Response('No', { status: 403 }) : data }`,
      ),
    })
    await get(app, '/page')
    probe.isClosed = true
    expect(await get(app, '/page')).toEqual(['No', undefined])
  })

  test('what middleware adds to the data is in the stored page, unless it is of the visitor', async () => {
    const app = await createApp({
      files: files(
        `async (request, reply, next) => ({ ...(await next()), title: request.session.get('userId') ?? 'Guest' })`,
      ),
    })
    expect(await get(app, '/page', await logIn(app, 'ann'))).toEqual(['ann', 'session'])
    expect(await get(app, '/page')).toEqual(['Guest', 'hit'])
  })

  test("middleware that needs the page's data gets a render", async () => {
    const app = await createApp({
      files: files('async (request, reply, next) => ({ title: (await next()).title.toUpperCase() })'),
    })
    for (const _ of [1, 2]) expect(await get(app, '/page')).toEqual(['OPEN', 'middleware'])
  })
})

test('a rewrite or a constraint that depends on the visitor gives nobody the wrong page', async () => {
  const app = await createApp({
    server: {
      rewriteUrl: ({ url, headers }) =>
        url === '/offer' ? `/offer/${headers['user-agent'] === 'beta' ? 'b' : 'a'}` : url,
    },
    setUp(app) {
      app.get('/offer/:variant', cached(), ({ params }) => params.variant)
      app.get('/api', cached(), () => 'plain')
      app.get('/api', { ...cached(), constraints: { version: '2.0.0' } }, () => 'second')
    },
  })
  expect(await get(app, '/offer', { 'user-agent': 'beta' })).toEqual(['b', 'route'])
  expect(await get(app, '/offer')).toEqual(['a', 'stored'])
  expect(await get(app, '/api')).toEqual(['plain', 'stored'])
  expect(await get(app, '/api', { 'accept-version': '2.x' })).toEqual(['second', 'route'])
})

test('a cookie that a hook reads counts, also if @fastify/cookie is registered after the cache', async () => {
  const app = await createApp({
    async setUp(app) {
      await app.register(fastifyCookie)
      app.addHook('preHandler', async (request) => {
        const { name } = request.cookies
        request.getName = () => name ?? 'guest'
      })
      app.get('/name', cached(), async (request) => request.getName())
    },
  })
  await app.inject('/name')
  expect((await app.inject({ url: '/name', headers: { cookie: 'name=ada' } })).body).toBe('ada')
  expect((await app.inject({ url: '/name', headers: { cookie: 'other=1' } })).headers['cache-status']).toBe(
    'Pagewright; hit',
  )
})

test('a session that only carried a flash message is a guest’s again once that is shown', async () => {
  const app = await createApp({
    setUp(app) {
      app.get('/bye', async ({ session }) => session.flash('notice', 'Bye') ?? 'ok')
      app.get('/show', async ({ session }) => session.flash('notice'))
      app.get('/name', cached(), async ({ session }) => session.get('userId') ?? 'guest')
    },
  })
  const cookie = cookiesOf(await app.inject('/bye'))
  const shown = await app.inject({ url: '/show', headers: { cookie } })
  await app.inject('/name')
  const answer = await app.inject({ url: '/name', headers: { cookie: cookiesOf(shown) || cookie } })
  expect([shown.body, answer.headers['cache-status']]).toEqual(['["Bye"]', 'Pagewright; hit'])
})

test('a partial is not stored if its function reads a session that it has in a variable', async () => {
  const app = await createApp({
    files: {
      'pages/a.ejs': "<%= cached('_name', { name: getName }, { maxAge: '1h' }) %>",
      'pages/_name.ejs': '<%= name %>',
      'pages/a.ejs.js': page("load: ({ request: { session } }) => ({ getName: () => session.get('userId') })"),
    },
  })
  for (const name of ['ada', 'bea'])
    expect((await app.inject({ url: '/a', headers: await logIn(app, name) })).body).toBe(name)
})

test('a live form on a cached page has the URL of its visitor', async () => {
  const app = await createApp({
    before: (app) => app.register(body),
    files: {
      'pages/a.ejs': '<form method="post"><%= form.live() %></form>',
      'pages/a.ejs.js': page("cache: { maxAge: '1h' }, actions: { default: action(() => {}) }"),
    },
  })
  for (const url of ['/a', '/a?ref=x']) expect((await app.inject(url)).body).toContain(`data-pagewright-live="${url}"`)
})
