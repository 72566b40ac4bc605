// How much all visitors' drafts and files take. One record has a field for each process, kind and time of expiry:
// `<kind> <time> <process>`. A process writes only its own fields, so none has to wait for another, and what a crashed
// process has added stops counting when it expires.
import { LimitError } from '../errors.ts'
import type { Settings } from '../options.ts'
import { createId } from '../seal/keys.ts'
import { type Records, toKey } from './records.ts'

const KEY = toKey('u', 'usage')
/** Times of expiry are rounded up to this share of `maxAge`. */
const STEPS = 24

export type UsageKind = 'totalTextSize' | 'totalFileSize'

export class Usage {
  readonly #records: Records
  readonly #settings: Settings
  readonly #process = createId().slice(0, 12)
  readonly #own = new Map<string, number>()
  #writing: Promise<unknown> = Promise.resolve()

  constructor(records: Records, settings: Settings) {
    this.#records = records
    this.#settings = settings
  }

  /** Counts what is about to be stored, or throws if there is no room for it. */
  async reserve(kind: UsageKind, bytes: number, endsAt: number): Promise<void> {
    const stored = Object.entries((await this.#records.read(KEY)) ?? {}).map(
      ([name, text]) => [name, Number(text)] as const,
    )
    const expired: string[] = []
    let total = 0
    for (const [name, size] of new Map([...stored, ...this.#own])) {
      const [ownKind, time] = name.split(' ')
      if (Number(time) <= Date.now()) expired.push(name)
      else if (ownKind === kind) total += size
    }
    for (const name of expired) this.#own.delete(name)
    if (total + bytes > this.#settings.limits[kind]) throw new LimitError(kind)
    const name = this.count(kind, bytes, endsAt)
    await this.#write(name, expired).catch((error) => {
      this.count(kind, -bytes, endsAt)
      throw error
    })
  }

  release(kind: UsageKind, bytes: number, endsAt: number): Promise<unknown> {
    return this.#write(this.count(kind, -bytes, endsAt), [])
  }

  /** Adds to this process's own figures, and returns the name of the field. */
  count(kind: UsageKind, bytes: number, endsAt: number): string {
    const step = Math.ceil(this.#settings.maxAge / STEPS)
    const name = `${kind} ${Math.ceil(endsAt / step) * step} ${this.#process}`
    this.#own.set(name, (this.#own.get(name) ?? 0) + bytes)
    return name
  }

  /** One after another, so that an earlier figure cannot overwrite a later one. */
  #write(name: string, expired: readonly string[]): Promise<unknown> {
    const write = () => {
      const fields = {
        ...Object.fromEntries(expired.map((each) => [each, null])),
        [name]: String(this.#own.get(name) ?? 0),
      }
      return this.#records.write(KEY, fields, Date.now() + 2 * this.#settings.maxAge)
    }
    const writing = this.#writing.then(write)
    this.#writing = writing.catch(() => {})
    return writing
  }
}
