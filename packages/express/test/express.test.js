import { once } from 'node:events'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import formbody from '@fastify/formbody'
import fastifyStatic from '@fastify/static'
import { fromExpress, mount, viewEngine } from '@pagewright/express'
import pages, { pipe } from '@pagewright/pages'
import views, { createRenderer } from '@pagewright/views'
import cors from 'cors'
import express5 from 'express'
import ejsLayouts from 'express-ejs-layouts'
import express4 from 'express4'
import Fastify from 'fastify'
import helmet from 'helmet'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { folderWith, projectWith } from '../../../test/support/files.js'
import { runNode } from '../../cli/test/support.js'
import { code, siteWith } from '../../pages/test/support.js'

const files = {
  'pages/index.ejs': 'home',
  'pages/404.ejs': 'lost',
  'pages/post.ejs': 'post <%= slug %>',
  'pages/post.ejs.js': code("(request, slug) => slug === 'gone' ? notFound() : { slug }"),
  'pages/form.ejs': '',
  'pages/form.ejs.js': code('definePage({ actions: { default: ({ data }) => json(data), save() {} } })'),
  'public/a.css': 'css',
}
const FORM = { 'content-type': 'application/x-www-form-urlencoded' }
const JSON_TYPE = { 'content-type': 'application/json' }

async function listen(app) {
  const server = app.listen(0, '127.0.0.1')
  onTestFinished(() => void server.close().closeAllConnections())
  await once(server, 'listening')
  return async (path, init) => {
    const response = await fetch(`http://127.0.0.1:${server.address().port}${path}`, { redirect: 'manual', ...init })
    return `${response.status} ${response.headers.get('location') ?? (await response.text())}`
  }
}

async function site(more) {
  const root = projectWith(files)
  const mounted = await mount(async (fastify) => {
    await more?.(fastify, root)
    fastify
      .register(formbody)
      .register(views)
      .register(pages, { dir: join(root, 'pages') })
  })
  onTestFinished(mounted.close)
  return mounted
}

describe.each([
  ['Express 4', express4],
  ['Express 5', express5],
])('%s', (_, express) => {
  test('needs no await: requests wait for the setup, with their bodies', async () => {
    const root = projectWith(files)
    let finish
    const mounted = mount(async (fastify) => {
      await new Promise((resolve) => (finish = resolve))
      fastify
        .register(formbody)
        .register(views)
        .register(pages, { dir: join(root, 'pages') })
    })
    onTestFinished(mounted.close)
    let arrived = 0
    function startAfterTwo(_request, _response, next) {
      next()
      if (++arrived === 2) finish()
    }
    const send = await listen(express().use(startAfterTwo, mounted, (_, response) => response.send('Express')))
    const early = [send('/form', { method: 'POST', headers: FORM, body: 'a=1' }), send('/other')]
    expect(await Promise.all(early)).toEqual(['200 {"a":"1"}', '200 Express'])
    expect(await send('/')).toBe('200 home')
    expect(mounted.fastify).toBe((await mounted).fastify)
  })

  test('a setup whose failure the app has caught fails each request', async () => {
    const mounted = mount(() => Promise.reject(new Error('No database.')))
    await mounted.catch(() => {})
    const send = await listen(
      express().use(mounted, (error, _request, response, _next) => response.status(500).send(error.message)),
    )
    expect(await send('/')).toBe('500 No database.')
  })

  test('pages see res.locals, which hides nothing that they have already', async () => {
    const root = projectWith({
      'pages/_layout.ejs': '<%= partial("_nav") %> <%- body %>',
      'pages/_nav.ejs': '<%= locals.user %>',
      'pages/index.ejs': `<%= title %> <%= theme %> <%= site %> <%= url('index') %> <%= headScript().appendScript('a') %>`,
      'pages/index.ejs.js': code("() => ({ title: 'page' })"),
      'pages/broken.ejs': '<%= missing %>',
      'pages/500.ejs': 'sorry',
    })
    const mounted = mount((fastify) => {
      fastify.register(views, { defaultContext: { site: 'context' } })
      fastify.addHook('preHandler', async (_, reply) => {
        reply.locals = { theme: 'hook' }
      })
      fastify.register(pages, { dir: join(root, 'pages'), development: false })
    })
    onTestFinished(mounted.close)
    function setLocals({ query }, { locals }, next) {
      Object.assign(locals, { user: query.user, title: 'x', theme: 'x', site: 'x', url: 'x', cspNonce: 'n0nce' })
      next()
    }
    const send = await listen(express().use(setLocals, mounted))
    expect(await send('/?user=<ann')).toBe('200 &lt;ann page hook context / <script nonce="n0nce">a</script>')
    expect(await send('/broken?user=bob', { headers: { accept: 'text/html' } })).toBe('500 bob sorry')
  })

  test.each(['', '/site'])('serves the pages under the path "%s"', async (base) => {
    const send = await listen(express().use(base || '/', await site()))
    expect(await send(base || '/')).toBe('200 home')
    expect(await send(`${base}/post/a%20b`)).toBe('200 post a b')
    expect(await send(`${base}/post/gone`)).toBe('404 lost')
    expect(await send(`${base}/post/a/?x=1`)).toBe(`308 ${base}/post/a?x=1`)
    expect(await send(`${base}/form?x=1`, { method: 'POST', headers: FORM, body: '_action=save' })).toBe(
      `303 ${base}/form?x=1`,
    )
  })

  test.each([
    ['no parser', []],
    ['express.json() and express.urlencoded()', [express.json(), express.urlencoded({ extended: false })]],
    ['the extended express.urlencoded() alone', [express.urlencoded({ extended: true })]],
  ])('gets the body after %s', async (_name, parsers) => {
    const send = await listen(express().use(...parsers, await site()))
    const expected = '200 {"a":{"b":"é"}}'
    expect(await send('/form', { method: 'POST', headers: FORM, body: 'a[b]=%C3%A9' })).toBe(expected)
    expect(await send('/form', { method: 'POST', headers: JSON_TYPE, body: '{"a":{"b":"é"}}' })).toBe(expected)
  })

  test("a path with needless escapes is redirected, so that it cannot skip Express's guards", async () => {
    const send = await listen(
      express()
        .use('/post/secret', (_request, response) => response.sendStatus(403))
        .use(await site()),
    )
    expect(await send('/p%6Fst/%73ecret?a=%41')).toBe('308 /post/secret?a=%41')
    expect(await send('/post/secret')).toBe('403 Forbidden')
    expect(await send('/post/a%20b')).toBe('200 post a b')
  })

  test('gets a body that Express has inflated, with the headers as they came', async () => {
    const echo = (fastify) => void fastify.post('/echo', ({ body, headers }) => [body, headers['content-encoding']])
    const send = await listen(express().use(express.json(), await site(echo)))
    const headers = { ...JSON_TYPE, 'content-encoding': 'gzip' }
    expect(await send('/echo', { method: 'POST', headers, body: gzipSync('{"a":1}') })).toBe('200 [{"a":1},"gzip"]')
  })

  test('passes every other request on, untouched by any hook and with its body unread', async () => {
    const hook = (fastify) =>
      void fastify.addHook('onRequest', async (_request, reply) => void reply.raw.setHeader('x-hook', 1))
    const app = express().use('/site', await site(hook))
    app.use(async (request, response) =>
      response.send(`${request.url} ${response.hasHeader('x-hook')} ${await request.toArray()}`),
    )
    const send = await listen(app)
    for (const path of ['/site/nope?a=1', '/site/post/a/b', '/site/post/%C3', '/else']) {
      expect(await send(path, { method: 'POST', headers: JSON_TYPE, body: '{ raw' })).toBe(`200 ${path} false { raw`)
    }
  })

  test('passes on what a wildcard of @fastify/static does not have', async () => {
    const mounted = await site((fastify, root) => fastify.register(fastifyStatic, { root: join(root, 'public') }))
    const send = await listen(express().use(mounted, (_request, response) => response.send('express')))
    expect([await send('/a.css'), await send('/b.css')]).toEqual(['200 css', '200 express'])
  })

  test('viewEngine renders for res.render, and errors reach the error handler', async () => {
    const dir = folderWith({
      'a.ejs': '<%= site %><%= user %><%= await x %>',
      'bad.ejs': '\n<%= nope %>',
      'frame.ejs': '[<%- body %>]',
    })
    const app = express().set('views', dir).set('view engine', 'ejs')
    app.engine('ejs', viewEngine(createRenderer({ dir, layout: 'frame' })))
    app.locals.site = 'S'
    app.get('/:name', (request, response) => {
      response.locals.user = 'U'
      response.render(request.params.name, { x: '<' })
    })
    app.use((error, _request, response, _next) => response.status(500).send(`line ${error.line}`))
    const send = await listen(app)
    expect([await send('/a'), await send('/bad')]).toEqual(['200 [SU&lt;]', '500 line 2'])
  })

  function appWithViews(more) {
    const dir = folderWith({
      'page.ejs': '<%= partial("part", {}) %>',
      'part.ejs': '<%= locals.user %><%= locals.own %>',
      'chooses.ejs': '<% layout("layout") %>page',
      'script.ejs': '<%= headScript("/a.js") %>',
      'blocks.ejs': 'page<%- contentFor("foot") %>foot',
      'layout.ejs': '[<%- body %><%- locals.foot %>]',
    })
    const app = express().set('views', dir).set('view engine', 'ejs')
    app.engine('ejs', viewEngine(createRenderer({ dir, layout: 'layout' })))
    more?.(app)
    return app.get('/:name', (request, response) => {
      Object.assign(response.locals, { user: 'U', cspNonce: 'N' })
      response.render(request.params.name, request.query.bare ? { layout: false } : { own: 'only for the page' })
    })
  }

  test('res.locals is as reply.locals, and layout: false means none', async () => {
    const send = await listen(appWithViews())
    expect(await Promise.all(['/page', '/page?bare=1', '/chooses?bare=1', '/script'].map((url) => send(url)))).toEqual([
      '200 [U]',
      '200 U',
      '200 page',
      '200 [<script src="/a.js" nonce="N"></script>]',
    ])
  })

  test('with express-ejs-layouts kept, there is one layout', async () => {
    const send = await listen(appWithViews((app) => app.use(ejsLayouts)))
    expect([await send('/page'), await send('/page?bare=1'), await send('/blocks')]).toEqual([
      '200 [U]',
      '200 U',
      '200 [pagefoot]',
    ])
  })

  test("an app's own contentFor() does not turn the layout off", async () => {
    const send = await listen(appWithViews((app) => Object.assign(app.locals, { contentFor: (name) => name })))
    expect(await send('/page')).toBe('200 [U]')
  })
})

test('a failure of a setup that nobody awaits ends the process, even if a request is waiting', async () => {
  const root = projectWith({
    'main.js': `import { mount } from '@pagewright/express'
      import express from 'express'
      let fail
      const site = mount(() => new Promise((_, reject) => (fail = reject)))
      const failAfter = (request, response, next) => (next(), fail(new Error('No database.')))
      const server = express().use(failAfter, site).listen(0, '127.0.0.1', () => fetch('http://127.0.0.1:' + server.address().port))`,
  })
  expect(await runNode([join(root, 'main.js')])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('No database.'),
  })
})

test('a failure of the setup is a failure of mount()', async () => {
  await expect(mount((fastify) => void fastify.register(views, { dir: 'missing' }))).rejects.toThrow('does not exist')
})

describe('fromExpress', () => {
  const origin = 'https://friend.example'
  const middleware = [fromExpress(helmet()), fromExpress(cors({ origin }))]
  const preflight = { method: 'OPTIONS', headers: { origin, 'access-control-request-method': 'PUT' } }

  test.each([
    ['a pipe', () => Fastify().route({ method: ['GET', 'OPTIONS'], url: '/a', handler: pipe(middleware, () => 'a') })],
    ['pages', () => siteWith({ 'a.ejs': 'a' }, { options: { middleware } })],
  ])('helmet and cors work in %s', async (_, make) => {
    const app = await make()
    onTestFinished(() => app.close())
    const url = `${await app.listen({ host: '127.0.0.1', port: 0 })}/a`
    const facts = async (response) => [
      response.status,
      await response.text(),
      response.headers.get('access-control-allow-origin'),
      response.headers.get('x-frame-options'),
    ]
    expect(await facts(await fetch(url))).toEqual([200, 'a', origin, 'SAMEORIGIN'])
    expect(await facts(await fetch(url, preflight))).toEqual([204, '', origin, 'SAMEORIGIN'])
  })

  test.each([
    ['goes on later', (_request, _response, next) => void setTimeout(next), 200, 'handled'],
    ['answers later', (request, response) => void setTimeout(() => response.end(request.query.q)), 200, 'Q'],
    ['passes an error', (_request, _response, next) => next(Object.assign(new Error('no'), { status: 418 })), 418],
    ['throws', () => null.x, 500],
    ['rejects', async () => null.x, 500],
  ])('middleware that %s', async (_, each, statusCode, body = expect.any(String)) => {
    const early = (_request, reply, next) => reply.header('x-early', '1') && next()
    const app = Fastify().get(
      '/',
      pipe(early, fromExpress(each), () => 'handled'),
    )
    expect(await app.inject('/?q=Q')).toMatchObject({ statusCode, body, headers: { 'x-early': '1' } })
  })

  test('no cookie is lost, whichever side sets it', async () => {
    const set = (cookie) => (_request, reply, next) => reply.header('set-cookie', cookie) && next()
    const connect = (_request, response, next) => response.appendHeader('set-cookie', 'b=2') && next()
    const app = Fastify().get(
      '/',
      pipe(set('a=1'), fromExpress(connect), set('c=3'), () => ''),
    )
    expect((await app.inject('/')).headers['set-cookie']).toEqual(['a=1', 'b=2', 'c=3'])
  })
})

test.each([
  ['by default', undefined, [expect.stringContaining('Broken.')]],
  ['unless the logger is off', { logger: false }, []],
])("a mounted route's error is printed %s", async (_, options, lines) => {
  const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true)
  onTestFinished(() => write.mockRestore())
  const mounted = await mount((fastify) => void fastify.get('/', () => Promise.reject(new Error('Broken.'))), options)
  onTestFinished(() => mounted.close())
  const get = await listen(express5().use(mounted))
  expect(await get('/')).toMatch(/^500 /)
  expect(write.mock.calls.map(([line]) => line)).toEqual(lines)
})
