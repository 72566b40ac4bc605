import helmet from '@fastify/helmet'
import i18n from '@pagewright/i18n'
import { describe, expect, test, vi } from 'vitest'
import { folderWith } from '../support/files.js'
import { createApp, createGate, get, logIn, page, useClock } from './support.js'

const OPTIONS = `{ maxAge: '1m', tags: ['part'] }`
const CALL = `<%= cached('part', { value: probe.load }, ${OPTIONS}) %>`

/** `/` is a page without `cache`, and `/cached` the same page with it. */
async function start(template = CALL, { part = '<b><%= value %></b>', files, ...rest } = {}) {
  const probe = { value: 'old', gate: undefined }
  probe.load = vi.fn(async () => {
    const { value } = probe
    await probe.gate?.pass()
    return value
  })
  const app = await createApp({
    probe,
    viewOptions: { defaultContext: { probe } },
    files: {
      'templates/part.ejs': part,
      'pages/index.ejs': template,
      'pages/cached.ejs': template,
      'pages/cached.ejs.js': page(`cache: { maxAge: '1h' }`),
      ...files,
    },
    ...rest,
  })
  const read = async (url = '/', headers = {}) => (await get(app, url, headers))[0]
  return { app, probe, read }
}

test.each(['string', 'bytes'])(
  'with the output %s, a function is called once for all who wait, and not on a hit',
  async (output) => {
    const load = vi.fn(async () => '<x>')
    const { read } = await start(`(${CALL})`, { viewOptions: { output, defaultContext: { probe: { load } } } })
    const pages = [...(await Promise.all([read(), read(), read()])), await read()]
    expect(pages).toEqual(Array(4).fill('(<b>&lt;x&gt;</b>)'))
    expect(load).toHaveBeenCalledOnce()
  },
)

describe('nothing of the visitor', () => {
  test('it has no request, no locals, no flash and none of the data of its page', async () => {
    const part = '<%= [request, typeof secret, typeof flash, typeof own] %>'
    const setUp = (app) =>
      app.addHook('onRequest', async (_request, reply) => void Object.assign(reply.locals, { secret: 1 }))
    const { read } = await start(`<% const own = 1 %><%= cached('part', {}, ${OPTIONS}) %>`, { part, setUp })
    expect(await read()).toBe(',undefined,undefined,undefined')
  })

  test.each([
    ['data', `{ value: request.session.get('userId') }, ${OPTIONS}`],
    ['nested data', `{ value: [new Set([request.session.get('userId')])].map((each) => [...each]) }, ${OPTIONS}`],
    ['a function that reads the session', `{ value: async () => request.session.get('userId') }, ${OPTIONS}`],
    ['a function that reads a header', `{ value: () => request.headers['x-name'] }, ${OPTIONS}`],
    ['a function with a key', `{ value: () => name }, { key: name, maxAge: '1m' }`],
  ])('with %s, each visitor gets their own', async (_, args) => {
    const { app, read } = await start(`<% const name = request.headers['x-name'] %><%= cached('part', ${args}) %>`)
    const names = ['ann', 'bob', 'ann', 'eve']
    const visitors = await Promise.all(names.map(async (name) => ({ ...(await logIn(app, name)), 'x-name': name })))
    for (const url of ['/cached', '/', '/'])
      expect(await Promise.all(visitors.map((headers) => read(url, headers)))).toEqual(
        names.map((name) => `<b>${name}</b>`),
      )
    expect(await read()).toBe('<b></b>')
  })

  test.each([
    ['functions', (who) => `() => probe.${who}()`],
    ['named functions', (who) => `probe.${who}`],
    ['bound functions', (who) => `probe.${who}.bind(probe)`],
    ['snippets', (who) => `snippet(() => { %>for ${who}<% })`],
  ])('two pages that pass different %s to one partial do not share it', async (_, write) => {
    const call = (who) => `<% const value = ${write(who)} %><%= cached('part', { value }, ${OPTIONS}) %>`
    for (const output of ['string', 'bytes']) {
      const probe = { staff: () => 'for staff', guests: () => 'for guests' }
      const { read } = await start(call('guests'), {
        part: '<%= value instanceof Function ? value() : value %>',
        files: { 'pages/admin.ejs': call('staff') },
        viewOptions: { output, defaultContext: { probe } },
      })
      expect([await read('/admin'), await read('/')]).toEqual(['for staff', 'for guests'])
    }
  })

  test('data that cannot be told apart is refused', async () => {
    const { app } = await start(`<%= cached('part', { value: request }, ${OPTIONS}) %>`)
    expect((await app.inject('/')).body).toContain('is not plain data')
  })

  test('each host and each locale has its own, with its links', async () => {
    const dir = folderWith({ 'en.json': '{ "hi": "Hello" }', 'de.json': '{ "hi": "Hallo" }' })
    const { read, probe } = await start(CALL, {
      part: `<%= t('hi') %> <%= number(1.5) %> <%= url('cached') %>`,
      before: (app) => app.register(i18n, { locales: ['en', 'de'], dir }),
      pageOptions: { localePrefix: true, prefix: '/:shop' },
    })
    for (const _ of [1, 2]) {
      expect(await read('/a/de')).toBe('Hallo 1,5 /a/de/cached')
      expect(await read('/a')).toBe('Hello 1.5 /a/cached')
      expect(await read('/b')).toBe('Hello 1.5 /b/cached')
      await read('/b', { host: 'other.test' })
    }
    expect(probe.load).toHaveBeenCalledTimes(4)
  })

  test.each(['/', '/cached'])('its nonce is that of each response to %s', async (url) => {
    const before = (app) => app.register(helmet, { enableCSPNonces: true })
    const { app, probe } = await start(CALL, { before, part: `<%= headStyle('a{}') %>` })
    for (const _ of [1, 2]) {
      const { body, headers } = await app.inject(url)
      expect(headers['content-security-policy']).toContain(`'nonce-${/nonce="(\w+)"/.exec(body)[1]}'`)
    }
    expect(probe.load).toHaveBeenCalledOnce()
  })
})

describe.each([
  ['a partial', '/', CALL],
  ['a cached page with a partial', '/cached', CALL],
  ['a cached page with a deferred partial', '/cached', `<%= defer('outer') %>`],
  ['a cached page with a partial in a partial', '/cached', `<%= cached('outer', {}, { maxAge: '1h' }) %>`],
])('%s', (_, url, template) => {
  const files = { 'templates/outer.ejs': CALL }

  test.each(['a miss', 'a hit'])("goes with the partial's tag, if that was %s", async (kind) => {
    const { app, probe, read } = await start(template, { files: { ...files, 'pages/other.ejs': CALL } })
    if (kind === 'a hit') await read('/other')
    await read(url)
    probe.value = 'new'
    expect(await read(url)).toBe('<b>old</b>')
    await app.cache.invalidate('part')
    expect(await read(url)).toBe('<b>new</b>')
  })

  test('also while it is being rendered', async () => {
    const { app, probe, read } = await start(template, { files })
    probe.gate = createGate()
    const early = read(url)
    await probe.gate.waitFor(1)
    probe.value = 'new'
    await app.cache.invalidate('part')
    const late = read(url)
    probe.gate.open()
    await early
    expect([await late, await read(url)]).toEqual(['<b>new</b>', '<b>new</b>'])
  })

  test("lasts no longer than the partial's maxAge", async () => {
    const wait = useClock()
    const { probe, read } = await start(template, { files })
    await read(url)
    probe.value = 'new'
    wait(60_000)
    expect(await read(url)).toBe('<b>new</b>')
  })
})

test('a page that has printed a partial and is still rendering does not keep it past an invalidation', async () => {
  const gate = createGate()
  const { app, probe, read } = await start(`${CALL}<% await probe.slow?.() %>`)
  await read('/')
  probe.slow = gate.pass
  const early = read('/cached')
  await gate.waitFor(1)
  probe.value = 'new'
  await app.cache.invalidate('part')
  gate.open()
  await early
  expect(await read('/cached')).toBe('<b>new</b>')
})

test('data that a cached page has read before an invalidation is not stored in its partial', async () => {
  const gate = createGate()
  const { app, probe, read } = await start(
    `<% const { value } = probe; await probe.slow?.() %><%= cached('part', { value: () => value }, ${OPTIONS}) %>`,
  )
  probe.slow = gate.pass
  const early = read('/cached')
  await gate.waitFor(1)
  probe.value = 'new'
  await app.cache.invalidate('part')
  gate.open()
  await early
  expect(await read('/cached')).toBe('<b>new</b>')
})

test('a partial that contains itself fails, and does not wait for ever', async () => {
  const { read } = await start(CALL, { part: CALL })
  expect(await read()).toContain('contains itself')
})

test('a stale partial is served while it is renewed', async () => {
  const wait = useClock()
  const { probe, read } = await start(`<%= cached('part', { value: probe.load }, { maxAge: '1m', stale: '1m' }) %>`)
  await read()
  Object.assign(probe, { value: 'new', gate: createGate() })
  wait(60_000)
  expect([await read(), await read()]).toEqual(['<b>old</b>', '<b>old</b>'])
  probe.gate.open()
  await vi.waitUntil(async () => (await read()) === '<b>new</b>', { timeout: 20_000 })
  expect(probe.load).toHaveBeenCalledTimes(2)
})

test('a function that fails fails the page, and nothing is stored', async () => {
  const { app, probe, read } = await start()
  probe.load.mockRejectedValueOnce(new Error('Down'))
  expect((await app.inject('/')).statusCode).toBe(500)
  expect(await read()).toBe('<b>old</b>')
})

test('a render without a request has it too', async () => {
  const { app, probe } = await start(CALL, { files: { 'templates/mail.ejs': CALL } })
  expect([await app.view('mail'), await app.view('mail')]).toEqual(['<b>old</b>', '<b>old</b>'])
  expect(probe.load).toHaveBeenCalledOnce()
})

describe('a snippet in the data', () => {
  const withSnippet = (inside, top = '') =>
    `<% ${top}; const cell = snippet((n) => { %>${inside}<% }) %><%= cached('part', { cell }, ${OPTIONS}) %>`
  const part = '<%= cell(1) %>'

  test('is called by the partial, only on a miss, and has no request', async () => {
    const { read, probe } = await start(withSnippet('<i><%= n %><%= probe.load() %><%= request === null %></i>'), {
      part,
    })
    expect([await read(), await read()]).toEqual(['<i>1oldtrue</i>', '<i>1oldtrue</i>'])
    expect(probe.load).toHaveBeenCalledTimes(1)
  })

  test.each([
    ['const { session } = request', 'session'],
    ['const visitor = request', 'visitor.session'],
  ])('that reads the session after "%s" is not stored', async (top, session) => {
    const { app, read } = await start(withSnippet(`<%= ${session}.get('userId') %>`, top), { part })
    const visitors = [await logIn(app, 'ann'), await logIn(app, 'bob')]
    expect(await Promise.all(visitors.map((headers) => read('/', headers)))).toEqual(['ann', 'bob'])
    expect(await read('/', visitors[1])).toBe('bob')
  })
})
