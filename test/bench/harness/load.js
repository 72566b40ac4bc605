// A load generator that only counts. autocannon costs as much for each request as the quickest servers here,
// and would make them all look alike.
import assert from 'node:assert/strict'
import { once } from 'node:events'
import { connect } from 'node:net'
import { setImmediate } from 'node:timers/promises'
import { isPinned } from './cores.js'

const LAST_CHUNK = '\r\n0\r\n\r\n'

function bytesOf({ url, method = 'GET', headers, body = '' }) {
  const { host, pathname, search } = new URL(url)
  const all = { host, ...headers, ...(body && { 'content-length': Buffer.byteLength(body) }) }
  const lines = Object.entries(all).map(([name, value]) => `${name}: ${value}\r\n`)
  return Buffer.from(`${method} ${pathname}${search} HTTP/1.1\r\n${lines.join('')}\r\n${body}`)
}

/** Sends one request after another until `deadline`, and gives how many were answered with `status`. */
async function repeat(port, request, status, deadline) {
  let answered = 0
  let missing = 0
  let tail = ''
  const onread = {
    buffer: Buffer.allocUnsafe(1 << 16),
    callback(size, buffer) {
      if (missing === 0) {
        const head = buffer.latin1Slice(0, buffer.indexOf('\r\n\r\n') + 4)
        assert(head.startsWith(`HTTP/1.1 ${status} `), head)
        // A streamed answer has no length.
        missing = head.length + Number(/content-length: (\d+)/i.exec(head)?.[1] ?? Number.POSITIVE_INFINITY)
      }
      missing -= size
      if (missing === Number.POSITIVE_INFINITY) {
        tail = (tail + buffer.latin1Slice(Math.max(0, size - LAST_CHUNK.length), size)).slice(-LAST_CHUNK.length)
        if (tail === LAST_CHUNK) missing = 0
      }
      if (missing > 0) return
      answered++
      if (performance.now() < deadline) socket.write(request)
      else socket.end()
    },
  }
  const socket = connect({ host: '127.0.0.1', port, noDelay: true, onread })
  socket.setTimeout(30_000, () => socket.destroy(new Error('The server did not answer.')))
  socket.write(request)
  await once(socket, 'close')
  return answered
}

/** On loopback the sender pays for waking the receiver: on a virtual machine, up to a quarter of a server's time. */
async function stayAwakeUntil(deadline) {
  while (performance.now() < deadline) await setImmediate()
}

/** The requests per second that a server on loopback answers. */
export async function rateOf(request, status, seconds) {
  const all = (request.bodies ?? [request.body]).map((body) => bytesOf({ ...request, body }))
  const start = performance.now()
  const deadline = start + seconds * 1000
  const connections = Array.from({ length: request.connections ?? 32 }, (_, index) =>
    repeat(new URL(request.url).port, all[index % all.length], status, deadline),
  )
  if (isPinned) stayAwakeUntil(deadline)
  const answered = (await Promise.all(connections)).reduce((sum, count) => sum + count)
  return answered / ((performance.now() - start) / 1000)
}
