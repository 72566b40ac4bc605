import { once } from 'node:events'
import { connect } from 'node:http2'
import { setTimeout as sleep } from 'node:timers/promises'
import compress from '@fastify/compress'
import helmet from '@fastify/helmet'
import container, { perRequest } from '@pagewright/container'
import { mount, streamViews, viewEngine } from '@pagewright/express'
import pages from '@pagewright/pages'
import session, { memoryStore } from '@pagewright/session'
import views from '@pagewright/views'
import compression from 'compression'
import express from 'express'
import express4 from 'express4'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { browserTests } from '../support/browser.js'
import { nginxTest } from '../support/nginx.js'
import { openStream, watchBody } from '../support/stream.js'
import { code, serve } from './support.js'

const inBrowser = browserTests()
const SIMPLE = { 'index.ejs': "<%= defer('_part', { value: gate('a') }, 'Wait <') %>" }
const GZIP = { headers: { 'accept-encoding': 'gzip' } }

const withPolicy = (policy) => (app) =>
  app.addHook('onRequest', async (_, reply) => void reply.header('content-security-policy', policy))

/** The page has to arrive while its part is still held back. */
async function expectStreamed(stream, site) {
  expect(await stream.until('Wait &lt;')).not.toContain('</body>')
  site.gate('a').open('<1>')
  expect(await stream.ended).toMatch(/<b>&lt;1&gt;<\/b>.*<\/body><\/html>$/s)
}

describe('the page goes out before its part', () => {
  test.each(['string', 'bytes'])('through pages, with the output %s', async (output) => {
    const site = await serve(SIMPLE, { viewOptions: { output } })
    const stream = await openStream(site.origin)
    expect(stream.headers['content-type']).toBe('text/html; charset=utf-8')
    await expectStreamed(stream, site)
  })

  test('through reply.view(), from a handler that returns nothing', async () => {
    const before = (app) => app.get('/plain', async (_, reply) => void reply.view('index', {}, { layout: '_layout' }))
    const site = await serve(SIMPLE, { before })
    await expectStreamed(await openStream(`${site.origin}/plain`), site)
  })

  test('through @fastify/compress', async () => {
    const site = await serve(SIMPLE, { before: (app) => app.register(compress, { threshold: 1 }) })
    await expectStreamed(await openStream(site.origin, GZIP), site)
  })

  nginxTest('through nginx, which compresses it', async (startNginx) => {
    const site = await serve(SIMPLE)
    const stream = await openStream(await startNginx(site.origin, 'gzip on;'), GZIP)
    expect(stream.headers['content-encoding']).toBe('gzip')
    await expectStreamed(stream, site)
  })

  test('over HTTP/2', async () => {
    const site = await serve(SIMPLE, { fastify: { http2: true } })
    const client = connect(site.origin)
    try {
      await expectStreamed(watchBody(client.request({ ':path': '/' })), site)
    } finally {
      client.close()
    }
  })

  test.each([
    ['res.render() of Express 5', express, false],
    ['res.render() of Express 4', express4, false],
    ['mount()', express, true],
  ])('through %s, with compression', async (_, create, isMounted) => {
    const site = await serve(SIMPLE, { viewOptions: { layout: '_layout' } })
    const app = create().use(compression({ threshold: 1 }))
    if (isMounted) {
      const defaultContext = { gate: (name) => site.gate(name).promise }
      app.use(await mount((fastify) => fastify.register(views, { defaultContext }).register(pages, { dir: site.dir })))
    } else {
      app.engine('ejs', viewEngine(site.app.view)).set('views', site.dir).use(streamViews())
      app.get('/', (_request, response) => response.render('index.ejs'))
    }
    const server = app.listen(0, '127.0.0.1')
    onTestFinished(() => void server.close())
    await once(server, 'listening')
    await expectStreamed(await openStream(`http://127.0.0.1:${server.address().port}`, GZIP), site)
  })
})

describe('it is rendered in place', () => {
  const files = {
    'index.ejs': "<% fragment('f') %>[<%= defer('_part', { value: Promise.resolve(1) }, 'Wait') %>]<% stop() %>",
  }

  test.each([
    ['for a crawler', { 'user-agent': 'Mozilla/5.0 (compatible; Googlebot/2.1)' }],
    ['for htmx', { 'hx-request': 'true' }],
    ['for fetch()', { 'sec-fetch-dest': 'empty' }],
    ['for fetch() on plain HTTP', { 'user-agent': 'Mozilla/5.0 (X11) Firefox/140.0', accept: '*/*' }],
    ['in a sandbox without scripts', {}, withPolicy('sandbox allow-forms')],
    ['under a policy that would block its script', {}, (app) => app.register(helmet)],
  ])('%s', async (_, headers, before) => {
    const { app } = await serve(files, { before })
    expect((await app.inject({ url: '/', headers })).body).toContain('[<b>1</b>]')
  })

  test('by app.view(), viewAsync() and in a fragment, which waits for no part outside it', async () => {
    const before = (app) =>
      app
        .get('/async', (_, reply) => reply.viewAsync('index'))
        .get('/fragment', (_, reply) => reply.view('both', {}, { fragment: 'f' }))
    const { app } = await serve({ ...files, 'both.ejs': SIMPLE['index.ejs'] + files['index.ejs'] }, { before })
    const results = [await app.view('index'), (await app.inject('/async')).body, (await app.inject('/fragment')).body]
    expect(results).toEqual(['[<b>1</b>]', '[<b>1</b>]', '[<b>1</b>]'])
  })

  test('and a page that shows its failure is not cached', async () => {
    const { app } = await serve({
      'index.ejs': "<%= defer('_part', { value: Promise.reject(new Error('down')) }) %>",
      'index.ejs.js': code(`definePage({
        load: ({ reply }) => void reply.headers({ 'cache-control': 'public, max-age=60', 'cdn-cache-control': 'max-age=60' }),
      })`),
    })
    const { statusCode, headers } = await app.inject({ url: '/', headers: { 'hx-request': 'true' } })
    expect([statusCode, headers['cache-control'], headers['cdn-cache-control']]).toEqual([200, 'no-store', undefined])
  })

  test('but not in a sandbox that allows scripts', async () => {
    const { app } = await serve(files, { before: withPolicy('sandbox allow-scripts') })
    expect((await app.inject('/')).body).toContain('Wait')
  })

  test('in text whose content type only ends like a missing one', async () => {
    const before = (app) => app.get('/text', (_, reply) => reply.type('text/plain; charset=undefined').view('index'))
    const { app } = await serve(files, { before })
    expect((await app.inject('/text')).body).toBe('[<b>1</b>]')
  })

  test.each(['/data.json', '/feed.xml', '/typed'])(
    'and in %s, which is not HTML, its failure is an error',
    async (url) => {
      const source = "<%= defer('_part', { value: Promise.reject(new Error('down')) }) %>"
      const before = (app) => app.get('/typed', (_, reply) => reply.type('application/json').view('_typed'))
      const { app, logged } = await serve(
        { 'data.json.ejs': source, 'feed.xml.ejs': source, '_typed.ejs': source },
        { before },
      )
      expect([(await app.inject(url)).statusCode, logged]).toEqual([500, [expect.stringContaining('down')]])
    },
  )

  inBrowser('for fetch() on plain HTTP, where a navigation is streamed', async (open) => {
    const site = await serve(files)
    // The site is its own proxy, so that it has a name that the browser does not trust as it does 127.0.0.1.
    const page = await open({ proxy: { server: site.origin } })
    expect(await (await page.goto('http://site.test/')).text()).toContain('Wait')
    const fetchPage = (accept) => fetch('/', { headers: { accept } }).then((response) => response.text())
    for (const accept of ['*/*', 'text/html']) expect(await page.evaluate(fetchPage, accept)).toContain('[<b>1</b>]')
  })

  test('and without a visitor, its failure is that of the render', async () => {
    const { app } = await serve({})
    const source = "<%= defer('_part', { value: Promise.reject(new Error('down')) }) %>"
    await expect(app.view.renderString(source)).rejects.toThrow('down')
  })
})

describe('in a browser', () => {
  const files = {
    '_layout.ejs':
      "<!doctype html><title>T</title><body><header><%= defer('_part', { value: gate('layout') }, 'Wait') %></header><%- body %></body>",
    'index.ejs': `<main><%= partial('_inner') %>
      <table><tbody><tr><td>first</td></tr><%= defer('_rows', { value: gate('rows') }, 'Wait') %><tr><td>last</td></tr></tbody></table>
      <table><%= defer('_rows', { value: gate('rows') }, safe('<tr><td>Wait</td></tr>')) %></table></main>`,
    '_inner.ejs': "<p><%= defer('_outer', { value: gate('outer') }, 'Wait') %>.</p>",
    '_outer.ejs':
      "<% inlineScript().appendScript('document.title += 1') %><%= value %>(<%= defer('_part', { value: gate('nested') }, 'Wait') %>)",
    '_rows.ejs': "<tr><td><%= value %></td><%= defer('_cell', { value: gate('nested') }) %></tr>",
    '_cell.ejs': '<td><%= value %></td>',
  }
  const before = (app) =>
    app.register(helmet, {
      enableCSPNonces: true,
      contentSecurityPolicy: { directives: { upgradeInsecureRequests: null } },
    })

  inBrowser('parts take their places in the order in which they finish, under a nonce policy', async (open) => {
    const site = await serve(files, { before })
    const page = await open()
    await page.goto(site.origin, { waitUntil: 'commit' })
    site.gate('nested').open('N')
    site.gate('outer').open('O')
    await page.locator('p b').waitFor()
    expect(await page.locator('header').textContent()).toBe('Wait')
    site.gate('rows').open('R')
    site.gate('layout').open('L')
    await page.waitForLoadState()

    const html = await page.evaluate(() => {
      for (const each of document.querySelectorAll('noscript, script')) each.remove()
      return document.body.innerHTML.replace(/\s*\n\s*/g, '')
    })
    expect(html).toBe(
      '<header><b>L</b></header><main><p>O(<b>N</b>).</p>' +
        '<table><tbody><tr><td>first</td></tr><tr><td>R</td><td>N</td></tr><tr><td>last</td></tr></tbody></table>' +
        '<table><tbody><tr><td>R</td><td>N</td></tr></tbody><tbody></tbody></table></main>',
    )
    expect(await page.title()).toBe('T1')
  })

  inBrowser(
    'a part with careless HTML, or a script that needs the head, ends up as it would in place',
    async (open) => {
      const part = (html) => `<%= defer('_part', { value: safe('${html}') }) %>`
      const site = await serve(
        {
          '_part.ejs': '<%= value %>',
          '_chart.ejs': "<% headScript('/library.js') %><script>document.title = library</script>",
          'index.ejs': `<main><h1>${part('<div>open')}</h1><h2>${part('a</div>b')}</h2><%= defer('_chart') %>
          <table><tbody>${part('<input type="hidden"><tr><td>row</td></tr>')}</tbody></table></main>`,
        },
        { before: (app) => app.get('/library.js', (_, reply) => reply.type('text/javascript').send('library = "L"')) },
      )
      const page = await open()
      await page.goto(site.origin)
      expect(await page.locator('main :is(h1, h2, td)').allTextContents()).toEqual(['open', 'ab', 'row'])
      expect(await page.title()).toBe('L')
    },
  )

  inBrowser('without JavaScript the content shows, and the fallback does not', async (open) => {
    const site = await serve(SIMPLE, { before })
    site.gate('a').open('Here')
    const page = await open({ javaScriptEnabled: false })
    await page.goto(site.origin)
    expect([await page.getByText('Here').isVisible(), await page.getByText('Wait').isVisible()]).toEqual([true, false])
  })
})

test.each(['production', 'development'])(
  'in %s, a part that fails or is late is replaced, and the others go on',
  async (mode) => {
    vi.stubEnv('NODE_ENV', mode)
    onTestFinished(() => vi.unstubAllEnvs())
    const { app, logged } = await serve({
      '_broken.ejs': 'half<%= await gate("never") %>',
      'index.ejs': `<%= defer('_part', { value: Promise.reject(new Error('secret')) }) %>
      <%= defer('_part', { value: gate('never') }, '', { timeout: 5, error: safe('<i>Late</i>') }) %>
      <%= defer('_broken', {}, '', { timeout: 5 }) %><%= defer('_part', {}) %><%= defer('_part', Promise.resolve({ value: 'fine' })) %>`,
    })
    const { statusCode, body } = await app.inject('/')
    expect([statusCode, body.match(/could not be loaded/g).length]).toEqual([200, 3])
    for (const text of ['<i>Late</i>', '<b>fine</b>', '</html>']) expect(body).toContain(text)
    expect([body.includes('half'), body.includes('secret'), body.includes('_broken')]).toEqual([
      false,
      ...Array(2).fill(mode !== 'production'),
    ])
    expect(logged.map((message) => /secret|timeout of 5 ms|value is not defined/.exec(message)?.[0]).sort()).toEqual([
      'secret',
      'timeout of 5 ms',
      'timeout of 5 ms',
      'value is not defined',
    ])
  },
)

test('options in the place of the fallback, and a redirect from a part, are errors that say so', async () => {
  const { app, logged } = await serve({
    'options.ejs': "<%= defer('_part', {}, { timeout: 5 }) %>",
    'redirect.ejs': "<%= defer('_part', { value: Promise.reject(Response.redirect('http://localhost/')) }) %>",
  })
  expect([(await app.inject('/options')).statusCode, (await app.inject('/redirect')).statusCode]).toEqual([500, 200])
  expect(logged).toEqual([expect.stringContaining('options as its fourth'), expect.stringContaining('cannot redirect')])
})

test('a visitor who leaves aborts the signal of load, services last until then, and nothing is logged', async () => {
  const page = code(`definePage({ load({ request, signal }) {
    request.container.get('db')
    signal.addEventListener('abort', () => request.server.seen.push('aborted'))
    return { value: Promise.race([request.server.gate('a').promise, new Promise((_, reject) => signal.addEventListener('abort', () => reject(signal.reason)))]) }
  } })`)
  const before = (app) =>
    app.register(container, { factories: { db: perRequest(() => ({}), { dispose: () => app.seen.push('disposed') }) } })
  const site = await serve(
    { 'index.ejs': "<%= defer('_part', { value }, 'Wait') %>", 'index.ejs.js': page },
    { before },
  )
  const stream = await openStream(site.origin)
  await stream.until('Wait')
  await sleep(20)
  expect(site.app.seen).toEqual([])
  stream.leave()
  await vi.waitFor(() =>
    expect(site.app.seen.splice(0, site.app.seen.length === 2 ? 2 : 0).sort()).toEqual(['aborted', 'disposed']),
  )

  site.gate('a').open(1)
  await (await openStream(site.origin)).ended
  await vi.waitFor(() => expect(site.app.seen).toEqual(['disposed']))
  expect(site.logged).toEqual([])
})

describe('the session', () => {
  const files = {
    'login.ejs.js': code(
      "({ session }) => { session.set('n', 1); session.flash('note', 'A'); session.flash('late', 'B') }",
    ),
    'index.ejs': "<%= flash('note') %><%= defer('_writes', { value: gate('a') }) %>",
    '_writes.ejs':
      "[<%= flash('late') %>]<% request.query.login ? request.session.login(1) : request.session.set('n', 2) %>",
    'read.ejs.js': code("({ session }) => [session.get('n'), session.flash('note'), session.flash('late')]"),
  }

  async function visit(store, query = '') {
    const site = await serve(files, { before: (app) => app.register(session, { secret: 'x'.repeat(32), store }) })
    const headers = { cookie: (await site.app.inject('/login')).headers['set-cookie'].split(';')[0] }
    const stream = await openStream(`${site.origin}/${query}`, { headers })
    site.gate('a').open()
    const body = await stream.ended
    headers.cookie = stream.headers['set-cookie']?.[0].split(';')[0] ?? headers.cookie
    await sleep(10)
    return { ...site, body, headers: stream.headers, stored: (await site.app.inject({ url: '/read', headers })).json() }
  }

  test('saves a late change in its store, and keeps a flash that it is too late to show', async () => {
    const { body, stored, logged, headers } = await visit(memoryStore())
    expect([stored, logged, headers['cache-control']]).toEqual([[2, [], ['B']], [], 'private'])
    expect(body).toMatch(/<body>A.*\[\]/s)
  })

  test.each([
    ['in a cookie', undefined, ''],
    ['a login', memoryStore(), '?login=1'],
  ])('refuses a late change that needs a cookie: %s', async (_, store, query) => {
    const { stored, logged } = await visit(store, query)
    expect([stored[0], logged]).toEqual([1, [expect.stringContaining('no cookie can be sent any more')]])
  })
})
