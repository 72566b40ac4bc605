// Only the failures that our own abort has caused are kept from the process. Node treats every other one as usual.
import { expect, test } from 'vitest'
import { projectWith } from '../support/files.js'
import { startServer } from '../support/process.js'
import { openStream } from '../support/stream.js'

const SERVER = `import { createReadStream } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import pages from '@pagewright/pages'
import views from '@pagewright/views'
import Fastify from 'fastify'

if (process.env.LISTENER) process.on('unhandledRejection', ({ name }) => { console.log('listener got', name); process.exit(3) })
const app = Fastify({ logger: { level: 'info' }, disableRequestLogging: true })
app.decorate('start', (signal) => {
  const held = sleep(60_000, 0, { signal })
  Promise.any([sleep(60_000, 0, { signal })])
  signal.addEventListener('abort', () => Promise.reject(new Error('cancelled by a driver')))
  signal.addEventListener('abort', async () => {
    await sleep(5)
    held.catch(() => {})
    sleep(5, 0, { signal })
    createReadStream('server.js', { signal })
    await sleep(20)
    console.log('left')
  })
})
app.get('/reject', () => void Promise.reject(new RangeError('of the app')) ?? 'ok')
app.get('/abort', () => void sleep(5, 0, { signal: AbortSignal.abort() }) ?? 'ok')
await app.register(views, { dir: 'pages' })
await app.register(pages, { dir: 'pages' })
await app.listen({ host: '127.0.0.1', port: 0 })`

async function startAndLeave(options) {
  const cwd = projectWith({
    'server.js': SERVER,
    'pages/_part.ejs': '',
    'pages/index.ejs': "Start<%= defer('_part', { never: new Promise(() => {}) }) %>",
    'pages/index.ejs.js': `import { definePage } from '@pagewright/pages'
      export default definePage({ load: ({ request, signal }) => void request.server.start(signal) })`,
  })
  const server = await startServer('server.js', { cwd, ...options })
  const stream = await openStream(server.origin)
  await stream.until('Start')
  stream.leave()
  await expect.poll(server.output, { timeout: 10_000 }).toContain('left\n')
  return server
}

test.each([
  ['a rejection', '/reject', {}, 1, 'RangeError: of the app'],
  ["an abort of the app's own", '/abort', {}, 1, 'AbortError'],
  ['a rejection in strict mode', '/reject', { flags: ['--unhandled-rejections=strict'] }, 1, 'RangeError: of the app'],
  ["a rejection for the app's listener", '/reject', { env: { LISTENER: '1' } }, 3, 'listener got RangeError'],
])('the process outlives a visitor who leaves, and %s still ends it', async (_, path, options, exitCode, message) => {
  const server = await startAndLeave(options)
  expect(server.output()).toMatch(/"level":30.*cancelled by a driver/)
  expect(server.output()).not.toMatch(/Warning: Promise|AbortError/)

  await fetch(server.origin + path).catch(() => {})
  expect(await server.exited).toEqual([exitCode, null])
  await expect.poll(server.output).toContain(message)
})

test("an error of the app's that speaks of cancelling ends the process, also just after a visitor has left", async () => {
  const cwd = projectWith({
    'server.js': SERVER,
    'pages/index.ejs': '',
    'pages/index.ejs.js': `import { once } from 'node:events'
      import { setTimeout as sleep } from 'node:timers/promises'
      import { definePage } from '@pagewright/pages'
      export default definePage({
        async load({ signal }) {
          console.log('waiting')
          await once(signal, 'abort')
          await sleep(20)
          Promise.reject(new Error('The order was cancelled'))
        },
      })`,
  })
  const server = await startServer('server.js', { cwd })
  const visitor = new AbortController()
  fetch(server.origin, { signal: visitor.signal }).catch(() => {})
  await expect.poll(server.output, { timeout: 10_000 }).toContain('waiting\n')
  visitor.abort()
  await expect.poll(() => server.child.exitCode, { timeout: 10_000 }).toBe(1)
  await expect.poll(server.output).toContain('The order was cancelled')
})
