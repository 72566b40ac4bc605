import { Readable } from 'node:stream'
import { setImmediate } from 'node:timers/promises'
import { type AbortLog, abortHarmlessly, findAllPromises, isCausedByAbort, toError } from '@pagewright/core'
import { formatEvent } from './format-event.ts'

export interface ServerEvent {
  /** Text and markup are sent as they are, and anything else as JSON. A promise is awaited. */
  data?: unknown
  /** The name that the browser listens for. Default `message`. */
  event?: string | null | undefined
  /** The browser sends the last one back as `Last-Event-ID` when it connects again. */
  id?: string | number | bigint | null | undefined
  /** How many milliseconds the browser waits before it does that. */
  retry?: number | null | undefined
}

/** Text is short for `{ data: text }`. */
export type EventSource = (signal: AbortSignal) => AsyncIterable<ServerEvent | string> | Iterable<ServerEvent | string>

const COMMENT = ':\n\n'
const MAX_REMEMBERED = 100

/** The bytes of a stream of events. The source is asked for an event only while the reader keeps up. */
export class EventStream extends Readable {
  /** Gets what the source throws. The stream then ends, and the browser connects again. */
  onError: (error: Error) => void = (error) => this.destroy(error)
  onWrite: (() => void) | undefined
  log: AbortLog | undefined
  readonly #source: EventSource
  readonly #heartbeat: number
  readonly #controller = new AbortController()
  /** The failures that `onError` has had. A rejected event reaches it in two ways. */
  readonly #reported = new Set<unknown>()
  #isStopped = false
  #timer: NodeJS.Timeout | undefined
  #resume: (() => void) | undefined

  constructor(source: EventSource, heartbeat: number) {
    super()
    this.#source = source
    this.#heartbeat = heartbeat
  }

  override _read(): void {
    this.#resume?.()
    if (this.#timer !== undefined || this.#isStopped) return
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
    if (!this.#isStopped) this.push(null)
    this.#stop()
  }

  #stop(): void {
    if (this.#isStopped) return
    this.#isStopped = true
    clearInterval(this.#timer)
    abortHarmlessly(this.#controller, 'The stream of events has ended.', this.log)
    this.#resume?.()
  }

  async #run(): Promise<void> {
    const { signal } = this.#controller
    try {
      // An async function that returns the events is an easy mistake to make, and does no harm.
      const events = await this.#source(signal)
      // In an array, all events exist at once, and a later one may reject while an earlier one is sent.
      if (Array.isArray(events) || events instanceof Set) this.#watch(events)
      for await (const event of events) {
        this.#watch(event)
        const text = await formatEvent(event)
        if (this.#isStopped) break
        // A source that never waits would otherwise keep every other request waiting.
        await (this.#write(text) ? setImmediate() : this.#waitForReader())
        if (this.#isStopped) break
      }
    } catch (thrown) {
      // Whatever the signal was passed to rejects when it aborts.
      if (!this.#isStopped) this.#report(thrown)
    }
    this.finish()
  }

  /** Gives every promise in `events` a handler, because one that is never awaited would end the process if it rejected. */
  #watch(events: unknown): void {
    findAllPromises(events, { add: (promise) => void promise.catch((thrown) => this.#report(thrown)) })
  }

  #report(thrown: unknown): void {
    if (isCausedByAbort(thrown) || this.#reported.has(thrown)) return
    if (this.#reported.size === MAX_REMEMBERED) this.#reported.clear()
    this.#reported.add(thrown)
    this.onError(toError(thrown, 'The source of sse()'))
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
