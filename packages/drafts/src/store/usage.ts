// How much all visitors' drafts and files take. One record has a field for each process, kind and time of expiry:
// `<kind> <time> <process>`. A process writes only its own fields, so none has to wait for another, and what a crashed
// process has added stops counting when it expires.
import { LimitError } from '../errors.ts'
import type { Settings } from '../options.ts'
import { createId } from '../seal/keys.ts'
import { type Fields, type Records, toKey } from './records.ts'

const KEY = toKey('u', 'usage')
/** Times of expiry are rounded up to this share of `maxAge`. */
const STEPS = 24

export type UsageKind = 'totalTextSize' | 'totalFileSize'

export class Usage {
  readonly #records: Records
  readonly #settings: Settings
  readonly #process = createId().slice(0, 12)
  readonly #own = new Map<string, number>()
  /** The fields of any process that the next write removes. */
  readonly #expired = new Set<string>()
  #writing: Promise<unknown> = Promise.resolve()
  #nextWrite: Promise<unknown> | undefined

  constructor(records: Records, settings: Settings) {
    this.#records = records
    this.#settings = settings
  }

  /** Counts what is about to be stored, or throws if there is no room for it. `freed` is the size of what it will replace. */
  async reserve(kind: UsageKind, bytes: number, endsAt: number, freed = 0): Promise<void> {
    this.#check(await this.#records.read(KEY), kind, bytes - freed)
    this.count(kind, bytes, endsAt)
    try {
      await this.#write()
      // Another process may have taken the same room meanwhile. At least one of the two sees the other's figure now.
      if (this.#records.isShared) this.#check(await this.#records.read(KEY), kind, -freed)
    } catch (error) {
      await this.release(kind, bytes, endsAt).catch(() => {})
      throw error
    }
  }

  /** If the write fails, the next one makes up for it. */
  release(kind: UsageKind, bytes: number, endsAt: number): Promise<unknown> {
    this.count(kind, -bytes, endsAt)
    return this.#write()
  }

  /** Adds to this process's own figures. */
  count(kind: UsageKind, bytes: number, endsAt: number): void {
    const step = Math.ceil(this.#settings.maxAge / STEPS)
    const name = `${kind} ${Math.ceil(endsAt / step) * step} ${this.#process}`
    this.#own.set(name, (this.#own.get(name) ?? 0) + bytes)
  }

  async isStored(): Promise<boolean> {
    return (await this.#records.read(KEY)) !== undefined
  }

  #check(stored: Fields | undefined, kind: UsageKind, added: number): void {
    let total = added
    for (const [name, size] of new Map<string, string | number>([...Object.entries(stored ?? {}), ...this.#own])) {
      const [ownKind, time] = name.split(' ')
      if (Number(time) <= Date.now()) {
        this.#own.delete(name)
        this.#expired.add(name)
      } else if (ownKind === kind) total += Number(size)
    }
    if (total > this.#settings.limits[kind]) throw new LimitError(kind)
  }

  /** One after another, so that an earlier figure cannot overwrite a later one. All who wait share the next write. */
  #write(): Promise<unknown> {
    this.#nextWrite ??= this.#writing.then(() => {
      this.#nextWrite = undefined
      const fields: Record<string, string | null> = {}
      for (const name of this.#expired) fields[name] = null
      for (const [name, size] of this.#own) fields[name] = String(size)
      this.#expired.clear()
      return this.#records.write(KEY, fields, Date.now() + 2 * this.#settings.maxAge)
    })
    this.#writing = this.#nextWrite.catch(() => {})
    return this.#nextWrite
  }
}
