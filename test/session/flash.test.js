import { mkdtempSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import body from '@pagewright/body'
import pages from '@pagewright/pages'
import session, { memoryStore } from '@pagewright/session'
import views from '@pagewright/views'
import Fastify from 'fastify'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { Browser, secret } from '../../packages/session/test/support/app.js'
import { browserTests } from '../support/browser.js'
import { writeProject } from '../support/write.js'

const MESSAGE = `"Tom & Jerry" wasn't <saved>`
const print = (list) => `<% for (const text of ${list}) { %><p role="status"><%= text %></p><% } %>`
const notices = print("flash('notice')")
const PAGE = { accept: 'text/html,*/*;q=0.8', 'sec-fetch-dest': 'document', 'sec-fetch-mode': 'navigate' }
const SCRIPT = { accept: '*/*', 'sec-fetch-dest': 'empty', 'sec-fetch-mode': 'cors' }

const dir = realpathSync(mkdtempSync(join(tmpdir(), 'pagewright-test-')))
afterAll(() => rmSync(dir, { recursive: true, force: true }))
beforeAll(() =>
  writeProject(dir, {
    'pages/_layout.ejs': `${notices}<%- body %>`,
    'pages/index.ejs': 'home',
    'pages/404.ejs': 'missing',
    'pages/quiet.ejs': `<% layout(false) %><img src="/no.png"><script src="/no.js"></script>
      <link rel="stylesheet" href="/no.css"><script>fetch('/no.json').then(() => (document.title = 'done'))</script>`,
    'pages/paid.ejs.js': `import { definePage, redirect } from '@pagewright/pages'
      export default definePage({
        allowCrossSite: true,
        methods: { POST: ({ request }) => request.session.flash('notice', 'Paid') ?? redirect('/me') },
      })`,
    'pages/paid.ejs': '',
    'pages/me.ejs': '<h1>user <%= request.session.userId %></h1>',
    'notices.ejs': notices,
    'given.ejs': print('given'),
    'broken.ejs': `${notices}<%= nothing.here %>`,
    'loud.ejs': print("flash('notice').map((text) => text.toUpperCase())"),
    'outside.ejs': `${notices}<% fragment('part') %>rows<% stop() %>`,
    'inside.ejs': `<% fragment('part') %><%- include('loud') %><% stop() %>`,
    'carried.ejs': `<% const all = flash('notice') %><% fragment('part') %>${print('all')}<% stop() %>`,
  }),
)

async function createSite(store) {
  const app = Fastify({ forceCloseConnections: true })
  await app.register(session, { secret, store })
  await app.register(body)
  await app.register(views, { dir })
  await app.register(pages, { dir: join(dir, 'pages') })

  const take = (request) => request.session.flash('notice')
  const routes = {
    '/note': ({ session }) => session.flash('notice', MESSAGE) ?? 'noted',
    '/login': ({ session }) => session.login(7).then(() => 'ok'),
    '/json': take,
    '/count': (request) => ({ count: take(request).length }),
    '/discard': (request, reply) => take(request) && reply.redirect('/'),
    '/peek': (request, reply) => {
      for (const text of take(request)) request.session.flash('notice', text)
      return reply.view('given', { given: [] })
    },
    '/given': (request, reply) => reply.view('given', { given: take(request) }),
    '/given-broken': (request, reply) => reply.view('broken', { given: take(request) }),
    '/view/:name': ({ params, query }, reply) => reply.code(query.status ?? 200).view(params.name),
    '/fragment/:name': ({ params }, reply) => reply.view(params.name, {}, { fragment: 'part' }),
    '/replaced': (_request, reply) => reply.viewAsync('notices').then(() => reply.redirect('/')),
    '/replaced-htmx': (_request, reply) => reply.header('hx-redirect', '/').view('notices'),
    '/wrapped': async (_request, reply) => {
      const html = await reply.viewAsync('notices')
      return reply.type('application/json').send({ html })
    },
    '/own': ({ session }, reply) => session.flash('notice', 'Wrong') ?? reply.code(404).view('notices'),
    '/bank': ({ query }, reply) =>
      reply
        .type('text/html')
        .send(`<form method="post" action="${encodeURI(query.shop)}/paid"><button>Pay</button></form>`),
  }
  for (const [url, handler] of Object.entries(routes)) app.route({ method: ['GET', 'POST'], url, handler })
  return app
}

describe.each([
  ['the sealed cookie', () => undefined],
  ['a store', memoryStore],
])('with %s', (_name, makeStore) => {
  // Each browser has a session of its own, so the cases can share one app.
  let app
  beforeAll(async () => {
    app = await createSite(makeStore())
    return () => app.close()
  })

  async function leftAfter(...requests) {
    const browser = new Browser(app)
    await browser.fetch('/note')
    for (const [url, headers = PAGE, method] of requests) await browser.fetch(url, { headers, method })
    return (await browser.fetch('/json')).json()
  }

  test.each([
    ['a missing favicon', '/favicon.ico', { accept: 'image/avif,*/*;q=0.8', 'sec-fetch-dest': 'image' }],
    ['a page fetched as an image over plain HTTP', '/', { accept: 'image/avif,*/*;q=0.8' }],
    ['a page fetched as a script', '/', { accept: '*/*', 'sec-fetch-dest': 'script' }],
    ['a 404 page for a script', '/view/notices?status=404', SCRIPT],
    ['HEAD', '/', PAGE, 'HEAD'],
    ['HEAD, where code takes it', '/given', PAGE, 'HEAD'],
    ['a prefetch', '/', { ...PAGE, 'sec-purpose': 'prefetch;prerender' }],
    ["Turbo's prefetch, where code takes it", '/given', { accept: 'text/html', 'x-sec-purpose': 'prefetch' }],
    ['a render that fails', '/view/broken'],
    ['a render that fails, where code takes it', '/given-broken'],
    ['a render that a redirect replaces', '/replaced'],
    ["a render that htmx's redirect replaces", '/replaced-htmx', SCRIPT],
    ['a fragment that it is outside of', '/fragment/outside', SCRIPT],
    ['code that puts it back by itself', '/peek', PAGE, 'HEAD'],
  ])('a flash outlives %s', async (_case, ...request) => {
    expect(await leftAfter(request, request)).toEqual([MESSAGE])
  })

  test.each([
    ['a page', '/'],
    ['a page, for a client that says nothing of itself', '/', {}],
    ['a page that rewords it', '/view/loud'],
    ['a page that code gives it to', '/given'],
    ['a 404 page that a person opens', '/missing'],
    ['a 404 page that Turbo asks for', '/missing', { ...SCRIPT, accept: 'text/html' }],
    ['a 500 page that prints it', '/view/notices?status=500'],
    ['a form that is refused', '/view/notices?status=422', SCRIPT, 'POST'],
    ['a partial in the fragment that rewords it', '/fragment/inside', SCRIPT],
    ['a fragment that prints what was read outside', '/fragment/carried', SCRIPT],
    ['HTML inside JSON', '/wrapped', SCRIPT],
    ['code that takes it for JSON', '/count', SCRIPT],
    ['code that takes it and redirects', '/discard'],
  ])('a flash is used up by %s', async (_case, ...request) => {
    expect(await leftAfter(request)).toEqual([])
  })

  test('a flash that keeps failing pages is given up the fourth time', async () => {
    expect(await leftAfter(...Array(3).fill(['/view/broken']))).toEqual([MESSAGE])
    expect(await leftAfter(...Array(4).fill(['/view/broken']))).toEqual([])
  })

  test('a flash that a request adds and prints belongs to that response', async () => {
    expect(await leftAfter(['/own', SCRIPT])).toEqual([MESSAGE])
  })

  test('a prefetched page has no flash, and sets no cookie', async () => {
    const browser = new Browser(app)
    await browser.fetch('/note')
    expect(await browser.fetch('/', { headers: { 'sec-purpose': 'prefetch' } })).toMatchObject({
      body: 'home',
      cookies: [],
    })
  })
})

const inBrowser = browserTests()

async function startSite() {
  const app = await createSite()
  onTestFinished(() => app.close())
  return app.listen({ host: '127.0.0.1', port: 0 })
}

inBrowser('what a page fails to load uses up no flash', async (open) => {
  const origin = await startSite()
  const page = await open()
  await page.goto(`${origin}/note`)
  await page.goto(`${origin}/quiet`)
  await page.waitForFunction(() => document.title === 'done')
  await page.goto(origin)
  expect(await page.getByRole('status').allTextContents()).toEqual([MESSAGE])
  await page.reload()
  expect(await page.getByRole('status').count()).toBe(0)
})

inBrowser('a post from another site that adds a flash leaves the visitor logged in', async (open) => {
  const origin = await startSite()
  const page = await open()
  await page.goto(`${origin}/login`)
  await page.goto(`${origin.replace('127.0.0.1', 'localhost')}/bank?shop=${origin}`)
  await page.getByRole('button').click()
  expect(await page.locator('h1').textContent()).toBe('user 7')
  expect(await page.getByRole('status').allTextContents()).toEqual(['Paid'])
})
