import { truncate } from '@pagewright/core'
import type { LightMyRequestResponse } from 'fastify'
import { quote, TestingError } from '../errors.ts'

/** Most event streams never end, so this is shorter than the 5 seconds after which test runners give up. */
const EVENTS_TIMEOUT = 3000
const PAGE_TIMEOUT = 30_000
const MAX_EVENT_BYTES = 64 * 1024 * 1024

/** Reads the body of a response. If the body does not end, it leaves as a visitor would, and throws. */
export async function readToEnd(response: LightMyRequestResponse, path: string, timeout?: number): Promise<Buffer> {
  const isEvents = /^text\/event-stream/i.test(String(response.headers['content-type']))
  const maxTime = timeout ?? (isEvents ? EVENTS_TIMEOUT : PAGE_TIMEOUT)
  const stream = response.stream()
  const chunks: Buffer[] = []
  let size = 0

  function leave(reason: string): void {
    const start = quote(truncate(Buffer.concat(chunks, Math.min(size, 1000)).toString(), 200))
    const remedy = isEvents
      ? 'To read events as they come, use app.inject({ url, payloadAsStream: true }). If the stream does end, give'
      : 'If it is only slow, give'
    const message = `The response of ${path} had not ended after ${reason}. It began with ${start}. ${remedy} createClient() a longer "streamTimeout".`
    stream.destroy(new TestingError('PW_TESTING_STREAM', message))
    response.raw.res.destroy()
  }

  const deadline = performance.now() + maxTime
  const timer = setTimeout(leave, maxTime, `${maxTime} ms`)
  try {
    for await (const chunk of stream) {
      chunks.push(chunk)
      size += chunk.length
      // A source that never waits keeps the timer from running.
      if (performance.now() > deadline) leave(`${maxTime} ms`)
      else if (isEvents && timeout === undefined && size > MAX_EVENT_BYTES) leave('64 MB')
    }
  } finally {
    clearTimeout(timer)
  }
  return Buffer.concat(chunks)
}
