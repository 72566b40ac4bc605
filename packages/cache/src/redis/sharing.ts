// Polls, where others would subscribe: that needs no second connection, and a lost connection loses no message.
import type { RedisCommands } from '@pagewright/core'
import type { FastifyBaseLogger } from 'fastify'
import type { Store } from '../store/store.ts'
import { waitAtMost } from '../store/wait-at-most.ts'
import { type Invalidation, InvalidationLog } from './log.ts'

const POLL_MS = 200
/** How long the boot, `invalidate()` and closing wait for Redis. */
const MAX_WAIT_MS = 1000
/** Beyond this, the other processes are told to drop everything. */
const MAX_UNSENT_TAGS = 10_000
const DOWN = 'The cache cannot reach Redis. Until it can, an invalidation reaches only its own process.'

/** Tells other processes of this one's invalidations, and applies theirs. */
export class Sharing {
  readonly #log: InvalidationLog
  readonly #store: Store
  readonly #logger: FastifyBaseLogger
  #unsent: Set<string> | 'all' = new Set()
  /** The latest exchange. It never rejects. */
  #latest: Promise<void> = Promise.resolve()
  /** Whether that exchange has yet to start, and so will take what is added to `#unsent` now. */
  #isQueued = false
  #isDown = false
  #timer: NodeJS.Timeout | undefined

  constructor(redis: RedisCommands, store: Store, logger: FastifyBaseLogger) {
    this.#log = new InvalidationLog(redis)
    this.#store = store
    this.#logger = logger
  }

  start(): Promise<void> {
    this.#timer = setInterval(() => this.#queue(), POLL_MS).unref()
    return this.#flush()
  }

  async stop(): Promise<void> {
    clearInterval(this.#timer)
    if (this.#unsent === 'all' || this.#unsent.size > 0) await this.#flush()
  }

  /** Resolves when Redis has the tags. If it is down, they are sent when it is back. */
  async announce(tags: readonly string[]): Promise<void> {
    this.#add(tags)
    if (!this.#isDown) await this.#flush()
  }

  #add(invalidation: Invalidation): void {
    if (this.#unsent === 'all') return
    if (invalidation !== 'all') for (const tag of invalidation) this.#unsent.add(tag)
    if (invalidation === 'all' || this.#unsent.size > MAX_UNSENT_TAGS) this.#unsent = 'all'
  }

  async #flush(): Promise<void> {
    if (!(await waitAtMost(this.#queue(), MAX_WAIT_MS))) this.#markDown(undefined)
  }

  #queue(): Promise<void> {
    if (!this.#isQueued) this.#latest = this.#latest.then(() => this.#exchange())
    this.#isQueued = true
    return this.#latest
  }

  async #exchange(): Promise<void> {
    const unsent = this.#unsent
    const own = unsent === 'all' ? unsent : unsent.size > 0 ? [...unsent] : undefined
    this.#unsent = new Set()
    this.#isQueued = false
    try {
      for (const each of await this.#log.exchange(own)) {
        if (each === 'all') this.#store.clear()
        else this.#store.invalidate(each)
      }
      this.#isDown = false
    } catch (error) {
      if (own) this.#add(own)
      this.#markDown(error)
    }
  }

  #markDown(err: unknown): void {
    if (!this.#isDown) this.#logger.warn({ err }, DOWN)
    this.#isDown = true
  }
}
