// The test client meets streams that end, fail, or go on for ever.
import { createClient } from '@pagewright/testing'
import { expect, test, vi } from 'vitest'
import { code, serve } from './support.js'

const serveEvents = (steps) =>
  serve({
    'events.ejs.js': code(`definePage({ load: ({ request }) => sse(async function* (signal) {
      const untilLeft = () => new Promise((resolve) => signal.addEventListener('abort', resolve))
      try { ${steps} } finally { request.server.seen.push('ended') }
    }) })`),
  })

test('an sse() that ends is read whole', async () => {
  const { app } = await serveEvents("yield 'one'; await new Promise(setImmediate); yield 'two'")
  expect((await createClient(app).get('/events')).html).toContain('data: one\n\ndata: two\n\n')
})

test.each([
  ['waits', "yield 'one'; await untilLeft()", 'data: one'],
  ['is silent', 'await untilLeft()', '/events had not ended after 200 ms'],
  ['never waits', "for (;;) yield 'more'", 'data: more'],
])('an endless sse() that %s is an error, and its source ends', async (_name, steps, text) => {
  const { app, logged } = await serveEvents(steps)
  const failure = { code: 'PW_TESTING_STREAM', message: expect.stringContaining(text) }
  await expect(createClient(app, { streamTimeout: 200 }).get('/events')).rejects.toMatchObject(failure)
  await vi.waitFor(() => expect(app.seen).toEqual(['ended']))
  expect(logged).toEqual([])
})

test('an endless sse() needs no option to be an error', { timeout: 20_000 }, async () => {
  const { app } = await serveEvents('await untilLeft()')
  await expect(createClient(app).get('/events')).rejects.toThrow('had not ended after 3000 ms')
})

test('a page with deferred parts is read whole', async () => {
  const { app } = await serve({ 'index.ejs': "<%= defer('_part', { value: Promise.resolve('late') }) %>" })
  expect((await createClient(app).get('/')).text('b')).toBe('late')
})
