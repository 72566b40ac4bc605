import { LRUCache } from 'lru-cache'

export interface Entry<Value = unknown> {
  readonly key: string
  readonly value: Value
  readonly tags: readonly string[]
  /** In bytes, with the key and the tags. */
  readonly size: number
  /** When its render started. All times are those of `Date.now()`. */
  readonly createdAt: number
  readonly freshUntil: number
  readonly staleUntil: number
  /** After a renewal that has failed: when the next one may start. */
  renewAt: number
}

/**
 * Entries, bounded in bytes. One that has been asked for only once gives way before one that has had a hit, so a flood of
 * made-up URLs pushes out little but itself.
 */
export class Memory {
  readonly #maxSize: number
  readonly #new: LRUCache<string, Entry>
  readonly #proven: LRUCache<string, Entry>
  readonly #keysByTag = new Map<string, Set<string>>()

  constructor(maxSize: number) {
    this.#maxSize = maxSize
    // `set()` keeps the sum of the two within the limit, so neither evicts by itself.
    const options = { maxSize: 2 * maxSize, sizeCalculation: ({ size }: Entry) => size }
    this.#new = new LRUCache(options)
    this.#proven = new LRUCache(options)
  }

  get maxEntrySize(): number {
    return this.#maxSize / 4
  }

  get(key: string): Entry | undefined {
    const proven = this.#proven.get(key)
    if (proven !== undefined) return proven
    const entry = this.#new.peek(key)
    if (entry === undefined) return undefined
    this.#new.delete(key)
    this.#proven.set(key, entry)
    return entry
  }

  set(entry: Entry): void {
    const { key } = entry
    const list = this.#proven.has(key) ? this.#proven : this.#new
    this.delete(key)
    if (entry.size > this.maxEntrySize) return
    list.set(key, entry)
    for (const tag of entry.tags) this.#keysByTag.set(tag, (this.#keysByTag.get(tag) ?? new Set<string>()).add(key))
    while (this.#new.calculatedSize + this.#proven.calculatedSize > this.#maxSize)
      this.#unlist((this.#new.calculatedSize > this.maxEntrySize ? this.#new : this.#proven).pop())
  }

  delete(key: string): void {
    this.#unlist(this.#proven.peek(key) ?? this.#new.peek(key))
    this.#proven.delete(key)
    this.#new.delete(key)
  }

  deleteTagged(tag: string): void {
    for (const key of this.#keysByTag.get(tag) ?? []) this.delete(key)
  }

  clear(): void {
    this.#proven.clear()
    this.#new.clear()
    this.#keysByTag.clear()
  }

  #unlist(entry: Entry | undefined): void {
    if (entry === undefined) return
    for (const tag of entry.tags) {
      const keys = this.#keysByTag.get(tag)
      keys?.delete(entry.key)
      if (keys?.size === 0) this.#keysByTag.delete(tag)
    }
  }
}
