import { Readable } from 'node:stream'
import { setImmediate } from 'node:timers/promises'
import { isMarkup, isPlainObject, toError } from '@pagewright/core'
import { describeValue, ResultError } from '../errors.ts'

export interface ServerEvent {
  /** Text and markup are sent as they are, and anything else as JSON. A promise is awaited. */
  data?: unknown
  /** The name that the browser listens for. Default `message`. */
  event?: string | undefined
  /** The browser sends the last one back as `Last-Event-ID` when it connects again. */
  id?: string | number | bigint | undefined
  /** How many milliseconds the browser waits before it does that. */
  retry?: number | undefined
}

/** Text is short for `{ data: text }`. */
export type EventSource = (signal: AbortSignal) => AsyncIterable<ServerEvent | string> | Iterable<ServerEvent | string>

const FIELDS = ['event', 'id', 'retry', 'data']
const COMMENT = ':\n\n'

/** The bytes of a stream of events. The source is asked for an event only while the reader keeps up. */
export class EventStream extends Readable {
  /** Gets what the source throws. The stream then ends, and the browser connects again. */
  onError: (error: Error) => void = (error) => this.destroy(error)
  onWrite: (() => void) | undefined
  readonly #source: EventSource
  readonly #heartbeat: number
  readonly #controller = new AbortController()
  #timer: NodeJS.Timeout | undefined
  #resume: (() => void) | undefined

  constructor(source: EventSource, heartbeat: number) {
    super()
    this.#source = source
    this.#heartbeat = heartbeat
  }

  override _read(): void {
    this.#resume?.()
    if (this.#timer !== undefined) return
    const isOff = !(this.#heartbeat > 0 && this.#heartbeat < 2 ** 31)
    this.#timer = setInterval(
      () => this.readableLength === 0 && this.#write(COMMENT),
      isOff ? 2 ** 31 - 1 : this.#heartbeat,
    ).unref()
    // This sends the headers, on which the browser reports the connection as open.
    this.#write(COMMENT)
    void this.#run()
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.#stop()
    done(error)
  }

  /** Stops the source, and ends the stream after what has been written. */
  finish(): void {
    if (!this.#controller.signal.aborted) this.push(null)
    this.#stop()
  }

  #stop(): void {
    clearInterval(this.#timer)
    this.#controller.abort()
    this.#resume?.()
  }

  async #run(): Promise<void> {
    const { signal } = this.#controller
    try {
      // An async function that returns the events is an easy mistake to make, and does no harm.
      for await (const event of await this.#source(signal)) {
        const text = await formatEvent(event)
        if (signal.aborted) break
        // A source that never waits would otherwise keep every other request waiting.
        await (this.#write(text) ? setImmediate() : this.#waitForReader())
        if (signal.aborted) break
      }
    } catch (thrown) {
      // Whatever the signal was passed to rejects when it aborts.
      if (!signal.aborted) this.onError(toError(thrown, 'The source of sse()'))
    }
    this.finish()
  }

  #write(text: string): boolean {
    this.#timer?.refresh()
    const wantsMore = this.push(text)
    this.onWrite?.()
    return wantsMore
  }

  #waitForReader(): Promise<void> {
    return new Promise((resolve) => {
      this.#resume = resolve
    })
  }
}

async function formatEvent(given: unknown): Promise<string> {
  const event = typeof given === 'string' || isMarkup(given) ? { data: given } : given
  const unknown = isPlainObject(event) ? Object.keys(event).find((key) => !FIELDS.includes(key)) : undefined
  if (!isPlainObject(event) || unknown !== undefined) {
    const what = unknown === undefined ? describeValue(event) : `an event with "${unknown}"`
    throw new ResultError('The source of sse()', what, 'Yield text, or { data, event, id, retry }.')
  }

  const data = await event.data
  let text = ''
  for (const name of ['event', 'id', 'retry']) {
    if (event[name] === undefined) continue
    const value = String(event[name])
    // A line break would start a field of the visitor's choosing.
    if (/[\r\n\0]/.test(value))
      throw new ResultError('The source of sse()', `an ${name} with a line break`, 'Remove it.')
    text += `${name}: ${value}\n`
  }
  // A browser ignores an event that has no data at all.
  if (data === undefined) return `${text}${event.event === undefined ? '' : 'data:\n'}\n`
  const content =
    typeof data === 'string' || isMarkup(data) || Buffer.isBuffer(data) ? String(data) : JSON.stringify(data)
  return `${text}data: ${content.replace(/\r\n|[\r\n]/g, '\ndata: ')}\n\n`
}
