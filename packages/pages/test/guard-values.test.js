import formbody from '@fastify/formbody'
import fastifyStatic from '@fastify/static'
import container from '@pagewright/container'
import { forbidden, guard, pipe, redirect } from '@pagewright/pages'
import Fastify from 'fastify'
import { describe, expect, test } from 'vitest'
import { answers, code, siteWith } from './support.js'

const html = { accept: 'text/html' }
const SHOW = "<%= locals.user ?? '-' %>/<%= locals.org ?? '-' %>"
const loading = (load) => `definePage({ load: ${load} })`
const using = (path, source) => `import tenant from '${path}'\n${code(source)}`
const tenant = code("guard(({ params }) => ({ org: params.org === 'closed' ? forbidden('Not yours') : params.org }))")
const withUser = { options: { development: false, middleware: guard(() => ({ user: 'ada' })) } }

async function show(app, url, options) {
  const { statusCode, body } = await app.inject({ url, headers: html, ...options })
  return `${statusCode} ${body}`
}

describe('the values', () => {
  test('reach pages, layouts, their code, and partials', async () => {
    const app = await siteWith({
      '[org]/_middleware.ts': tenant,
      '[org]/_layout.ejs': '<%= org %> <%= inLayout %> [<%- body %>]',
      '[org]/_layout.ejs.ts': using(
        './_middleware.ts',
        loading('({ request }) => ({ inLayout: tenant.get(request).org })'),
      ),
      '[org]/_part.ejs': '<%= org %>',
      '[org]/deep/a.ejs': "<%= org %> <%= inPage %> <%= partial('../_part') %>",
      '[org]/deep/a.ejs.ts': using(
        '../_middleware.ts',
        loading('({ request }) => ({ inPage: tenant.get(request).org })'),
      ),
    })
    const [first, second] = await Promise.all([show(app, '/x/deep/a'), show(app, '/y/deep/a')])
    expect([first, second]).toEqual(['200 x x [x x x]', '200 y y [y y y]'])
  })

  test('reach a refused form and a fragment, and stay out of JSON', async () => {
    const app = await siteWith(
      {
        '[org]/_middleware.ts': tenant,
        '[org]/a.ejs': "page <%= org %><% fragment('f') %>fragment <%= org %><% stop() %>",
        '[org]/a.ejs.ts': `import { z } from 'zod'\n${code(`definePage({
          actions: { default: action(z.object({ name: z.string().min(1) }), () => {}, { fragment: 'f' }) },
        })`)}`,
        '[org]/api.ejs.ts': code('() => ({ ok: true })'),
        '[org]/broken.ejs.ts': code("() => { throw new Error('no') }"),
      },
      { before: (app) => app.register(formbody) },
    )
    const post = (headers) =>
      show(app, '/acme/a', {
        method: 'POST',
        payload: 'name=',
        headers: { 'content-type': 'application/x-www-form-urlencoded', ...headers },
      })
    expect(await post(html)).toBe('422 page acmefragment acme')
    expect(await post({ 'hx-request': 'true' })).toBe('422 fragment acme')
    expect(await post({ accept: 'application/json' })).toMatch(/^422 \{(?!.*acme)/)
    expect(await show(app, '/acme/api')).toBe('200 {"ok":true}')
    expect(await show(app, '/acme/broken', { headers: {} })).toMatch(/^500 \{(?!.*acme)/)
  })

  test('go over reply.locals and those of outer guards, and under the data of layouts and pages', async () => {
    const shared = Object.freeze({ a: 'locals', b: 'locals', c: 'locals', d: 'locals', e: 'locals' })
    const app = await siteWith(
      {
        '_middleware.ts': code("guard(() => ({ b: 'outer', c: 'outer', d: 'outer', e: 'outer' }))"),
        'in/_middleware.ts': using(
          '../_middleware.ts',
          "guard(({ request }) => ({ c: 'inner+' + tenant.get(request).c, d: 'inner', e: 'inner' }))",
        ),
        'in/_layout.ejs': '<%- body %>',
        'in/_layout.ejs.ts': code("{ d: 'layout', e: 'layout' }"),
        'in/a.ejs': "<%= [a, b, c, d, e].join(' ') %>",
        'in/a.ejs.ts': code("{ e: 'load' }"),
      },
      { before: (app) => app.addHook('onRequest', async (_, reply) => void Object.assign(reply, { locals: shared })) },
    )
    expect(await show(app, '/in/a')).toBe('200 locals outer inner+outer layout load')
  })

  test('come from the option, lists, numbered lists, pipes, services and the page', async () => {
    const one = (name) => `guard(() => ({ ${name}: '${name}' }))`
    const app = await siteWith(
      {
        '_middleware.js': code(`[${one('a')}, false, { 2: ${one('b')}, 1: pipe(${one('c')}) }, 'service']`),
        'a.ejs': '<%= user + a + b + c + d + e %>',
        'a.ejs.js': code(`definePage({ middleware: [guard(() => {}), ${one('e')}] })`),
      },
      { ...withUser, before: (app) => app.register(container, { values: { service: guard(() => ({ d: 'd' })) } }) },
    )
    expect(await show(app, '/a')).toBe('200 adaabcde')
  })

  test('reach another renderer', async () => {
    const render = (_file, data) => JSON.stringify(data)
    const app = await siteWith({ 'a.ejs': '' }, { viewOptions: false, options: { ...withUser.options, render } })
    expect(await show(app, '/a')).toBe('200 {"user":"ada"}')
  })
})

describe('the function', () => {
  test('gets the context of load, before any schema has run', async () => {
    const app = await siteWith({
      'a.ejs': '<%- JSON.stringify(seen) %>',
      'a.ejs.js': `import { z } from 'zod'\n${code(`definePage({
        params: { id: 'int', size: z.string().toUpperCase() },
        query: z.object({ page: z.number() }),
        middleware: guard(({ params, query, url, signal, reply, request }) => ({
          seen: [{ ...params }, query, url('a', { id: 1, size: 's' }), signal.aborted, reply.request === request],
        })),
      })`)}`,
    })
    expect((await app.inject('/a/7/m?page=2')).json()).toEqual([
      { id: 7, size: 'm' },
      { page: '2' },
      '/a/1/s',
      false,
      true,
    ])
  })

  test('gets the params of its folder for an unknown URL, also behind a wildcard of the app', async () => {
    const files = { '404.ejs': 'outer', '[org]/_middleware.ts': tenant, '[org]/404.ejs': '<%= org %>' }
    const before = (app, at) => app.register(fastifyStatic, { root: at('..') })
    for (const app of [await siteWith(files), await siteWith(files, { before })])
      expect(await show(app, '/acme/no/such')).toBe('404 acme')
  })

  test.each([
    ['returns a redirect', "() => redirect('/login')", '303 /login'],
    ['throws a redirect', "async () => { throw redirect('/login') }", '303 /login'],
    ['returns the reply', "({ reply }) => reply.redirect('/login')", '302 /login'],
    ['sends, and returns values', "({ reply }) => { reply.redirect('/login'); return { a: 1 } }", '302 /login'],
    ['sends later', '({ reply }) => { setImmediate(() => reply.code(401).send()); return reply }', 401],
    ['returns json()', '() => json({}, 401)', 401],
    ['calls notFound()', '() => notFound()', 404],
    ['calls forbidden()', '() => forbidden()', 403],
    ['returns an error', "() => Object.assign(new Error('no'), { statusCode: 402 })", 402],
    ['sets a status, and returns a body', "({ reply }) => { reply.code(401); return { error: 'no' } }", 500],
    ...['false', 'true', 'null', "'no'", '[]'].map((value) => [`returns ${value}`, `() => ${value}`, 500]),
  ])('keeps the page from running if it %s', async (_, source, expected) => {
    const runs = []
    const app = await siteWith(
      {
        '_middleware.js': code(`guard(${source})`),
        'a.ejs.js': code(loading('({ request }) => request.server.runs.push(1)')),
      },
      { before: (app) => app.decorate('runs', runs) },
    )
    expect([await answers(app, ['/a']), runs]).toEqual([{ '/a': expected }, []])
  })
})

describe('error pages', () => {
  const files = {
    '404.ejs': `outer ${SHOW}`,
    '500.ejs': `outer <%= message %> ${SHOW}`,
    '[org]/_middleware.ts': tenant,
    '[org]/gone.ejs': '',
    '[org]/gone.ejs.js': code('() => notFound()'),
    '[org]/refused.ejs': '',
    '[org]/refused.ejs.js': code(
      "definePage({ middleware: guard(() => ({ user: 'page' })), load: () => forbidden() })",
    ),
    '[org]/broken.ejs': '<%= null.a %>',
    '[org]/unknown.ejs': '',
    '[org]/unknown.ejs.js': code(loading('({ reply }) => { reply.callNotFound(); return reply }')),
  }
  const urls = ['/acme/gone', '/acme/unknown', '/acme/refused', '/acme/broken', '/closed/gone']
  const showAll = (app) => Promise.all(urls.map((url) => show(app, url)))

  test('outside a guard do not see its values', async () => {
    expect(await showAll(await siteWith(files, withUser))).toEqual([
      '404 outer ada/-',
      '404 outer ada/-',
      '403 outer Forbidden ada/-',
      '500 outer Internal Server Error ada/-',
      '403 outer Not yours ada/-',
    ])
  })

  test('below a guard see them, once it has been passed', async () => {
    const inner = { '[org]/404.ejs': `inner ${SHOW}`, '[org]/500.ejs': `inner ${SHOW}` }
    expect(await showAll(await siteWith({ ...files, ...inner }, withUser))).toEqual([
      '404 inner ada/acme',
      '404 inner ada/acme',
      '403 inner ada/acme',
      '500 inner ada/acme',
      '403 outer Not yours ada/-',
    ])
  })

  test('see nothing of a list whose later guard refuses', async () => {
    const list = code("[guard(() => ({ org: 'acme' })), guard(() => forbidden())]")
    const app = await siteWith({ '500.ejs': SHOW, 'in/_middleware.js': list, 'in/a.ejs': '' })
    expect(await show(app, '/in/a')).toBe('403 -/-')
  })

  test("of the app's own handlers see none, from a page or from a pipe", async () => {
    const { '404.ejs': _, '500.ejs': __, ...rest } = files
    const found = guard(() => ({ org: 'acme' }))
    const app = await siteWith(
      { ...rest, '../views/show.ejs': SHOW },
      {
        viewOptions: (at) => ({ dir: at('../views') }),
        before(app) {
          app.setErrorHandler((_error, _request, reply) => reply.code(500).view('show'))
          app.setNotFoundHandler((_request, reply) => reply.code(404).view('show'))
          const handlers = {
            fine: (_, reply) => reply.view('show'),
            throws: () => forbidden(),
            sends: (_, reply) => reply.send(new Error('no')),
            unknown: (_, reply) => reply.callNotFound() ?? reply,
          }
          for (const [name, handler] of Object.entries(handlers)) app.get(`/pipe/${name}`, pipe(found, handler))
        },
      },
    )
    expect(await showAll(app)).toEqual(['404 -/-', '404 -/-', '500 -/-', '500 -/-', '500 -/-'])
    const piped = ['fine', 'throws', 'sends', 'unknown'].map((name) => show(app, `/pipe/${name}`))
    expect(await Promise.all(piped)).toEqual(['200 -/acme', '500 -/-', '500 -/-', '404 -/-'])
  })

  test('forbidden() answers in the format that notFound() would', async () => {
    const app = await siteWith({
      '[org]/_middleware.ts': tenant,
      '[org]/a.ejs': '',
      '[org]/api.ejs.js': code('() => 1'),
    })
    const any = { headers: { accept: '*/*' } }
    expect(await show(app, '/closed/a', any)).toMatch(/^403 <!doctype.*Not yours/is)
    expect((await app.inject({ url: '/closed/api', ...any })).json()).toMatchObject({
      statusCode: 403,
      message: 'Not yours',
    })
  })
})

describe('on any route', () => {
  const member = guard(function member({ query }) {
    return query.name ? { name: query.name } : redirect('/login')
  })

  test('a pipe needs no plugin, and get() without the guard is an error', async () => {
    const app = Fastify()
    const handler = (request) => member.get(request)
    app.get('/me', pipe(member, handler))
    app.get(
      '/other',
      pipe(
        guard(() => ({ name: 'other' })),
        handler,
      ),
    )
    app.get('/bare', member)
    expect(await answers(app, ['/me?name=ada', '/me'])).toEqual({
      '/me?name=ada': '{"name":"ada"}',
      '/me': '303 /login',
    })
    expect((await app.inject('/other')).json()).toMatchObject({
      code: 'PW_PAGE_GUARD',
      message: expect.stringContaining('GET /other has not passed the guard "member"'),
    })
    expect((await app.inject('/bare')).json().message).toContain('pipe(')
    expect(() => member.get({ request: {} })).toThrow('get() takes the request')
    expect(() => guard('member')).toThrow('Give a function')
  })

  test('as a hook, where its redirect would be ignored, a guard lets nobody in', async () => {
    const app = Fastify().get('/', { preHandler: member }, () => 'secret')
    expect((await app.inject('/')).json()).toMatchObject({ statusCode: 500, code: 'PW_PAGE_MIDDLEWARE' })
  })
})
