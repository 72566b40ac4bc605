import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import fastifyView from '@fastify/view'
import pages from '@pagewright/pages'
import session, { memoryStore } from '@pagewright/session'
import views from '@pagewright/views'
import ejs from 'ejs'
import Fastify from 'fastify'
import { describe, expect, onTestFinished, test } from 'vitest'
import { Browser, intercepted, loggingTo, secret } from '../../packages/session/test/support/app.js'
import { folderWith, projectWith } from '../support/files.js'

const slowStore = () => intercepted(memoryStore(), () => setTimeout(2))
const notices = "<% for (const text of flash('notice')) { %>[<%= text %>]<% } %>"

async function browserOn(plugins, lines = []) {
  const app = Fastify(loggingTo(lines))
  onTestFinished(() => app.close())
  for (const [plugin, options] of plugins) await app.register(plugin, options)
  app.get('/note', (request, reply) => {
    request.session.flash('notice', '<Saved>')
    return reply.redirect('/')
  })
  return new Browser(app)
}

async function expectShownOnce(browser, url) {
  expect((await browser.fetch(url)).body).toBe('page')
  await browser.fetch('/note')
  expect((await browser.fetch(url)).body).toBe('[&lt;Saved&gt;]page')
  expect((await browser.fetch(url)).body).toBe('page')
}

describe.each([
  ['before', 'the sealed cookie', () => undefined],
  ['after', 'the sealed cookie', () => undefined],
  ['before', 'a slow store', slowStore],
  ['after', 'a slow store', slowStore],
])('registered %s the views, with %s', (order, _name, storeOf) => {
  const withSession = (plugin) => {
    const own = [session, { secret, store: storeOf() }]
    return order === 'before' ? [own, plugin] : [plugin, own]
  }

  test('a flash that a template reads is shown once, however the handler sends it', async () => {
    const dir = folderWith({ 'now.ejs': `${notices}page`, 'later.ejs': `<% await 0 %>${notices}page` })
    const lines = []
    const browser = await browserOn(withSession([views, { dir }]), lines)
    const handlers = {
      sync: ({ params }, reply) => void reply.view(params.name),
      returned: async ({ params }, reply) => reply.view(params.name),
      forgotten: async ({ params }, reply) => void reply.view(params.name),
      string: ({ params }, reply) => reply.viewAsync(params.name),
    }
    for (const [style, handler] of Object.entries(handlers)) browser.app.get(`/${style}/:name`, handler)
    for (const style in handlers)
      for (const name of ['now', 'later']) await expectShownOnce(browser, `/${style}/${name}`)
    expect(lines).toEqual([])
  })

  test('the layout of a page shows it once, and a page that opts out leaves it', async () => {
    const dir = projectWith({
      '_layout.ejs': `${notices}<%- body %>`,
      'index.ejs': 'page',
      'quiet.ejs': 'quiet',
      'quiet.ejs.js': `import { definePage } from '@pagewright/pages'
        export default definePage({ route: { config: { session: false } } })`,
    })
    const browser = await browserOn([...withSession([views, { dir }]), [pages, { dir }]])
    await expectShownOnce(browser, '/')
    await browser.fetch('/note')
    expect((await browser.fetch('/quiet')).body).toBe('quiet')
    expect((await browser.fetch('/')).body).toContain('Saved')
  })

  test('@fastify/view gets flash too', async () => {
    const root = folderWith({ 'home.ejs': `${notices}page` })
    const browser = await browserOn(withSession([fastifyView, { root, engine: { ejs } }]))
    browser.app.get('/', (_request, reply) => reply.view('home.ejs'))
    await expectShownOnce(browser, '/')
  })
})

test.each([
  ['read', '/'],
  ['update', '/'],
  ['update', '/login'],
  ['update', '/away'],
])("a store that fails to %s at %s gives the site's error page, with 503", async (broken, url) => {
  const dir = projectWith({
    'pages/_layout.ejs': `${notices}<%- body %>`,
    'pages/index.ejs': 'page',
    'pages/login.ejs': 'welcome',
    'pages/login.ejs.js': 'export default (request) => request.session.login(7)',
    'pages/away.ejs.js': `import { redirect } from '@pagewright/pages'
      export default (request) => request.session.set('a', 1) ?? redirect('/')`,
    'pages/500.ejs': 'sorry <%= status %>',
  })
  const store = intercepted(memoryStore(), (method) => method === broken && Promise.reject(new Error('down')))
  const browser = await browserOn([
    [session, { secret, store }],
    [views, { dir }],
    [pages, { dir: join(dir, 'pages') }],
  ])
  await browser.fetch('/note')
  const { statusCode, body, headers } = await browser.fetch(url, { headers: { accept: 'text/html' } })
  expect([statusCode, body, headers.location]).toEqual([503, expect.stringContaining('sorry 503'), undefined])
})

test("locals that all replies share never show one visitor another's flash", async () => {
  const shared = { title: 'page' }
  const app = Fastify()
  await app.register(views, { dir: folderWith({ 'home.ejs': `${notices}<%= title %>` }) })
  app.addHook('onRequest', async (_request, reply) => {
    reply.locals = shared
  })
  await app.register(session, { secret })
  app.get('/note', (request) => request.session.flash('notice', 'Private') ?? 'noted')
  app.get('/', (_request, reply) => reply.view('home'))

  const owner = new Browser(app)
  await owner.fetch('/note')
  expect((await new Browser(app).fetch('/')).body).toBe('page')
  expect((await owner.fetch('/')).body).toBe('[Private]page')
})
