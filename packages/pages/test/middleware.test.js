import { symlinkSync } from 'node:fs'
import formbody from '@fastify/formbody'
import container, { perRequest } from '@pagewright/container'
import pages, { pipe, redirect } from '@pagewright/pages'
import Fastify from 'fastify'
import { describe, expect, test } from 'vitest'
import { answers, code, rawAnswers, siteWith } from './support.js'

/** Middleware that wraps the text of the result in its label. */
const wrap = (label) => async (_request, _reply, next) => ({ text: `${label}(${(await next()).text})` })
const wrapIn = (label) => code(`(${wrap})('${label}')`)
const page = { 'a.ejs': '<%= text %>', 'a.ejs.js': code("{ text: 'page' }") }

describe('on pages', () => {
  test('runs as an onion: the option, the folders from the outside in, the page', async () => {
    const app = await siteWith(
      {
        '_middleware.ts': wrapIn('root'),
        'admin/_middleware.js': code(`['one', 'two'].map(${wrap})`),
        '../mounted/_middleware.mjs': wrapIn('mounted'),
        '../mounted/deep/_middleware.js': wrapIn('deep'),
        '../mounted/deep/a.ejs': '<%= text %>',
        '../mounted/deep/a.ejs.js': code(
          `definePage({ middleware: [(${wrap})('own')], load: () => ({ text: 'page' }) })`,
        ),
        ...page,
      },
      {
        options: (at) => ({
          folders: { admin: at('../mounted') },
          middleware: { 20: [wrap('20a'), false, [wrap('20b')]], 100: wrap('100'), '-1.5': wrap('-1.5') },
        }),
      },
    )
    expect(await answers(app, ['/a', '/admin/deep/a'])).toEqual({
      '/a': '-1.5(20a(20b(100(root(page)))))',
      '/admin/deep/a': '-1.5(20a(20b(100(root(one(two(mounted(deep(own(page))))))))))',
    })
  })

  test('may be an object, or a service of the app or of the request', async () => {
    class Process {
      label = 'process'
      process(...args) {
        return wrap(this.label)(...args)
      }
    }
    const services = {
      values: { list: ['class', 'own'] },
      classes: { class: [Process] },
      factories: { own: perRequest((c) => wrap(c.get('request').url)) },
    }
    const app = await siteWith(page, {
      options: { middleware: [new Process(), { handle: wrap('handle') }, 'list'] },
      after: (each) => each.register(container, services),
    })
    expect((await app.inject('/a?middleware=list')).body).toBe('process(handle(process(/a?middleware=list(page))))')
  })

  test.each([
    ['a Response', () => redirect('/login'), 303, ''],
    ['a thrown Response', () => Promise.reject(redirect('/login')), 303, ''],
    ['an object, which is not rendered', (_, reply) => reply.code(401) && { text: 'no' }, 401, '{"text":"no"}'],
    ['the reply', (_, reply) => reply.code(403).send('no'), 403, 'no'],
    ['a send, and then next() by mistake', (_, reply, next) => reply.code(403).send('no') && next(), 403, 'no'],
  ])('answers early with %s', async (_, guard, statusCode, body) => {
    const app = await siteWith(
      { 'a.ejs': 'secret', 'a.ejs.js': code("() => { throw new Error('ran') }") },
      { options: { middleware: [guard] } },
    )
    expect(await app.inject('/a')).toMatchObject({ statusCode, body })
  })

  test('sees a Response before it is sent, can catch an error, and need not return', async () => {
    const middleware = [
      async (_request, reply, next) => {
        const result = await next()
        if (result instanceof Response) result.headers.set('x-seen', 'response')
        else reply.header('x-seen', 'data')
      },
      (_request, _reply, next) => next().catch(() => ({ text: 'caught' })),
    ]
    const files = {
      ...page,
      'go.ejs.js': code("() => { throw redirect('/a') }"),
      'bad.ejs': '<%= text %>',
      'bad.ejs.js': code('() => null.x'),
    }
    const app = await siteWith(files, { options: { middleware } })
    expect(await app.inject('/a')).toMatchObject({ body: 'page', headers: { 'x-seen': 'data' } })
    expect(await app.inject('/go')).toMatchObject({ statusCode: 303, headers: { 'x-seen': 'response' } })
    expect((await app.inject('/bad')).body).toBe('caught')
  })

  test('cannot change the data that the next request gets', async () => {
    const change = async (_request, _reply, next) => {
      ;(await next()).text += '!'
    }
    const app = await siteWith(page, { options: { middleware: [change] } })
    expect([(await app.inject('/a')).body, (await app.inject('/a')).body]).toEqual(['page!', 'page!'])
  })
})

describe("a folder's guard", () => {
  const files = {
    'admin/_middleware.js': code(
      '(request, reply, next) => request.query.key ? next() : new Response(null, { status: 401 })',
    ),
    'admin/index.ejs': 'secret',
    'admin/404.ejs': 'secret',
    'admin/_private/hidden.ejs': 'secret',
    'admin/tools/x.ejs': 'secret',
    'admin/item.ejs': 'secret',
    'admin/item.ejs.js': code(
      "definePage({ params: { id: 'int' }, actions: { default() {}, close() {} }, methods: { DELETE() {} } })",
    ),
    '../other/y.ejs': 'secret',
  }
  const setup = {
    options: (at) => ({
      folders: { tools: at('admin/tools'), 'admin/other': at('../other') },
      maps: {
        '/open': 'admin/index.ejs',
        '/hidden': 'admin/_private/hidden.ejs',
        '/admin/mapped': at('../other/y.ejs'),
      },
    }),
    async before(app, at) {
      await app.register(formbody)
      symlinkSync(at('admin'), at('alias'))
      symlinkSync(at('admin/index.ejs'), at('link.ejs'))
    },
  }

  test('covers every method and action, and every map, mount and link into it', async () => {
    const app = await siteWith(files, setup)
    const requests = ['HEAD /admin', 'PUT /admin', 'POST /admin/item/1', 'DELETE /admin/item/1', '/admin/nope']
    const urls = ['/admin', '/open', '/hidden', '/tools/x', '/alias', '/link', '/admin/other/y', '/admin/mapped']
    expect(new Set(Object.values(await answers(app, [...requests, ...urls])))).toEqual(new Set([401]))
    expect(
      new Set(
        Object.values(
          await answers(
            app,
            urls.map((url) => `${url}?key=1`),
          ),
        ),
      ),
    ).toEqual(new Set(['secret']))
    expect((await app.inject({ method: 'POST', url: '/admin/item/1', payload: { _action: 'close' } })).statusCode).toBe(
      401,
    )
  })

  test.each([{}, { caseSensitive: false, ignoreTrailingSlash: true, ignoreDuplicateSlashes: true }])(
    'runs, or there is no page, for another spelling of the URL (%j)',
    async (routerOptions) => {
      const app = await siteWith(files, { ...setup, fastify: { routerOptions } })
      const urls = [
        '/%61dmin',
        '/ADMIN',
        '//admin',
        '/admin/',
        '/x/../admin',
        '/admin%2Fitem/1',
        '/admin/./item/1',
        '/admin/index',
        `/admin/item/${'0'.repeat(150)}1`,
      ]
      for (const answer of Object.values(await rawAnswers(app, urls)))
        expect([401, 404, '308 /admin']).toContain(answer)
    },
  )
})

describe('pipe()', () => {
  async function answerOf(...middleware) {
    const app = Fastify()
    await app.register(container, { values: { audit: wrap('audit'), self: ['self'], number: 5 } })
    const response = await app.get('/', pipe(...middleware)).inject('/')
    return response.statusCode === 500 ? response.json().message : response.body || response.headers.location
  }
  const handler = () => ({ text: 'h' })

  test('makes a handler for a plain route, and nests', async () => {
    expect(await answerOf(wrap('a'), pipe('audit', [wrap('b')]), { handle: handler })).toBe('{"text":"a(audit(b(h)))"}')
    expect(await answerOf(() => redirect('/x'), handler)).toBe('/x')
    expect(await answerOf((_, reply) => void reply.send('sent'))).toBe('sent')
  })

  const silent = () => {}
  const eager = async (_request, _reply, next) => (await next()) && next()
  const careless = (_request, _reply, next) => void next()
  const stubborn = (_request, _reply, next) => next().then(next).catch(handler)

  test.each([
    [[wrap('a'), silent, handler], 'The middleware "silent" of pipe() gave no answer'],
    [[wrap('a'), () => {}], 'The middleware number 2 of pipe() gave no answer'],
    [[eager, handler], 'The middleware "eager" of pipe() called next() twice'],
    [[stubborn, handler], '"stubborn" of pipe() called next() twice'],
    [['audit'], 'of the service "audit" called next(), but is the last'],
    [[careless, () => null.x], "reading 'x'"],
    [['self'], 'is a list that contains itself'],
    [['number'], 'of the service "number" is a number'],
  ])('names the middleware at fault: %#', async (middleware, message) => {
    expect(await answerOf(...middleware)).toContain(message)
  })

  test('refuses what is no middleware at once', () => {
    expect(() => pipe(undefined, handler)).toThrow('is undefined')
    expect(() => pipe(class {})).toThrow('is a class')
    expect(() => pipe()).toThrow('Give at least a handler')
  })
})

describe('an unknown service is a boot error', () => {
  const withContainer = (app) => app.register(container, {})

  test.each([
    [
      'in the option',
      page,
      { options: { middleware: ['nope'] }, after: withContainer },
      /"nope" of the option.*none of that name/,
    ],
    [
      'in a folder',
      { ...page, '_middleware.js': code("'nope'") },
      { after: withContainer },
      /_middleware\.js names the service "nope"/,
    ],
    [
      'as a subscriber',
      page,
      { options: { subscribers: ['nope'] }, after: withContainer },
      /"subscribers" names the service/,
    ],
    ['with no container', page, { options: { middleware: ['nope'] } }, /there is no container.*@pagewright\/container/],
    [
      'in a pipe, with no container',
      page,
      { after: (app) => void app.get('/p', pipe('nope')) },
      /The pipe of \/p names/,
    ],
  ])('%s', async (_, files, setup, message) => {
    await expect(siteWith(files, setup)).rejects.toThrow(message)
  })

  test('in a pipe, in an app without pages', async () => {
    const app = await Fastify().register(container, {})
    expect(() => app.get('/p', pipe('nope'))).toThrow('There is no service "nope", which the route /p names')
  })
})

describe('pages.match', () => {
  test('is heard by subscribers and listeners, in order, before the middleware', async () => {
    const heard = []
    const hear = (label) => async (event) =>
      void heard.push(`${await label} ${event.page.name} ${event.params.id} ${event.request.url}`)
    const app = await siteWith(
      { '[id].ejs': '', '../b/b/c.ejs': '' },
      {
        options: {
          subscribers: [hear('function'), { 'pages.match': hear('object') }, 'service'],
          middleware: [(_request, _reply, next) => heard.push('middleware') && next()],
        },
        async after(each, at) {
          await each.register(container, { values: { service: hear('service') } })
          await each.register(pages, { dir: at('../b') })
        },
      },
    )
    const stop = app.pages.on('pages.match', hear('listener'))
    await answers(app, ['/7', '/b/c', '/no/page'])
    stop()
    await app.inject('/b/c')
    const first = ['function', 'object', 'service', 'listener'].map((label) => `${label} [id] 7 /7`)
    expect(heard).toEqual([...first, 'middleware', 'listener b/c undefined /b/c'])
    expect(() => app.pages.on('match', () => {})).toThrow('The one event is "pages.match"')
  })
})
