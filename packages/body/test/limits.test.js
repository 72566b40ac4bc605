import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { Readable } from 'node:stream'
import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { parseJson } from '../src/documents/json.ts'
import {
  appWith,
  begin,
  FORM,
  fakeDrainTimer,
  field,
  file,
  fileOf,
  KB,
  listen,
  MB,
  MULTIPART,
  multipart,
  refusal,
  send,
} from './support.js'

const filesOf = (count, size) => multipart(...Array.from({ length: count }, () => file('f[]', 'f', 'x'.repeat(size))))

test.each([
  [FORM, (size) => 'a='.padEnd(size, 'x')],
  ['application/json', (size) => '1'.padEnd(size)],
  ['application/xml', (size) => '<a/>'.padEnd(size)],
  ['text/plain', (size) => 'x'.repeat(size)],
  [MULTIPART, (size) => multipart(field('a', 'x'.repeat(500)), field('b', 'x'.repeat(size - 502)))],
])('%s may be as large as bodySize, and not a byte more', async (type, ofSize) => {
  const app = await appWith({ limits: { bodySize: '1KB' } })
  expect(await send(app, type, ofSize(KB))).toHaveProperty('body')
  for (const payload of [ofSize(KB + 1), Readable.from([ofSize(KB + 1)])]) {
    expect(await send(app, type, payload)).toEqual(refusal(413, 'TOO_LARGE', 'limit of 1 KB (bodySize)'))
  }
})

test.each([10, MB])('a file may be as large as a fileSize of %d, and not a byte more', async (fileSize) => {
  const app = await appWith({ limits: { fileSize, bodySize: 100 } })
  expect(await send(app, MULTIPART, filesOf(1, fileSize))).toEqual({ body: { f: [fileOf('f', 'x'.repeat(fileSize))] } })
  expect(await send(app, MULTIPART, filesOf(1, fileSize + 1))).toEqual(refusal(413, 'FILE_TOO_LARGE', '"f"'))
})

test('many files, each under the limit, are refused for their sum', async () => {
  const app = await appWith({ limits: { fileSize: '1MB', uploadSize: '2MB' } })
  for (const payload of [filesOf(3, 900 * KB), Readable.from([filesOf(3, 900 * KB)])]) {
    expect(await send(app, MULTIPART, payload)).toEqual(refusal(413, 'UPLOAD_TOO_LARGE', '2 MB (uploadSize)'))
  }
})

test('there may be 20 files, and not one more', async () => {
  const app = await appWith()
  expect(await send(app, MULTIPART, filesOf(20, 1))).toHaveProperty('body.f.length', 20)
  expect(await send(app, MULTIPART, filesOf(21, 1))).toEqual(refusal(413, 'TOO_MANY_FILES', 'limit of 20'))
})

test('an input left empty counts as a field, and bytes without a name as a file', async () => {
  const app = await appWith({ limits: { files: 0, fields: 1 } })
  const empty = file('f', '', '')
  expect(await send(app, MULTIPART, multipart(empty))).toEqual({ body: {} })
  expect(await send(app, MULTIPART, multipart(empty, empty))).toEqual(refusal(413, 'TOO_MANY_FIELDS'))
  expect(await send(app, MULTIPART, multipart(file('f', '', 'x')))).toEqual(refusal(413, 'TOO_MANY_FILES'))
})

test('a body that differs from its Content-Length is refused', async () => {
  const answer = await send(await appWith(), FORM, 'a=1', { headers: { 'content-length': '9' } })
  expect(answer).toEqual(refusal(400, 'INCOMPLETE', '3 bytes'))
})

describe('which limit applies', () => {
  const own = (body) => ({ config: { body } })

  test.each([
    ['the default', '1 MB', {}, {}, {}],
    ["the app's bodyLimit", '2 KB', {}, {}, { bodyLimit: 2 * KB }],
    ["the plugin's, over the app's", '1536 bytes', { bodySize: '1.5 kb' }, {}, { bodyLimit: KB }],
    ["the route's bodyLimit, over the plugin's", '2 MB', { bodySize: KB }, { bodyLimit: 2 * MB }, {}],
    ["the route's bodyLimit, when it equals the app's", '1 MB', { bodySize: KB }, { bodyLimit: MB }, {}],
    ['config.body, over bodyLimit', '3 KB', {}, { bodyLimit: KB, ...own({ bodySize: '3KiB' }) }, {}],
    ['config.body.limits', '2 MB', {}, own({ limits: { bodySize: '2MB' } }), {}],
    ["the plugin's, where the route sets another", '1 KB', { bodySize: KB }, own({ fields: 1 }), {}],
  ])('%s', async (_, size, limits, route, fastifyOptions) => {
    const app = await appWith({ limits }, route, fastifyOptions)
    expect(await send(app, 'text/plain', 'x'.repeat(3 * MB))).toEqual(refusal(413, 'TOO_LARGE', `limit of ${size}`))
  })

  test("a route's bodyLimit holds for an upload too, and the app's does not", async () => {
    const form = filesOf(1, 2 * KB)
    expect(await send(await appWith({}, { bodyLimit: KB }), MULTIPART, form)).toEqual(refusal(413, 'UPLOAD_TOO_LARGE'))
    expect(await send(await appWith({}, {}, { bodyLimit: KB }), MULTIPART, form)).toHaveProperty('body.f')
  })

  test("one route's limits leave another's alone", async () => {
    const app = await appWith({}, own({ fields: 1 }))
    app.post('/other', async (request) => request.body)
    expect(await send(app, FORM, 'a=1&b=2')).toEqual(refusal(413, 'TOO_MANY_FIELDS'))
    expect(await send(app, FORM, 'a=1&b=2', { url: '/other' })).toEqual({ a: '1', b: '2' })
  })
})

describe.each([
  ['gzip', gzipSync],
  ['X-Gzip', gzipSync],
  ['deflate', deflateSync],
  ['br', brotliCompressSync],
])('a body in %s', (coding, compress) => {
  const request = { headers: { 'content-encoding': coding } }

  test('is inflated', async () => {
    const app = await appWith()
    expect(await send(app, FORM, compress('a[]=1'), request)).toEqual({ body: { a: ['1'] } })
    const body = { f: [fileOf('f', 'x'.repeat(MB))] }
    expect(await send(app, MULTIPART, compress(filesOf(1, MB)), request)).toEqual({ body })
  })

  test('is held to the limits by its inflated size', async () => {
    const app = await appWith({ limits: { bodySize: KB, uploadSize: 100 * KB } })
    expect(await send(app, 'text/plain', compress('x'.repeat(KB + 1)), request)).toEqual(refusal(413, 'TOO_LARGE'))
    expect(await send(app, MULTIPART, compress(filesOf(1, MB)), request)).toEqual(refusal(413, 'UPLOAD_TOO_LARGE'))
    const noise = compress(randomBytes(KB))
    expect(await send(app, 'text/plain; charset=latin1', noise, request)).not.toHaveProperty('statusCode', 413)
  })

  test('is refused if it is cut short or not compressed', async () => {
    const app = await appWith()
    for (const payload of [compress('a=1&b=2').subarray(0, -2), 'a=1&b=2']) {
      expect(await send(app, FORM, payload, request)).toEqual(refusal(400, 'COMPRESSION', coding.toLowerCase()))
    }
  })
})

test('compressed input that inflates to nothing is limited too', async () => {
  const nothing = Buffer.concat(Array(1000).fill(gzipSync('')))
  const app = await appWith({ limits: { bodySize: KB } })
  expect(await send(app, FORM, nothing, { headers: { 'content-encoding': 'gzip' } })).toEqual(refusal(413, 'TOO_LARGE'))
})

test.each(['compress', 'gzip, br'])('the content encoding %s is refused', async (coding) => {
  const answer = await send(await appWith(), FORM, 'a=1', { headers: { 'content-encoding': coding } })
  expect(answer).toEqual(refusal(415, 'ENCODING', coding))
})

describe('a refusal', () => {
  test.each([
    ['TOO_LARGE', { type: FORM, length: 2 * MB }],
    ['TOO_LARGE', { type: FORM, start: 'x'.repeat(MB + 1) }],
    ['UPLOAD_TOO_LARGE', { length: 101 * MB }],
    ['FILE_TOO_LARGE', { start: file('f', 'f', 'x'.repeat(2 * KB)) }],
    ['TOO_DEEP', { start: file(`f${'[]'.repeat(17)}`, 'f', 'x') }],
    ['MULTIPART', { start: '--frontier\r\nA: b\r\n\r\nx' }],
    ['CHARSET', { type: 'text/plain; charset=klingon', length: 10 }],
  ])('for %s does not wait for the rest of the body', async (code, request) => {
    const { answer } = await begin(await appWith({ limits: { fileSize: KB } }), request)
    expect(await answer()).toHaveProperty('code', `PW_BODY_${code}`)
  })

  test('reaches a client that reads only when it has sent everything', async () => {
    const app = await appWith()
    const { socket, answer } = await begin(app, { type: FORM, length: 30 * MB })
    socket.pause()
    expect(await new Promise((resolve) => socket.write(Buffer.alloc(30 * MB), resolve))).toBeFalsy()
    socket.resume()
    expect(await answer()).toEqual(refusal(413, 'TOO_LARGE'))
  })

  test('ends the connection of a client that never finishes', async () => {
    const app = await appWith()
    await listen(app)
    const waitUntil = fakeDrainTimer()
    const connected = once(app.server, 'connection')
    const { answer } = await begin(app, { type: FORM, length: 2 * MB }, { allowHalfOpen: true })
    const [connection] = await connected
    expect(await answer()).toEqual(refusal(413, 'TOO_LARGE'))
    expect(connection.destroyed).toBe(false)
    await waitUntil(() => connection.destroyed)
  })
})

test('what is added to Object.prototype does not count towards the depth of JSON', () => {
  const value = { text: 'x'.repeat(2000) }
  const bytes = Buffer.from(JSON.stringify(value))
  let parsed
  Object.prototype.added = {}
  try {
    parsed = parseJson(bytes, undefined, {})
  } finally {
    delete Object.prototype.added
  }
  expect(parsed).toEqual(value)
})
