import formbody from '@fastify/formbody'
import { describe, expect, test } from 'vitest'
import { answers, code, siteWith } from './support.js'

/** The source of a layout's code, which records in `app.calls` that it ran. */
const layout = (name, body) => code(`async (request) => { request.server.calls.push('${name}'); ${body} }`)
const before = (app) => void app.decorate('calls', [])
const html = { accept: 'text/html' }

test('a layout and the templates inside it see its data, in each form, and the inner one wins', async () => {
  const app = await siteWith({
    '_layout.ejs': '<%= a %><%= b %><%= c %>[<%- body %>]',
    '_layout.ejs.js': code("{ a: 'top', b: 'top', c: 'top' }"),
    '[org]/_layout.ejs': '<%= typeof org %>(<%- body %>)',
    '[org]/_layout.ejs.js': code(
      "definePage({ params: { org: 'int' }, load: ({ params }) => ({ org: params.org, b: 'mid' }) })",
    ),
    '[org]/[team]/_layout.ejs': '<%- body %>',
    '[org]/[team]/_layout.ejs.js': code('async (request, team) => ({ team })'),
    '[org]/[team]/index.ejs': "<%- include('_part') %>",
    '[org]/[team]/index.ejs.js': code("{ c: 'page' }"),
    '[org]/[team]/_part.ejs': '<%= a %> <%= b %> <%= c %> <%= org + 1 %> <%= team %>',
  })
  expect(await answers(app, ['/7/red', '/x/red'])).toEqual({
    '/7/red': 'topmidpage[number(top mid page 8 red)]',
    '/x/red': 404,
  })
})

test('loads run side by side, after the guards', async () => {
  const meet = 'const { gate } = request.server; if (++gate.count === 2) gate.open(); await gate.opened'
  const gate = { count: 0 }
  gate.opened = new Promise((resolve) => Object.assign(gate, { open: resolve }))
  const app = await siteWith(
    {
      '_layout.ejs': '<%- body %>',
      '_layout.ejs.js': layout('top', meet),
      'a/_middleware.js': code("(request, reply, next) => (request.query.ok ? next() : redirect('/login'))"),
      'a/_layout.ejs': '<%- body %>',
      'a/_layout.ejs.js': layout('inner', meet),
      'a/index.ejs': 'in',
    },
    { before: (app) => before(app.decorate('gate', gate)) },
  )
  expect(await answers(app, ['/a'])).toEqual({ '/a': '303 /login' })
  expect(app.calls).toEqual([])
  expect(await answers(app, ['/a?ok=1'])).toEqual({ '/a?ok=1': 'in' })
})

describe('the code runs only for a layout that is going to render', () => {
  const fragment = code("definePage({ actions: { default: action(() => {}, { fragment: 'f' }) } })")
  const files = {
    '_layout.ejs': 'top[<%- body %>]',
    '_layout.ejs.js': layout('top', "return { user: 'Ada' }"),
    '_other.ejs': 'other[<%- body %>]',
    '_hint.ejs': "<%= locals.hint ?? '' %>",
    'away.ejs': '',
    'away.ejs.js': code("() => redirect('/')"),
    'api.ejs.js': code('() => [1]'),
    'feed.xml.ejs': '<a/>',
    'bare.ejs': '<% layout(false) %>bare',
    'picks.ejs': "<% layout('./_other') %>picks",
    'maybe.ejs': '<% if (request.query.bare) layout(false) %><%= user %>',
    'app/_layout.ejs': '<% layout(false) %>app[<%- body %>]',
    'app/_layout.ejs.js': layout('app', ''),
    'app/index.ejs': 'in',
    'app/skips.ejs': "<% layout('../_layout') %><%= user %>",
    'steals.ejs': "<% layout('./app/_layout') %>x",
    'part.ejs': "<% fragment('f') %>part<%= partial('_hint') %><% stop() %>",
    'part.ejs.js': fragment,
    'needs.ejs': "<% fragment('f') %><%= user %><% stop() %>",
    'needs.ejs.js': fragment,
    'asks.ejs': "<% fragment('f') %><%= locals.user ?? 'nobody' %><% stop() %>",
    'asks.ejs.js': fragment,
  }

  test.each([
    ['GET /away', '', []],
    ['GET /api', '[1]', []],
    ['GET /feed.xml', '<a/>', []],
    ['GET /bare', 'bare', []],
    ['GET /picks', 'other[picks]', []],
    ['GET /maybe', 'top[Ada]', ['top']],
    ['GET /app', 'app[in]', ['app']],
    ['GET /app/skips', 'top[Ada]', ['top']],
    ['GET /steals', 'app[x]', []],
    ['POST /part', 'part', []],
    ['POST /needs', 'Ada', ['top']],
    ['POST /asks', 'Ada', ['top']],
  ])('%s', async (line, body, calls) => {
    const app = await siteWith(files, { before: (app) => before(app.register(formbody)) })
    const [method, url] = line.split(' ')
    const response = await app.inject({ method, url, headers: { 'hx-request': 'true' } })
    expect([response.body, app.calls]).toEqual([body, calls])
  })
})

describe('around error pages', () => {
  const files = {
    '_layout.ejs': '<%= menu %>[<%- body %>]',
    '_layout.ejs.js': layout('top', "if (request.query.down) throw new Error('down'); return { menu: 'M' }"),
    '404.ejs': 'missing',
    '500.ejs': 'error <%= status %>',
    'broken.ejs': '<%= nothing %>',
    'orgs/[org]/_layout.ejs': '<%= name %>(<%- body %>)',
    'orgs/[org]/_layout.ejs.js': code(`definePage({ load: ({ params: { org } }) =>
      org === 'old' ? redirect('/orgs/new') : org === 'none' ? notFound() : { name: org } })`),
    'orgs/[org]/index.ejs': 'home',
    'orgs/[org]/404.ejs': 'not in <%= name %>',
  }

  test.each([
    ['/nope', 404, 'M[missing]'],
    ['/broken', 500, 'M[error 500]'],
    ['/orgs/acme/nope', 404, 'M[acme(not in acme)]'],
    ['/orgs/old', 303, ''],
    ['/orgs/none', 404, 'M[missing]'],
    ['/orgs/none/nope', 404, 'M[missing]'],
    ['/orgs/acme?down=1', 500, 'error 500'],
    ['/nope?down=1', 404, 'missing'],
  ])('%s is answered with %i, and the code runs once', async (url, status, body) => {
    const app = await siteWith(files, { before, options: { development: false } })
    const response = await app.inject({ url, headers: html })
    expect([response.statusCode, response.body, app.calls]).toEqual([status, body, ['top']])
  })

  test('a failure is logged once, also when the error page goes on without the layout', async () => {
    const logged = []
    const logger = { level: 'error', stream: { write: (line) => logged.push(JSON.parse(line).err.message) } }
    const app = await siteWith(files, { before, fastify: { logger } })
    for (const url of ['/orgs/acme?down=1', '/nope?down=1']) await app.inject({ url, headers: html })
    expect(logged).toEqual(['down', 'down'])
  })

  test("a visitor who was refused does not run the guarded layout's code", async () => {
    const refuse = code("() => { throw Object.assign(new Error('No.'), { statusCode: 403 }) }")
    const admin = { 'a/_middleware.js': refuse, 'a/_layout.ejs': 'x', 'a/_layout.ejs.js': layout('admin', '') }
    const app = await siteWith({ ...files, ...admin, 'a/index.ejs': '', 'a/500.ejs': 'x' }, { before })
    expect((await app.inject({ url: '/a', headers: html })).body).toBe('M[error 403]')
    expect(app.calls).toEqual(['top'])
  })
})

test('another renderer gets the data too', async () => {
  const render = (file, data) => `${file.includes('_layout') ? `[${data.body}]` : ''}${data.a}`
  const files = { '_layout.ejs': '', '_layout.ejs.js': code('{ a: 1 }'), 'index.ejs': '' }
  expect(await answers(await siteWith(files, { options: { render } }), ['/'])).toEqual({ '/': '[1]1' })
})

test.each([
  ['definePage({ middleware: [] })', 'but not "middleware". Put that in a page, or in the folder\'s _middleware file.'],
  ['(request, reply) => ({})', '"reply" is not a [name] in the path'],
])('a layout that exports %s stops the boot', async (source, message) => {
  await expect(siteWith({ '_layout.ejs': '', '_layout.ejs.js': code(source) })).rejects.toThrow(message)
})

test('code without its layout stops the boot', async () => {
  await expect(siteWith({ '_layout.ejs.js': code('{}') })).rejects.toThrow('Add _layout.ejs.')
})
