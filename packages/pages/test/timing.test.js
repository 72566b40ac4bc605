import { AsyncLocalStorage } from 'node:async_hooks'
import { tracingChannel } from 'node:diagnostics_channel'
import { setTimeout as sleep } from 'node:timers/promises'
import body from '@pagewright/body'
import cache from '@pagewright/cache'
import drafts from '@pagewright/drafts'
import { createClient } from '@pagewright/testing'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { browserTests } from '../../../test/support/browser.js'
import { code, siteWith } from './support.js'

const inBrowser = browserTests()
const HTML = { accept: 'text/html' }

/** Stops the clock. `request.server.spend(ms)` moves it on, in a later turn. */
function useClock(app) {
  let now = 0
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now)
  onTestFinished(() => clock.mockRestore())
  app.decorate('spend', async (milliseconds) => {
    await sleep(1)
    now += milliseconds
  })
  return app.register(body)
}
const spend = (milliseconds) => `({ request }) => request.server.spend(${milliseconds})`

function readMetrics({ headers }) {
  const metrics = String(headers['server-timing']).matchAll(/(\w+);dur=([\d.]+);desc="\1 ([^"]*)"/g)
  return Array.from(metrics, ([, step, duration, name]) => `${step} ${name} ${Number(duration)}`)
}

const SITE = {
  '_layout.ejs': '<%- body %>',
  '_layout.ejs.js': code(`definePage({ load: ${spend(400)} })`),
  'shop/_middleware.js': `export default async (request, reply, next) => {
    await request.server.spend(2)
    await next()
    await request.server.spend(3)
  }`,
  'shop/item.ejs':
    '<% await request.server.spend(7) %><form <%= forms.save.attrs() %>><%= forms.save.hidden() %></form>',
  'shop/item.ejs.js': code(`definePage({ load: ${spend(10)}, actions: { save: action(${spend(20)}) } })`),
  'broken.ejs.js': code(
    `definePage({ load: ({ request }) => request.server.spend(5).then(() => Promise.reject(new Error('No.'))) })`,
  ),
  '500.ejs': 'Sorry',
}

describe('Server-Timing', () => {
  test('gives each step its own time, also a slow layout', async () => {
    const app = await siteWith(SITE, { before: useClock })
    expect(readMetrics(await app.inject('/shop/item'))).toEqual([
      'middleware shop/_middleware.js 5',
      'load shop/item 10',
      'layout _layout 400',
      'render shop/item 7',
    ])
  })

  test('has the action of a post that redirects', async () => {
    const app = await siteWith(SITE, { before: useClock })
    const response = await app.inject({ method: 'POST', url: '/shop/item', payload: { _action: 'save' } })
    expect([response.statusCode, ...readMetrics(response)]).toEqual([
      303,
      'middleware shop/_middleware.js 5',
      'action save 20',
    ])
  })

  test('has a record, a handler of a method, and middleware that answers by itself', async () => {
    const files = {
      'edit.ejs': '',
      'edit.ejs.js': `import { z } from 'zod'
        ${code(`definePage({ actions: { default: action(z.object({}), () => {}, { record: ${spend(9)} }) } })`)}`,
      'api.ejs.js': code(`definePage({ methods: { PUT: ${spend(4)} } })`),
      'shut.ejs.js': code(`definePage({ load() {}, middleware: async function shut(request, reply) {
        await request.server.spend(6)
        return reply.code(403).send()
      } })`),
    }
    const app = await siteWith(files, { before: useClock })
    expect(readMetrics(await app.inject('/edit'))).toEqual(['record default 9', 'render edit 0'])
    expect(readMetrics(await app.inject({ method: 'PUT', url: '/api' }))).toEqual(['action PUT 4'])
    expect(readMetrics(await app.inject('/shut'))).toEqual(['middleware shut 6'])
  })

  test("of an error page has the failed step once, after the app's own metrics", async () => {
    const addMetric = async (_, reply) => void reply.header('server-timing', 'db;dur=1')
    const app = await siteWith(SITE, { before: (app) => useClock(app.addHook('onRequest', addMetric)) })
    const response = await app.inject({ url: '/broken', headers: HTML })
    expect(String(response.headers['server-timing'])).toMatch(/^db;dur=1, ?load/)
    expect(readMetrics(response)).toEqual(['load broken 5', 'layout _layout 400', 'render 500 0'])
  })

  test.each([
    [{ development: false }, false],
    [{ timing: false }, false],
    [{ development: false, timing: true }, true],
  ])('with %j is sent: %s', async (options, isSent) => {
    const app = await siteWith({ 'a.ejs': '' }, { options })
    expect('server-timing' in (await app.inject('/a')).headers).toBe(isSent)
  })

  test('numbers the anonymous guards of one list', async () => {
    const middleware = `import { guard } from '@pagewright/pages'
      export default [guard(() => {}), guard(function named() {}), guard(() => {})]`
    const app = await siteWith({ 'in/a.ejs': '', 'in/_middleware.js': middleware }, { before: useClock })
    expect(readMetrics(await app.inject('/in/a')).slice(0, 3)).toEqual([
      'middleware in/_middleware.js #1 0',
      'middleware named 0',
      'middleware in/_middleware.js #3 0',
    ])
  })

  test('stays short, however much middleware there is', async () => {
    const middleware = Array(100).fill((_request, _reply, next) => next())
    const app = await siteWith({ 'a.ejs': '' }, { options: { middleware } })
    expect(readMetrics(await app.inject('/a'))).toHaveLength(30)
  })

  test('is not stored with a cached page, and shows the wait for a miss', async () => {
    const files = { 'a.ejs': '', 'a.ejs.js': code(`definePage({ cache: { maxAge: '1h' }, load: ${spend(50)} })`) }
    const app = await siteWith(files, { before: (app) => useClock(app).register(cache) })
    expect(readMetrics(await app.inject('/a'))).toEqual(['cache a 50'])
    const { headers } = await app.inject('/a')
    expect([headers['cache-status'], headers['server-timing']]).toEqual(['Pagewright; hit', undefined])
  })

  test('of a repeated post does not claim that the action ran again', async () => {
    const secret = 'a secret for the drafts of this test, 32 bytes'
    const posts = []
    async function notePost({ method }, reply) {
      if (method === 'POST') posts.push(readMetrics({ headers: reply.getHeaders() }))
    }
    const before = (app) => useClock(app.addHook('onResponse', notePost)).register(drafts, { secret })
    const app = await siteWith(SITE, { before })
    const page = await createClient(app).get('/shop/item')
    await page.submit()
    await page.submit()
    expect(posts.map((metrics) => metrics.includes('action save 20'))).toEqual([true, false])
  })

  inBrowser('is read by a browser, whatever the name of a file', async (open) => {
    const page = await open()
    const app = await siteWith({ 'größe, "日".ejs': 'Size' })
    await page.goto(`${await app.listen({ host: '127.0.0.1', port: 0 })}/${encodeURIComponent('größe, "日"')}`)
    const metrics = await page.evaluate(() =>
      performance.getEntriesByType('navigation')[0].serverTiming.map(({ name, description }) => [name, description]),
    )
    expect(metrics.map(([name, text]) => [name, decodeURIComponent(text)])).toEqual([['render', 'render größe, "日"']])
  })
})

describe('the tracing channel', () => {
  const channel = tracingChannel('pagewright.pages')
  function listen() {
    const events = []
    const names = ['start', 'end', 'asyncStart', 'asyncEnd', 'error']
    const note = (event) => [event, (message) => events.push({ event, ...message })]
    const handlers = Object.fromEntries(names.map(note))
    channel.subscribe(handlers)
    onTestFinished(() => channel.unsubscribe(handlers))
    return (...wanted) =>
      events
        .filter(({ event }) => wanted.includes(event))
        .map(({ event, step, error }) => [event, step, error?.message].join(' ').trim())
  }

  test('has the steps without the header, for a subscriber who comes after the start', async () => {
    const app = await siteWith(SITE, { before: useClock, options: { timing: false } })
    const list = listen()
    expect((await app.inject('/shop/item')).headers).not.toHaveProperty('server-timing')
    expect(list('start', 'asyncEnd').join(', ')).toBe(
      'start middleware, start load, asyncEnd load, asyncEnd middleware, start layout, asyncEnd layout, start render, asyncEnd render',
    )
  })

  test.each([
    ['throws', `() => { throw new Error('No.') }`, ['start load', 'error load No.', 'end load No.']],
    ['rejects', `async () => { throw new Error('No.') }`, ['start load', 'end load', 'error load No.']],
  ])('tells of a step that %s, and ends it', async (_, load, events) => {
    const app = await siteWith({ 'a.ejs.js': code(`definePage({ load: ${load} })`) })
    const list = listen()
    expect((await app.inject('/a')).statusCode).toBe(500)
    expect(list('start', 'end', 'error', 'asyncEnd')).toEqual([...events, 'asyncEnd load No.'])
  })

  test('takes a thrown redirect for no error', async () => {
    const app = await siteWith({ 'a.ejs.js': code(`definePage({ load() { throw redirect('/') } })`) })
    const list = listen()
    await app.inject('/a')
    expect(list('error', 'asyncEnd')).toEqual(['asyncEnd load'])
  })

  test('runs a step inside the stores that are bound to it', async () => {
    const store = new AsyncLocalStorage()
    channel.start.bindStore(store, ({ step, request }) => `${step} ${request.url}`)
    onTestFinished(() => channel.start.unbindStore(store))
    const app = await siteWith(
      { 'a.ejs': '<% await 0 %><%= request.server.store.getStore() %>' },
      { before: (app) => app.decorate('store', store), options: { timing: false } },
    )
    expect((await app.inject('/a')).body).toBe('render /a')
  })
})
