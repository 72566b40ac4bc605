// How the parts of one streamed page get on with each other, and with a slow reader.
import { setTimeout as sleep } from 'node:timers/promises'
import { createClient } from '@pagewright/testing'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { openStream, watchBody } from '../support/stream.js'
import { code, serve } from './support.js'

const many = (count, options = '{}') =>
  `<% for (let n = 0; n < ${count}; n++) { %><%= defer('_each', { n }, '', ${options}) %><% } %>`
const BIG = "<% request.server.seen.push(n) %><%- 'x'.repeat(200_000) %>"

describe('a reader that has stopped', () => {
  test.each([
    ['never wait', BIG],
    ['await what is ready', `<% await null %>${BIG}`],
    ['await later', `<% await gate('a') %>${BIG}`],
    ['print and then await', `${BIG}<% await gate('a') %>`],
    ['print between two awaits', `<% await null %>${BIG}<% await gate('a') %>`],
    ['print a promise first', `<%= gate('a') %>${BIG}`],
    ['await in an include', "<%- include('_inner') %>"],
    ['loop with for await', `<% for await (const _ of [gate('a')]) { %>${BIG}<% } %>`],
    [
      'print after for await',
      `<% for await (const _ of (async function* () { yield* await request.server.gate('a').promise })()) {} %>${BIG}`,
    ],
  ])('holds back parts that %s, and gets them all later', async (_, part) => {
    const site = await serve({ 'index.ejs': many(100), '_each.ejs': part, '_inner.ejs': `<% await gate('a') %>${BIG}` })
    const { response } = await openStream(site.origin, { isPaused: true })
    await sleep(50)
    site.gate('a').open([])
    await sleep(150)
    expect(site.app.seen.length).toBeLessThan(50)
    expect((await watchBody(response).ended).match(/<section data-part/g)).toHaveLength(100)
    expect([site.app.seen.length, site.logged]).toEqual([100, []])
  })

  test('does not use up the timeout of a part', async () => {
    const site = await serve({ 'index.ejs': many(60, '{ timeout: 700 }'), '_each.ejs': `<% await gate('a') %>${BIG}` })
    const { response } = await openStream(site.origin, { isPaused: true })
    await sleep(20)
    site.gate('a').open()
    await sleep(800)
    await watchBody(response).ended
    expect([site.app.seen.length, site.logged]).toEqual([60, []])
  })

  test('and then leaves lets each template that has started get to its finally', async () => {
    const part = `<% try { await gate('a') %><%- 'x'.repeat(200_000) %><% } finally { request.server.seen.push(n) } %>`
    const site = await serve({
      'index.ejs': `${many(60)}<%= defer('_last') %>`,
      '_each.ejs': part,
      '_last.ejs': "<% request.server.gate('started').open() %>",
    })
    const { leave } = await openStream(site.origin, { isPaused: true })
    await site.gate('started').promise
    site.gate('a').open()
    await sleep(50)
    leave()
    await vi.waitFor(() => expect(site.app.seen).toHaveLength(60))
  })
})

test('parts wait side by side', async () => {
  const part =
    "<h2>Part</h2><% if (request.server.seen.push(n) === 500) request.server.gate('all').open(); await gate('all') %>"
  const { app, logged } = await serve({ 'index.ejs': many(500), '_each.ejs': part })
  expect([(await app.inject('/')).body.match(/<h2>/g).length, logged]).toEqual([500, []])
})

test('parts that go on printing after their timeout do not hold the others back', async () => {
  const site = await serve({
    'index.ejs': `${many(5, '{ timeout: 1 }')}<%= defer('_part', { value: gate('b') }) %>`,
    '_each.ejs': `<% await gate('a') %>${BIG}<% await gate('never') %>`,
  })
  const stream = await openStream(site.origin)
  await vi.waitUntil(() => site.logged.length === 5, { timeout: 10_000 })
  site.gate('a').open()
  await vi.waitUntil(() => site.app.seen.length === 5, { timeout: 10_000 })
  site.gate('b').open('fine')
  expect(await stream.until('</html>')).toContain('<b>fine</b>')
})

test('after a part has timed out, the signal of load aborts when the page has ended', async () => {
  const site = await serve({
    'index.ejs':
      "<%= defer('_part', { value: gate('never') }, '', { timeout: 1 }) %><%= defer('_part', { value: gate('a') }) %>",
    'index.ejs.js': code('definePage({ load: ({ request, signal }) => void request.server.seen.push(signal) })'),
  })
  const stream = await openStream(site.origin)
  await stream.until('could not be loaded')
  const [signal] = site.app.seen
  expect(signal.aborted).toBe(false)
  site.gate('a').open('fine')
  await stream.ended
  await vi.waitFor(() => expect(signal.aborted).toBe(true))
})

test("a part's timeout holds the process open only if there is no response to do that", async () => {
  const site = await serve({ 'index.ejs': "<%= defer('_part', { value: gate('a') }, '', { timeout: 54_321 }) %>" })
  const spy = vi.spyOn(globalThis, 'setTimeout')
  onTestFinished(() => spy.mockRestore())
  const listTimers = () => spy.mock.results.filter((_, index) => spy.mock.calls[index][1] === 54_321)
  await openStream(site.origin)
  await vi.waitUntil(() => listTimers().length === 1, { timeout: 10_000 })
  const rendered = site.app.view('index')
  await vi.waitUntil(() => listTimers().length === 2, { timeout: 10_000 })
  expect(listTimers().map(({ value }) => value.hasRef())).toEqual([false, true])
  site.gate('a').open('fine')
  await rendered
})

test.each([
  ['<td>a</td>', 'td'],
  ['<th>a</th>', 'th'],
  ['<TR><td>a</td></TR>', 'tr'],
  ['<tbody><tr><td>a</td></tr></tbody>', 'tbody'],
])('the part %s keeps its tags when the page is parsed', async (html, tag) => {
  const { app } = await serve({ 'index.ejs': "<%= defer('_cells') %>", '_cells.ejs': html })
  const page = await createClient(app).get('/')
  expect(page.text(`[data-content] > ${tag}`)).toBe('a')
})

test('the tags that a part adds go with that part, once, and not at all if it fails', async () => {
  const site = await serve({
    'index.ejs':
      "<% headLink('/page.css') %><%= defer('_slow') %><%= defer('_broken', {}, '', { error: safe('') }) %><%= defer('_fast') %>",
    '_slow.ejs':
      "<% const scripts = inlineScript('/slow.js'); headLink('/both.css'); await gate('a'); scripts.appendFile('/later.js') %>SLOW",
    '_broken.ejs': "<% inlineScript('/broken.js'); missing %>",
    '_fast.ejs': "<% headLink('/both.css'); headLink('/page.css'); inlineScript('/fast.js') %>FAST",
  })
  const stream = await openStream(site.origin)
  await stream.until('/fast.js')
  site.gate('a').open()
  const order = (await stream.ended).match(/\/\w+\.(css|js)|SLOW|FAST/g).join(' ')
  expect(order).toBe('/page.css /both.css FAST /fast.js SLOW /slow.js /later.js')
})

test.each([
  ['returns reply.redirect()', "gate('a').promise.then(() => reply.redirect('/login'))"],
  ['calls reply.send()', "gate('a').promise.then(() => void reply.code(403).send('no'))"],
])('a part whose promise %s fails alone', async (_, promise) => {
  const site = await serve({
    'index.ejs': "<%= defer('_part', { value }, 'Wait') %><%= defer('_part', { value: gate('b') }) %>",
    'index.ejs.js': code(`definePage({ load: ({ reply, request: { server: { gate } } }) => ({ value: ${promise} }) })`),
  })
  const stream = await openStream(site.origin)
  await stream.until('Wait')
  site.gate('a').open()
  await stream.until('could not be loaded')
  site.gate('b').open('fine')
  expect(await stream.ended).toMatch(/<b>fine<\/b>.*<\/html>$/s)
  expect(site.logged).toEqual([expect.stringContaining('cannot redirect')])
})

test('a redirect from a timer during the stream is logged', async () => {
  const site = await serve({
    'index.ejs': "<%= defer('_part', { value: gate('b') }, 'Wait') %>",
    'index.ejs.js': code(
      "definePage({ load: ({ reply }) => void reply.server.gate('a').promise.then(() => setTimeout(() => reply.redirect('/'))) })",
    ),
  })
  const stream = await openStream(site.origin)
  await stream.until('Wait')
  site.gate('a').open()
  await vi.waitFor(() => expect(site.logged).toEqual([expect.stringContaining('cannot redirect')]))
  site.gate('b').open('fine')
  expect(await stream.ended).toContain('<b>fine</b>')
})
