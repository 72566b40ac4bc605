import { EventEmitter, once } from 'node:events'
import type { Redis } from 'ioredis'

const CHANNEL = 'bookings:changes'
const ANNOUNCED = 'announced'

/** Tells the open pages of an event that its seats have changed. With Redis, it reaches those of every process. */
export class Changes {
  readonly #listeners = new EventEmitter().setMaxListeners(0)
  readonly redis: Redis | undefined
  /** A connection that has subscribed can do nothing else. */
  readonly #subscriber: Redis | undefined

  constructor(redis: Redis | undefined) {
    this.redis = redis
    this.#subscriber = redis?.duplicate().on('error', console.error)
    this.#subscriber?.on('message', (_channel, eventId) => this.#listeners.emit(eventId))
  }

  async start(): Promise<this> {
    await this.#subscriber?.subscribe(CHANNEL)
    return this
  }

  /** `listener` hears at once of each change that this process makes. */
  onAnnounce(listener: (eventId: number) => void): void {
    this.#listeners.on(ANNOUNCED, listener)
  }

  /** A booking must not fail because Redis is down, so this does not wait for it. */
  announce(eventId: number): void {
    this.#listeners.emit(ANNOUNCED, eventId)
    if (this.redis) this.redis.publish(CHANNEL, String(eventId)).catch(console.error)
    else this.#listeners.emit(String(eventId))
  }

  /** Yields at once, and after each change. Changes that come while the caller is busy count as one. */
  async *watch(eventId: number, signal: AbortSignal): AsyncGenerator<void> {
    while (!signal.aborted) {
      // It listens before it yields, so no change falls between the two.
      const changed = once(this.#listeners, String(eventId), { signal }).catch(() => {})
      yield
      await changed
    }
  }

  close(): void {
    this.#subscriber?.disconnect()
    this.redis?.disconnect()
  }
}
