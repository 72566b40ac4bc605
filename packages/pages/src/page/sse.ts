import { describeValue, ResultError } from '../errors.ts'
import { type EventSource, EventStream } from './event-stream.ts'
import { findMark, MADE } from './marks.ts'

export interface SseOptions {
  /** After how many quiet milliseconds a comment is sent, so that proxies keep the connection. Default 15,000. */
  heartbeat?: number
}

/**
 * A response of server-sent events. The signal aborts when the visitor leaves or the app closes.
 *
 * @example
 * export default (request) => sse(async function* (signal) { yield { event: 'seats', data: html } })
 */
export function sse(source: EventSource, { heartbeat = 15_000 }: SseOptions = {}): Response {
  if (typeof source !== 'function')
    throw new ResultError('The argument of sse()', describeValue(source), 'Give it an async generator function.')
  const events = new EventStream(source, heartbeat)
  const headers = {
    'content-type': 'text/event-stream; charset=utf-8',
    'cache-control': 'no-store, no-transform',
    'x-accel-buffering': 'no',
  }
  return Object.defineProperty(new Response(toWebStream(events), { headers }), MADE, { value: { events } })
}

/** Pages sends the events of an `sse()` by itself, so that it can log their errors and end them when the app closes. */
export function findEventStream(response: Response): EventStream | undefined {
  return findMark(response, 'events')
}

/** For a plain route that returns the response. Unlike `Readable.toWeb`, it reads nothing until it is read. */
function toWebStream(events: EventStream): ReadableStream {
  const chunks = events[Symbol.asyncIterator]()
  async function pull(controller: ReadableStreamDefaultController): Promise<void> {
    const { done, value } = await chunks.next()
    if (done) controller.close()
    else controller.enqueue(value)
  }
  return new ReadableStream({ pull, cancel: () => void events.destroy() }, { highWaterMark: 0 })
}
