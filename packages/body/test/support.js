import { createHash } from 'node:crypto'
import { readdirSync } from 'node:fs'
import { connect } from 'node:net'
import Fastify from 'fastify'
import { expect, onTestFinished, vi } from 'vitest'
import { folderWith } from '../../../test/support/files.js'
import body from '../src/index.ts'

export { folderWith }

export const FORM = 'application/x-www-form-urlencoded'
export const MULTIPART = 'multipart/form-data; boundary=frontier'
export const KB = 1024
export const MB = 1024 * KB

export const digest = (bytes) => createHash('sha256').update(bytes).digest('hex')
export const latin1 = (text) => Buffer.from(text, 'latin1')
export const utf16le = (text) => Buffer.from(text, 'utf16le')
export const utf16be = (text) => utf16le(text).swap16()

/** How `describe` shows a file. */
export function fileOf(name, content, type = 'application/octet-stream') {
  return { file: name, type, size: Buffer.byteLength(content), digest: digest(content) }
}

/** A body as JSON can carry it. */
export async function describe(value) {
  if (value instanceof File) return fileOf(value.name, Buffer.from(await value.arrayBuffer()), value.type)
  if (Array.isArray(value)) return Promise.all(value.map(describe))
  if (typeof value !== 'object' || value === null) return value
  const entries = Object.entries(value).map(async ([key, item]) => [key, await describe(item)])
  return Object.fromEntries(await Promise.all(entries))
}

export const echo = async (request) => ({ body: await describe(request.body) })

export function emptyApp(options) {
  const app = Fastify({ forceCloseConnections: true, ...options })
  onTestFinished(() => app.close())
  return app
}

/** An app whose `/` answers with the body that it got. `app.tempDir` is where it spools. */
export async function appWith(options = {}, route = {}, fastifyOptions = {}) {
  const app = emptyApp(fastifyOptions)
  app.decorate('tempDir', folderWith())
  await app.register(body, { tempDir: app.tempDir, ...options })
  app.route({ method: ['POST', 'PUT', 'PATCH', 'DELETE'], url: '/', handler: echo, ...route })
  return app
}

/** Gives `{ body }`, or the `statusCode`, `code` and `message` of a refusal. */
export async function send(app, type, payload, { headers, ...request } = {}) {
  const response = await app.inject({
    method: 'POST',
    url: '/',
    payload,
    headers: { 'content-type': type, ...headers },
    ...request,
  })
  return response.json()
}

export function refusal(statusCode, code, cause = '') {
  return expect.objectContaining({ statusCode, code: `PW_BODY_${code}`, message: expect.stringContaining(cause) })
}

const bytesOf = (...pieces) => Buffer.concat(pieces.map((piece) => Buffer.from(piece)))

export const CLOSING = '--frontier--\r\n'
export const part = (headers, content = '') => bytesOf('--frontier\r\n', headers, '\r\n\r\n', content, '\r\n')
export const field = (name, value) => part(bytesOf('Content-Disposition: form-data; name="', name, '"'), value)
export const file = (name, filename, content) =>
  part(bytesOf(`Content-Disposition: form-data; name="${name}"; filename="`, filename, '"'), content)
export const multipart = (...parts) => bytesOf(...parts, CLOSING)

export const listen = (app) => app.listen({ host: '127.0.0.1', port: 0 })

export const spooled = (app) => readdirSync(app.tempDir, { recursive: true })
export const eventually = (check) => vi.waitFor(check, { timeout: 10_000, interval: 5 })
/** Fakes the timer that ends a refused request. Returns a function that runs the clock until `isClosed()` is true. */
export function fakeDrainTimer() {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
  onTestFinished(() => void vi.useRealTimers())
  return (isClosed) =>
    eventually(() => {
      vi.advanceTimersByTime(1000)
      expect(isClosed()).toBe(true)
    })
}

export const untilSpooled = (app) => eventually(() => expect(spooled(app).length).toBeGreaterThan(1))
export const untilClean = (app) => eventually(() => expect(spooled(app)).toEqual([]))

/** Starts a request on a socket of its own, and leaves the rest of the body to the test. */
export async function begin(app, { url = '/', type = MULTIPART, length, start = '' }, socketOptions) {
  if (!app.server.listening) await listen(app)
  const socket = connect({ host: '127.0.0.1', port: app.server.address().port, ...socketOptions })
  onTestFinished(() => void socket.destroy())
  let received = ''
  socket.on('data', (chunk) => (received += chunk)).on('error', () => {})

  const framing = length === undefined ? 'Transfer-Encoding: chunked' : `Content-Length: ${length}`
  socket.write(`POST ${url} HTTP/1.1\r\nHost: localhost\r\nContent-Type: ${type}\r\n${framing}\r\n\r\n`)
  socket.write(length === undefined ? bytesOf(`${start.length.toString(16)}\r\n`, start, '\r\n') : start)
  return { socket, answer: () => eventually(() => JSON.parse(received.split('\r\n\r\n')[1])) }
}
