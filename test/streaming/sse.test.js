import { setTimeout as sleep } from 'node:timers/promises'
import compress from '@fastify/compress'
import { sse } from '@pagewright/pages'
import { expect, onTestFinished, test, vi } from 'vitest'
import { browserTests } from '../support/browser.js'
import { nginxTest } from '../support/nginx.js'
import { createGate, openStream } from '../support/stream.js'
import { code, serve } from './support.js'

const inBrowser = browserTests()

/** An endpoint at /events whose generator has this body. */
const endpoint = (body, options = '{}') => ({
  'events.ejs.js': code(
    `(request) => sse(async function* (signal) { const { gate, seen } = request.server; ${body} }, ${options})`,
  ),
})
const WAITS = `try { yield 'first'; await new Promise((_, reject) => signal.addEventListener('abort', () => reject(signal.reason))) } finally { seen.push('ended') }`

inBrowser('a browser gets each kind of data as it was sent, and resumes after the last id', async (open) => {
  const source = `if (request.headers['last-event-id']) { yield { event: 'done', data: request.headers['last-event-id'] }; return }
    yield { retry: 10 }
    yield ' é\\r\\n\\ndata: x'
    yield { data: { a: 1 }, id: 7 }
    yield { data: request.server.view('_part', { value: '<' }) }
    yield { data: '' }`
  const { origin } = await serve({ ...endpoint(source), 'index.ejs': '' })
  const page = await open()
  await page.goto(origin)
  const received = await page.evaluate(
    () =>
      new Promise((resolve) => {
        const all = []
        const events = new EventSource('/events')
        events.onmessage = ({ data }) => all.push(data)
        events.addEventListener('done', ({ data }) => resolve(events.close() ?? [...all, data]))
      }),
  )
  expect(received).toEqual([' é\n\ndata: x', '{"a":1}', '<b>&lt;</b>', '', '7'])
})

nginxTest('events and heartbeats pass @fastify/compress and nginx at once', async (startNginx) => {
  const site = await serve(endpoint(WAITS, '{ heartbeat: 10 }'), {
    before: (app) => app.register(compress, { threshold: 1 }),
  })
  const stream = await openStream(`${await startNginx(site.origin)}/events`, { headers: { 'accept-encoding': 'gzip' } })
  expect(stream.headers).toMatchObject({
    'content-type': 'text/event-stream; charset=utf-8',
    'cache-control': 'no-store, no-transform',
  })
  await stream.until('data: first\n\n:\n\n:\n\n')
})

test.each([
  [1000, 3],
  [0, 0],
  [Number.POSITIVE_INFINITY, 0],
])('with a heartbeat of %d ms, three quiet seconds have %i comments', async (heartbeat, count) => {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] })
  onTestFinished(() => vi.useRealTimers())
  const gate = createGate()
  const reader = sse(() => gate.promise, { heartbeat }).body.getReader()
  await reader.read()
  const rest = (async () => {
    let text = ''
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) text += Buffer.from(chunk.value)
    return text
  })()
  await vi.advanceTimersByTimeAsync(3000)
  gate.open(['last'])
  expect(await rest).toBe(`${':\n\n'.repeat(count)}data: last\n\n`)
})

test("without pages, an error of the source is that of the response's body", async () => {
  const error = new Error('down')
  await expect(sse(() => Promise.reject(error)).text()).rejects.toBe(error)
})

test('the source ends, with nothing logged, when the visitor leaves', async () => {
  const { app, origin, logged } = await serve(endpoint(WAITS))
  const stream = await openStream(`${origin}/events`)
  await stream.until('first')
  stream.leave()
  await vi.waitFor(() => expect(app.seen).toEqual(['ended']))
  expect(logged).toEqual([])
})

test('a reader that has stopped holds the source back, and app.close() ends both kinds of stream', async () => {
  const source = `if (request.query.flood) for (;;) { seen.push(1); yield 'x'.repeat(200_000) } else await gate('never').promise`
  const { app, origin } = await serve(endpoint(source))
  const idle = await openStream(`${origin}/events`, { headers: { connection: 'keep-alive' } })
  await openStream(`${origin}/events?flood=1`, { isPaused: true })
  await sleep(300)
  expect(app.seen.length).toBeLessThan(100)
  await app.close()
  await idle.ended
  expect(idle.response.complete).toBe(true)
})

test.each([
  ["throw new Error('down')", 'down'],
  ["yield { event: 'a\\ndata: b' }", 'an event with a line break'],
  ['yield { seats: 1 }', 'an event with "seats"'],
])('after `%s` the stream ends, and the error is logged', async (source, message) => {
  const { app, logged } = await serve(endpoint(`yield 'first'; ${source}`))
  expect([(await app.inject('/events')).body, logged]).toEqual([
    ':\n\ndata: first\n\n',
    [expect.stringContaining(message)],
  ])
})

test('HEAD does not start the source', async () => {
  const { app } = await serve(endpoint("seen.push('started')"))
  expect([(await app.inject({ method: 'HEAD', url: '/events' })).statusCode, app.seen]).toEqual([200, []])
})

test('a plain route can return it too', async () => {
  const before = (app) => app.get('/plain', () => sse(() => ['a', { id: 1, data: 'b' }]))
  const { app } = await serve({}, { before })
  expect((await app.inject('/plain')).body).toBe(':\n\ndata: a\n\nid: 1\ndata: b\n\n')
})

test.each([
  ['a misspelt key', "async function* () { yield { evnt: 'a', data: late() } }", ['an event with "evnt"', 'down']],
  ['a promise deep in the data', 'function* () { yield { data: { rows: [[{ sum: late() }]] } } }', ['down']],
  ['a later event of an array', "() => [{ data: sleep(30, 'a') }, { data: late() }]", ['down']],
  ['a later promise of a set', "() => new Set([sleep(30, 'a'), late()])", ['down']],
])('a rejection behind %s is logged once', async (_, source, messages) => {
  const { app, logged } = await serve({
    'events.ejs.js': `import { setTimeout as sleep } from 'node:timers/promises'
      const late = () => sleep(5).then(() => Promise.reject(new Error('down')))
      ${code(`() => sse(${source})`)}`,
  })
  await app.inject('/events')
  await vi.waitFor(() => expect(logged).toEqual(messages.map((message) => expect.stringContaining(message))))
})

test('a field that is null is left out', async () => {
  const { app } = await serve(
    endpoint("yield { event: null, id: null, retry: null, data: 'a' }; yield { event: null, id: 1 }"),
  )
  expect((await app.inject('/events')).body).toBe(':\n\ndata: a\n\nid: 1\n\n')
})

test('a stream that an onSend hook keeps from being sent is released, and the error is no stream of events', async () => {
  let stream
  const before = (app) =>
    app.addHook('onSend', async (_request, _reply, payload) => {
      if (!payload?.pipe) return
      stream = payload
      throw new Error('down')
    })
  const { origin } = await serve(endpoint(WAITS), { before })
  const response = await fetch(`${origin}/events`)
  expect([response.status, response.headers.get('content-type')]).toEqual([500, 'application/json; charset=utf-8'])
  await vi.waitFor(() => expect(stream.destroyed).toBe(true))
})

test('a redirect from the source is logged, and ends the stream cleanly', async () => {
  const { origin, logged } = await serve({
    'events.ejs.js': code(
      "definePage({ load: ({ reply }) => sse(async function* () { yield 'a'; reply.redirect('/') }) })",
    ),
  })
  expect(await (await fetch(`${origin}/events`)).text()).toBe(':\n\ndata: a\n\n')
  expect(logged).toEqual([expect.stringContaining('Redirect or answer before')])
})
