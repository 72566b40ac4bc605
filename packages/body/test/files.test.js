import { randomBytes } from 'node:crypto'
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs'
import { connect } from 'node:http2'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { moveFile } from '../src/index.ts'
import {
  appWith,
  begin,
  digest,
  echo,
  eventually,
  fakeDrainTimer,
  file,
  fileOf,
  folderWith,
  KB,
  listen,
  MB,
  MULTIPART,
  multipart,
  refusal,
  send,
  spooled,
  untilClean,
  untilSpooled,
} from './support.js'

const large = randomBytes(MB)
const upload = multipart(file('f', 'large.bin', large))
const halfSent = { length: upload.length, start: upload.subarray(0, MB / 2) }
const never = () => new Promise(() => {})

/** Gives what `use(file, app)` returns inside a handler. */
async function withUpload(content, use) {
  let result
  function handler({ body }) {
    result = use(body.f, app)
    return result.then(() => ({}))
  }
  const app = await appWith({}, { handler })
  await send(app, MULTIPART, multipart(file('f', '../name.bin', content)))
  await untilClean(app)
  return result
}

describe('the temporary folder', () => {
  test('is not used for a small file', async () => {
    expect(await withUpload('small', async (_, app) => spooled(app))).toEqual([])
  })

  test("is private, and knows nothing of the client's file name", async () => {
    const { names, mode } = await withUpload(large, async (_, app) => {
      const names = spooled(app)
      return { names, mode: statSync(join(app.tempDir, names[0])).mode }
    })
    expect(names).toEqual([expect.stringMatching(/^pagewright-upload-\w+$/), join(names[0], '0')])
    if (process.platform !== 'win32') expect(mode & 0o777).toBe(0o700)
  })

  test('takes small files once their sum is large, and keeps each apart', async () => {
    const contents = [100 * KB, 100 * KB, 100 * KB, 5, MB, 100 * KB].map((size) => randomBytes(size))
    const handler = async (request) => ({ ...(await echo(request)), onDisk: spooled(app).length - 1 })
    const app = await appWith({}, { handler })
    const answer = await send(app, MULTIPART, multipart(...contents.map((content) => file('f', 'f', content))))
    expect(answer.body.f).toEqual(contents.map((content) => fileOf('f', content)))
    expect(answer.onDisk).toBeGreaterThanOrEqual(3)
  })

  test("that cannot be written to is the server's fault", async () => {
    const app = await appWith()
    rmSync(app.tempDir, { recursive: true })
    expect(await send(app, MULTIPART, upload)).toEqual(refusal(500, 'SPOOL', 'ENOENT'))
  })

  test('is not used for an unknown URL', async () => {
    const app = await appWith()
    app.setNotFoundHandler(async (request) => ({ hasBody: request.body !== undefined, spooled: spooled(app) }))
    const { answer } = await begin(app, { url: '/nowhere', ...halfSent })
    expect(await answer()).toEqual({ hasBody: false, spooled: [] })
  })

  test('is not used for a request that an onRequest hook answers', async () => {
    const app = await appWith({}, { onRequest: async (_, reply) => reply.code(403).send({ spooled: spooled(app) }) })
    expect(await (await begin(app, halfSent)).answer()).toEqual({ spooled: [] })
  })

  test('lasts while the reply streams the file', async () => {
    const app = await appWith({}, { handler: async ({ body }) => new Response(body.f) })
    const request = { method: 'POST', headers: { 'content-type': MULTIPART }, body: upload }
    const response = await fetch(await listen(app), request)
    expect(digest(Buffer.from(await response.arrayBuffer()))).toBe(digest(large))
    await untilClean(app)
  })
})

describe('temporary files are removed', () => {
  test.each([
    ['success', {}, { body: { f: fileOf('large.bin', large) } }],
    ['an error', { handler: () => Promise.reject(new Error('oops')) }, { message: 'oops' }],
    ['a failed schema', { schema: { body: { type: 'object', required: ['title'] } } }, { statusCode: 400 }],
    ['a hook that answers', { preHandler: async (_, reply) => reply.code(401).send({ no: 1 }) }, { no: 1 }],
    ['a hijacked reply', { handler: (_, reply) => void reply.hijack().raw.end('{"ok":1}') }, { ok: 1 }],
    ['a refusal', { config: { body: { fileSize: MB - 1 } } }, { statusCode: 413 }],
  ])('after %s', async (_, route, expected) => {
    const app = await appWith({}, route)
    expect(await (await begin(app, { length: upload.length, start: upload })).answer()).toMatchObject(expected)
    await untilClean(app)
  })

  test('after a malformed end', async () => {
    const app = await appWith()
    expect(await send(app, MULTIPART, upload.subarray(0, -5))).toEqual(refusal(400, 'MULTIPART'))
    await untilClean(app)
  })

  test('when the client disconnects in mid-upload, and the handler is not called', async () => {
    const [handler, onError] = [vi.fn(), vi.fn(async () => {})]
    const app = await appWith({}, { handler, onError })
    const { socket } = await begin(app, halfSent)
    await untilSpooled(app)
    socket.destroy()
    await untilClean(app)
    await eventually(() => expect(onError.mock.calls[0][2]).toEqual(refusal(400, 'INCOMPLETE')))
    expect(handler).not.toHaveBeenCalled()
  })

  test('when the client disconnects while the handler works, also on a pipelined request', async () => {
    const handler = vi.fn(never)
    const app = await appWith({}, { handler })
    const { socket } = await begin(app, { length: upload.length, start: upload })
    socket.write(`POST / HTTP/1.1\r\nHost: a\r\nContent-Type: ${MULTIPART}\r\nContent-Length: ${upload.length}\r\n\r\n`)
    socket.write(upload)
    await eventually(() => expect(handler).toHaveBeenCalledTimes(2))
    expect(spooled(app)).toHaveLength(4)
    socket.destroy()
    await untilClean(app)
  })

  test.for([
    ['handlerTimeout', { handlerTimeout: 500 }, {}],
    ['connectionTimeout', {}, { connectionTimeout: 500 }],
  ])('when %s ends a stalled upload', async ([option, route, fastifyOptions], { skip }) => {
    const app = await appWith({}, route, fastifyOptions)
    skip(!(option in app.initialConfig), `Fastify ${app.version} has no ${option}.`)
    await begin(app, halfSent)
    await untilSpooled(app)
    await untilClean(app)
  })

  test('by the time the app has closed', async () => {
    const app = await appWith()
    await begin(app, halfSent)
    await untilSpooled(app)
    await app.close()
    expect(spooled(app)).toEqual([])
  })

  test('under HTTP/2, after success and after a cancelled stream', async () => {
    const handler = vi.fn(echo)
    const app = await appWith({}, { handler }, { http2: true })
    const session = connect(await listen(app))
    onTestFinished(() => session.destroy())
    const open = () => session.request({ ':method': 'POST', 'content-type': MULTIPART }).on('error', () => {})

    expect(JSON.parse((await open().end(upload).toArray()).join(''))).toHaveProperty('body.f.digest', digest(large))
    await untilClean(app)

    const cancelled = open()
    cancelled.write(halfSent.start)
    await untilSpooled(app)
    cancelled.destroy(new Error('cancelled'))
    await untilClean(app)
    expect(handler).toHaveBeenCalledOnce()
  })

  test('under HTTP/2, at a refusal, and the stream of a client that keeps sending is closed later', async () => {
    const app = await appWith({ limits: { fileSize: '2MB' } }, {}, { http2: true })
    const session = connect(await listen(app))
    onTestFinished(() => session.destroy())
    const open = () => session.request({ ':method': 'POST', 'content-type': MULTIPART })

    const stream = open()
    stream.write(halfSent.start)
    await untilSpooled(app)
    const waitUntil = fakeDrainTimer()
    let answer = ''
    stream.on('data', (chunk) => (answer += chunk)).write(Buffer.alloc(2 * MB))
    const sending = setInterval(() => stream.writable && stream.write(Buffer.alloc(KB)), 20)
    onTestFinished(() => clearInterval(sending))

    await eventually(() => expect(JSON.parse(answer)).toEqual(refusal(413, 'FILE_TOO_LARGE')))
    await untilClean(app)
    expect(stream.closed).toBe(false)
    await waitUntil(() => stream.closed)
    expect(stream.rstCode).toBe(0)
    expect(JSON.parse((await open().end(upload).toArray()).join(''))).toHaveProperty('body.f.size', MB)
  })
})

describe.each([
  ['small', Buffer.from('small')],
  ['large', large],
])('moveFile with a %s file', (_, content) => {
  test('makes the folders, outlives the request, and leaves the File readable', async () => {
    const dir = folderWith({ ordinary: '' })
    const path = join(dir, 'a/b/kept.bin')
    const after = await withUpload(content, (f) => moveFile(f, pathToFileURL(path)).then(() => f.arrayBuffer()))
    expect([digest(readFileSync(path)), digest(Buffer.from(after))]).toEqual([digest(content), digest(content)])
    expect(readdirSync(join(dir, 'a/b'))).toEqual(['kept.bin'])
    expect(statSync(path).mode).toBe(statSync(join(dir, 'ordinary')).mode)
  })

  test('replaces a file only when told to', async () => {
    const dir = folderWith({ taken: 'old' })
    const path = join(dir, 'taken')
    await expect(withUpload(content, (f) => moveFile(f, path))).rejects.toEqual(refusal(500, 'FILE_EXISTS', path))
    expect(readFileSync(path, 'utf8')).toBe('old')

    await withUpload(content, (f) => moveFile(f, path, { overwrite: true }))
    expect(digest(readFileSync(path))).toBe(digest(content))
    expect(readdirSync(dir)).toEqual(['taken'])
  })
})

test('moveFile does not copy a large file, except for a second destination', async () => {
  const dir = folderWith()
  const inode = await withUpload(large, async (f, app) => {
    await Promise.all([moveFile(f, join(dir, 'first')), moveFile(f, join(dir, 'second'))])
    return statSync(join(app.tempDir, spooled(app)[1])).ino
  })
  expect(statSync(join(dir, 'first')).ino).toBe(inode)
  expect(statSync(join(dir, 'second')).ino).not.toBe(inode)
  expect(digest(readFileSync(join(dir, 'second')))).toBe(digest(large))
})

const hasOtherDisk = existsSync('/dev/shm') && statSync('/dev/shm').dev !== statSync(tmpdir()).dev

test.runIf(hasOtherDisk)('moveFile reaches another disk', async () => {
  const dir = mkdtempSync('/dev/shm/pagewright-test-')
  onTestFinished(() => rmSync(dir, { recursive: true }))
  await withUpload(large, (f) => moveFile(f, join(dir, 'kept')))
  expect(digest(readFileSync(join(dir, 'kept')))).toBe(digest(large))
})

test('a move that began before the request ended completes, and a later one says why it cannot', async () => {
  const dir = folderWith()
  const { f, moving } = await withUpload(large, async (f) => ({ f, moving: moveFile(f, join(dir, 'early')) }))
  await moving
  await expect(moveFile(f, join(dir, 'late'))).rejects.toEqual(refusal(500, 'FILE_GONE', 'before the reply'))
  expect(readdirSync(dir)).toEqual(['early'])
})
