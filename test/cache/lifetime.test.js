// The second and third laws, time, and memory.
import { setImmediate as nextTurn } from 'node:timers/promises'
import cache from '@pagewright/cache'
import pages from '@pagewright/pages'
import views from '@pagewright/views'
import Fastify from 'fastify'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { projectWith } from '../support/files.js'
import { cached, createApp, createGate, get, page, useClock } from './support.js'

/** A route that reads `state.value`, and then waits at the gate. */
async function start(policy) {
  const state = { value: 'old', renders: 0, arrived: 0, gate: undefined, status: 200 }
  const app = await createApp({
    setUp(app) {
      app.addHook('preHandler', async ({ ip }) => {
        if (ip === '127.0.0.1') state.arrived++
      })
      app.get('/', cached({ maxAge: '1m', tags: ['a', 'b'], ...policy }), async (_request, reply) => {
        const { value } = state
        state.renders++
        await state.gate?.pass()
        return reply.code(state.status).send(value)
      })
    },
  })
  const waitForStatus = (status) =>
    vi.waitUntil(async () => (await get(app, '/'))[1] === status, { timeout: 20_000, interval: 2 })
  return { app, state, waitForStatus }
}

test('a hundred visitors who miss at once cost one render', async () => {
  const { app, state } = await start()
  state.gate = createGate()
  const all = Promise.all(Array.from({ length: 100 }, () => get(app, '/')))
  await vi.waitUntil(() => state.arrived === 100, { timeout: 20_000 })
  state.gate.open()
  expect(await all).toEqual(Array(100).fill(['old', 'stored']))
  expect(state.renders).toBe(1)
})

test('the render goes on for the others when the visitor who started it leaves', async () => {
  const gate = createGate()
  const probe = { load: vi.fn(async (signal) => gate.pass()?.then(() => signal.throwIfAborted())) }
  const files = {
    'pages/index.ejs': 'Done',
    'pages/index.ejs.js': page(
      `cache: { maxAge: '1h' }, load: ({ request, signal }) => request.server.probe.load(signal)`,
    ),
  }
  const origin = await (await createApp({ files, probe })).listen({ host: '127.0.0.1', port: 0 })
  const leaving = new AbortController()
  const first = fetch(origin, leaving).catch(() => 'left')
  await gate.waitFor(1)
  leaving.abort()
  expect(await first).toBe('left')
  const second = fetch(origin)
  gate.open()
  expect(await (await second).text()).toBe('Done')
  expect(probe.load).toHaveBeenCalledOnce()
})

describe('invalidate()', () => {
  test('removes what has any of its tags, and nothing else', async () => {
    const { app, state } = await start()
    await get(app, '/')
    state.value = 'new'
    await app.cache.invalidate('c')
    expect(await get(app, '/')).toEqual(['old', 'hit'])
    await app.cache.invalidate(['c', 'b'])
    expect(await get(app, '/')).toEqual(['new', 'stored'])
  })

  test('keeps later visitors from a render that is under way, even if that ends last', async () => {
    const { app, state } = await start()
    state.gate = createGate()
    const early = get(app, '/')
    await state.gate.waitFor(1)
    state.value = 'new'
    await app.cache.invalidate('a')
    const late = get(app, '/')
    await state.gate.waitFor(2)
    state.gate.release(1)
    expect((await late)[0]).toBe('new')
    state.gate.release(0)
    await early
    expect(await get(app, '/')).toEqual(['new', 'hit'])
  })

  test('removes a stale page, and spoils its renewal', async () => {
    const wait = useClock()
    const { app, state } = await start({ stale: '1h' })
    await get(app, '/')
    wait(61_000)
    state.gate = createGate()
    expect(await get(app, '/')).toEqual(['old', 'stale'])
    await state.gate.waitFor(1)
    state.value = 'new'
    await app.cache.invalidate('a')
    state.gate.open()
    expect((await get(app, '/'))[0]).toBe('new')
    expect(await get(app, '/')).toEqual(['new', 'hit'])
  })

  test('during every render starves no visitor', async () => {
    const setUp = (app) =>
      app.get('/', cached({ maxAge: '1h', tags: ['a'] }), () => app.cache.invalidate('a').then(() => 'Done'))
    expect((await get(await createApp({ setUp }), '/'))[0]).toBe('Done')
  })
})

describe('time', () => {
  test('a page ends after maxAge, and also when the clock is set back', async () => {
    const wait = useClock()
    const { app } = await start()
    await get(app, '/')
    wait(59_999)
    expect((await get(app, '/'))[1]).toBe('hit')
    wait(1)
    expect((await get(app, '/'))[1]).toBe('stored')
    wait(-5000)
    expect((await get(app, '/'))[1]).toBe('stored')
  })

  test('a stale page is served while one render renews it', async () => {
    const wait = useClock()
    const { app, state, waitForStatus } = await start({ stale: '1m' })
    await get(app, '/')
    wait(60_000)
    Object.assign(state, { value: 'new', gate: createGate() })
    for (const _ of [1, 2, 3]) expect(await get(app, '/')).toEqual(['old', 'stale'])
    state.gate.open()
    await waitForStatus('hit')
    expect([(await get(app, '/'))[0], state.renders]).toEqual(['new', 2])
  })

  test('while renewals fail, it is served until stale ends, with one attempt a second', async () => {
    const wait = useClock()
    const { app, state } = await start({ stale: '1m' })
    await get(app, '/')
    wait(60_000)
    Object.assign(state, { value: 'Down', status: 503 })
    for (let count = 0; count < 20; count++) expect(await get(app, '/').finally(nextTurn)).toEqual(['old', 'stale'])
    expect(state.renders).toBe(2)
    wait(60_000)
    expect(await get(app, '/')).toEqual(['Down', 'status 503'])
  })

  test('a renewal that finds the page gone removes it', async () => {
    const wait = useClock()
    const { app, state, waitForStatus } = await start({ stale: '1h' })
    await get(app, '/')
    wait(60_000)
    state.status = 404
    await waitForStatus('status 404')
    expect((await app.inject('/')).statusCode).toBe(404)
  })
})

describe('memory', () => {
  const schema = { querystring: { type: 'object', properties: { q: { type: 'string' } } } }
  const start = (length) =>
    createApp({
      options: { maxSize: '200KB' },
      setUp: (app) => app.get('/:name', { ...cached(), schema }, () => Buffer.alloc(length, 'a')),
    })

  test.each([
    ['paths', (index) => [`/${index}`]],
    ['queries', (index) => [`/list?q=${index}`]],
    ['hosts', (index) => ['/list', { host: `${index}.test` }]],
  ])('made-up %s stay within maxSize, and leave a page that is in use', async (_, makeUp) => {
    const app = await start(10_000)
    for (const _ of [1, 2]) await get(app, '/home')
    for (let index = 0; index < 100; index++) await get(app, ...makeUp(index))
    expect((await get(app, '/home'))[1]).toBe('hit')
    let kept = 0
    while ((await get(app, ...makeUp(99 - kept)))[1] === 'hit') kept++
    expect(kept).toBeGreaterThan(10)
    expect(kept).toBeLessThan(20)
  })

  test('a page that is too large, or has too long a URL, is served and not stored', async () => {
    expect(await get(await start(60_000), '/large')).toEqual(['a'.repeat(60_000), 'size'])
    expect(await get(await start(1), `/list?q=${'x'.repeat(3000)}`)).toEqual(['a', 'long URL'])
  })
})

describe('at boot', () => {
  test('under development it is off, and says so', async () => {
    vi.stubEnv('NODE_ENV', 'development')
    onTestFinished(() => vi.unstubAllEnvs())
    let count = 0
    const files = {
      'templates/part.ejs': '<%= count %>',
      'pages/index.ejs': `<%= cached('part', { count: request.server.probe.count }, { maxAge: '1h' }) %>`,
      'pages/index.ejs.js': page(`cache: { maxAge: '1h' }`),
    }
    const app = await createApp({
      files,
      probe: { count: () => ++count },
      setUp: (app) => app.get('/route', cached(), () => String(++count)),
    })
    for (const [index, url] of ['/', '/', '/route', '/route'].entries())
      expect(await get(app, url)).toEqual([String(index + 1), 'development'])
  })

  test.each([
    [{ maxSize: '1KB' }, '"maxSize" must be at least'],
    [{ redis: {} }, '"redis" needs a client'],
    [{ maxAge: '1h' }, '"maxAge" does not exist'],
  ])('the options %j are refused', async (options, message) => {
    await expect(createApp({ options })).rejects.toThrow(message)
  })

  test.each([
    [true, 'the options must be an object'],
    [{}, '"maxAge" must be a duration'],
    [{ maxAge: '1h', stale: 'long' }, '"stale" must be a duration'],
    [{ maxAge: '1h', tags: 'a' }, 'the tags must be a list'],
    [{ ttl: 5 }, 'the option "ttl" does not exist'],
  ])('the policy %j is refused, with its route or its file', async (policy, message) => {
    await expect(createApp({ setUp: (app) => app.get('/a', cached(policy), () => '') })).rejects.toThrow(
      `the route /a, ${message}`,
    )
    const files = { 'pages/a.ejs': '', 'pages/a.ejs.js': page(`cache: ${JSON.stringify(policy)}`) }
    await expect(createApp({ files })).rejects.toThrow(`a.ejs.js, ${message}`)
  })

  test('a page with cache needs the plugin, before pages and once', async () => {
    const dir = `${projectWith({ 'pages/a.ejs': '', 'pages/a.ejs.js': page(`cache: { maxAge: '1h' }`) })}/pages`
    const late = Fastify().register(views).register(pages, { dir }).register(cache)
    await expect(late.ready()).rejects.toThrow("Before pages, add: await app.register(import('@pagewright/cache'))")
    await expect(Fastify().register(cache).register(cache).ready()).rejects.toMatchObject({
      code: 'PW_CACHE_REGISTRATION',
    })
  })

  test('a tag that is no text is refused', async () => {
    await expect((await createApp()).cache.invalidate(undefined)).rejects.toMatchObject({ code: 'PW_CACHE_POLICY' })
  })
})
