import assert from 'node:assert/strict'
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { mkdtemp, rm, stat, statfs } from 'node:fs/promises'
import { request } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { pipeline } from 'node:stream/promises'
import { report } from '../harness/compare.js'
import { startServer } from '../harness/http.js'

const MB = 1024 ** 2
const SIZE = 1024 * MB
const TARGET = 100

function* form() {
  yield '--frontier\r\nContent-Disposition: form-data; name="file"; filename="large.bin"\r\n\r\n'
  const block = randomBytes(MB)
  for (let sent = 0; sent < SIZE; sent += MB) yield block
  yield '\r\n--frontier--\r\n'
}

/** Prints how far the server's peak memory rises above where it stood, while it takes and moves one large file. */
export async function measureUpload(module) {
  const { bavail, bsize } = await statfs(tmpdir())
  if (bavail * bsize < 2 * SIZE) return console.log(`  NOT MEASURED: ${tmpdir()} has less than 2 GB free`)

  const dir = await mkdtemp(join(tmpdir(), 'pagewright-bench-'))
  const interruption = new AbortController()
  const interrupt = () => interruption.abort()
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt)
  let server
  try {
    server = await startServer(`${module}?${new URLSearchParams({ dir })}`, 'uploads')
    const memory = async () => (await fetch(`${server.origin}/memory`)).json()
    const before = await memory()

    const headers = { 'content-type': 'multipart/form-data; boundary=frontier' }
    const upload = request(`${server.origin}/upload`, { method: 'POST', headers, signal: interruption.signal })
    const [[response]] = await Promise.all([once(upload, 'response'), pipeline(form(), upload)])
    assert.equal(await text(response), 'kept')
    assert.equal((await stat(join(dir, 'kept'))).size, SIZE)

    const extra = ((await memory()).peak - before.now) / MB
    const verdict = extra < TARGET ? 'met' : 'MISSED'
    report('extra memory at the peak', `${Math.round(extra)} MB, target under ${TARGET}: ${verdict}`)
  } finally {
    if (server?.child.connected) server.child.disconnect()
    await rm(dir, { recursive: true, force: true, maxRetries: 3 })
    process.off('SIGINT', interrupt).off('SIGTERM', interrupt)
  }
}
