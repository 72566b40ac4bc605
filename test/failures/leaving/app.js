// An app in which a request can be held at each of its awaits, until its visitor has left. It runs in a process of its own,
// with no listener for unhandled rejections.
import { setTimeout as sleep } from 'node:timers/promises'
import body from '@pagewright/body'
import container, { perRequest } from '@pagewright/container'
import { fromExpress } from '@pagewright/express'
import pages, { sse } from '@pagewright/pages'
import session, { memoryStore } from '@pagewright/session'
import views from '@pagewright/views'
import Fastify from 'fastify'

const counts = { held: 0, open: 0, connections: 0 }
const problems = []
const requests = []
process.on('warning', ({ message }) => problems.push(message))

/** What the test has asked for: where requests stop, and a promise that lets them go on. */
let current = { place: undefined }

async function stopAt(place) {
  if (place !== current.place) return
  counts.held++
  await current.released
}

/** Work that takes the signal, and fails in each of the ways in which libraries do. No template awaits it. */
function startWork(signal) {
  counts.open++
  const onAbort = (listener) => (signal.aborted ? listener() : signal.addEventListener('abort', listener))
  onAbort(() => counts.open--)
  const wait = () => sleep(60_000, undefined, { signal })
  wait()
  wait().catch((cause) => Promise.reject(new Error('The report failed.', { cause })))
  if (signal.aborted) Promise.reject(new Error('The command was aborted'))
  else new Promise((_, reject) => onAbort(() => reject(new Error('Cancelled'))))
  const late = new Promise((_, reject) => onAbort(() => setTimeout(reject, 2, new Error('The query was cancelled.'))))
  return { rows: [{}, {}, { totals: new Map([['late', { late }]]) }, { sum: wait() }] }
}

async function* listen(signal) {
  counts.open++
  try {
    yield 'first'
    await stopAt('the source of sse()')
    await sleep(60_000, undefined, { signal })
  } finally {
    counts.open--
  }
}

async function createApp(options) {
  const write = (line) => problems.push(line)
  const app = Fastify({ logger: { level: 'warn', stream: { write } }, ...options })
  app.decorate('probe', { stopAt, startWork, listen })
  const store = memoryStore()
  const slowly =
    (name, place) =>
    (...args) =>
      stopAt(place).then(() => store[name](...args))
  await app.register(session, {
    secret: 'x'.repeat(32),
    store: {
      read: slowly('read', 'reading the session'),
      update: slowly('update', 'saving the session'),
      create: slowly('create'),
      delete: slowly('delete'),
    },
  })
  await app.register(body)
  const openDb = () => ({ number: counts.open++ })
  await app.register(container, { factories: { db: perRequest(openDb, { dispose: () => counts.open-- }) } })
  await app.register(views, { dir: process.argv[2], defaultContext: { stopAt } })
  app.addHook('onRequest', async (request) => void requests.push(new WeakRef(request.raw)))
  for (const hook of ['onRequest', 'preValidation', 'preHandler', 'onSend'])
    app.addHook(hook, async () => void (await stopAt(`the ${hook} hook`)))
  await app.register(pages, {
    dir: process.argv[2],
    subscribers: [() => stopAt('a subscriber')],
    middleware: [
      fromExpress((_request, _response, next) =>
        current.place === 'Express middleware' ? stopAt(current.place).then(next) : next(),
      ),
      async (request, _reply, next) => {
        request.container.get('db')
        request.session.visits = Math.random()
        await stopAt('middleware, before next()')
        const result = await next()
        await stopAt('middleware, after next()')
        return result
      },
    ],
  })
  app.get('/plain-events', () => sse(listen))
  app.get('/session', (request, reply) => {
    request.session.visits = 0
    reply.send()
  })
  app.server.on('connection', (socket) => {
    counts.connections++
    socket.on('close', () => setImmediate(() => counts.connections--))
  })
  return app.listen({ host: '127.0.0.1', port: 0 })
}

const origins = { http1: await createApp(), http2: await createApp({ http2: true }) }

const control = Fastify()
control.get('/origins', () => origins)
control.get('/hold', ({ query }) => {
  Object.assign(counts, { held: 0, open: 0 })
  problems.length = requests.length = 0
  current = { place: query.place }
  current.released = new Promise((release) => Object.assign(current, { release }))
  return {}
})
control.get('/release', () => current.release() ?? {})
control.get('/counts', () => counts)
control.get('/remains', () => {
  globalThis.gc()
  return { open: counts.open, problems, requests: requests.filter((each) => each.deref()).length }
})
console.log(await control.listen({ host: '127.0.0.1', port: 0 }))
