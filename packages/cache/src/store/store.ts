import { AsyncResource } from 'node:async_hooks'
import type { Lifetime } from '../options.ts'
import { Fill } from './fill.ts'
import { type Entry, Memory } from './memory.ts'

export interface Rendered<Value> {
  readonly value: Value
  /** In bytes. */
  readonly size: number
  /**
   * `keep` stores it. `drop` does not, and removes the stale entry that it was to renew. `failed` leaves that entry, as a
   * rejection does.
   */
  readonly outcome: 'keep' | 'drop' | 'failed'
  readonly lifetime: Lifetime
}

export type Render<Value> = (fill: Fill) => Promise<Rendered<Value>>

interface Running<Value = unknown> {
  readonly fill: Fill
  readonly result: Promise<Entry<Value>>
}

/** A render that takes longer is no longer joined, or stored. */
export const MAX_RENDER_MS = 30_000
const RETRY_MS = 1000
/** Estimates of what the objects around an entry and a tag take. */
const ENTRY_BYTES = 2048
const TAG_BYTES = 256

/** Made before any request, so it has no visitor's `AsyncLocalStorage`. */
const OUTSIDE_REQUESTS = new AsyncResource('pagewright.cache')

/** The entries, and the renders that are under way. The second and third laws are kept here. */
export class Store {
  readonly #memory: Memory
  readonly #byKey = new Map<string, Running>()
  /** Also has the outdated renders, whose keys newer ones may have taken. */
  readonly #fills = new Map<Fill, Promise<unknown>>()
  #invalidations = 0

  constructor(maxSize: number) {
    this.#memory = new Memory(maxSize)
  }

  get maxEntrySize(): number {
    return this.#memory.maxEntrySize
  }

  /** Returns an entry that is fresh or stale. */
  get<Value>(key: string, now: number): Entry<Value> | undefined {
    const entry = this.#memory.get(key) as Entry<Value> | undefined
    // If the clock has been set back, the age of the entry is unknown.
    return entry !== undefined && now < entry.staleUntil && now >= entry.createdAt ? entry : undefined
  }

  /** Joins the render for this key, or starts one. The result is newer than every invalidation before this call. */
  async wait<Value>(key: string, render: Render<Value>): Promise<Entry<Value>> {
    const seen = this.#invalidations
    for (;;) {
      const { fill, result } = this.#join(key, render)
      const entry = await result
      if (fill.outdatedBy > seen) return entry
      const newer = this.get<Value>(key, Date.now())
      if (newer) return newer
    }
  }

  /** Starts to render a stale entry again, unless that is under way. */
  renew<Value>(stale: Entry<Value>, render: Render<Value>, onError: (error: unknown) => void): void {
    const now = Date.now()
    if (now < stale.renewAt || this.#findRunning(stale.key)) return
    this.#start(stale.key, render)
      .result.catch(onError)
      .then(() => (stale.renewAt = Date.now() + RETRY_MS))
  }

  invalidate(tags: readonly string[]): void {
    const number = ++this.#invalidations
    for (const tag of tags) {
      this.#memory.deleteTagged(tag)
      for (const fill of this.#fills.keys()) fill.noteInvalidation(tag, number)
    }
  }

  clear(): void {
    const number = ++this.#invalidations
    this.#memory.clear()
    for (const fill of this.#fills.keys()) fill.outdate(number)
  }

  /** Resolves when the renders that are under way have ended. */
  finishRenders(): Promise<unknown> {
    return Promise.allSettled(this.#fills.values())
  }

  #findRunning(key: string): Running | undefined {
    const running = this.#byKey.get(key)
    return running?.fill.isOutdated ? undefined : running
  }

  #join<Value>(key: string, render: Render<Value>): Running<Value> {
    return (this.#findRunning(key) as Running<Value> | undefined) ?? this.#start(key, render)
  }

  #start<Value>(key: string, render: Render<Value>): Running<Value> {
    const fill = new Fill()
    const forget = () => {
      clearTimeout(timer)
      this.#fills.delete(fill)
      if (this.#byKey.get(key)?.fill === fill) this.#byKey.delete(key)
    }
    const timer = setTimeout(() => {
      // From now on it would not hear of invalidations.
      fill.outdate(this.#invalidations + 1)
      forget()
    }, MAX_RENDER_MS).unref()

    const run = async () => {
      // The render may invalidate, or ask for this key, so it has to be listed before it starts.
      await undefined
      try {
        return this.#finish(key, fill, await render(fill))
      } finally {
        forget()
      }
    }
    const result = OUTSIDE_REQUESTS.runInAsyncScope(run)
    const running = { fill, result }
    this.#fills.set(fill, result)
    this.#byKey.set(key, running)
    return running
  }

  #finish<Value>(key: string, fill: Fill, { value, size, outcome, lifetime }: Rendered<Value>): Entry<Value> {
    const tags = [...fill.tags]
    const freshUntil = Math.min(fill.startedAt + lifetime.maxAge, fill.freshUntil)
    const entry: Entry<Value> = {
      key,
      value,
      tags,
      size: tags.reduce((sum, tag) => sum + TAG_BYTES + 2 * tag.length, size + ENTRY_BYTES + 2 * key.length),
      createdAt: fill.startedAt,
      freshUntil,
      staleUntil: freshUntil + lifetime.stale,
      renewAt: 0,
    }
    if (fill.isOutdated || outcome === 'failed') return entry
    if (outcome === 'keep' && fill.mayBeKept) this.#memory.set(entry)
    else this.#memory.delete(key)
    return entry
  }
}
