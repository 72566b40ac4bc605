// The drafts and files of one cookie. The index is a record with a field for each: `d.<id>` describes a draft, whose text
// is a record of its own, and `f.<id>` counts a file.
import { LimitError, StoreError } from '../errors.ts'
import { type FileId, parseFileId } from '../files/file-id.ts'
import { createId, digest } from '../seal/keys.ts'
import { toKey } from '../store/records.ts'
import { measureDraft, measureFile, type Storage } from './storage.ts'

export interface DraftEntry {
  /** The id of the token that was posted. */
  readonly id: string
  /** A later post of the same token writes another version. */
  readonly version: string
  /** As in that token. A draft with no user is for whoever uses this browser. */
  readonly page: string
  readonly form: string
  readonly user: string
  readonly isOnPurpose: boolean
  readonly size: number
  readonly endsAt: number
}

/** How a token names the draft that its form shows. Saving that form must not delete a later version, which it has never shown. */
export const nameDraft = ({ id, version }: DraftEntry) => id + version
/** Each of `names` is the id of a token, or comes from `nameDraft()`. */
export const isAmong = (entry: DraftEntry, names: readonly string[]) =>
  names.includes(entry.id) || names.includes(nameDraft(entry))

type Body = Record<string, unknown>

const sumSizes = (all: readonly { size: number }[]) => all.reduce((sum, { size }) => sum + size, 0)

export class VisitorIndex {
  /** The value of the visitor's cookie. */
  readonly id: string
  readonly drafts = new Map<string, DraftEntry>()
  /** Whether this request has stored anything or made a ticket, so that the cookie has to last as long. */
  needsCookie = false
  readonly #storage: Storage
  readonly #key: string
  readonly #files = new Map<string, FileId>()
  /** No other request knows a visitor whose cookie has yet to be sent. */
  readonly #isNew: boolean
  /** The fields of what has expired, which the next write removes. */
  #expired: Record<string, null> = {}
  #changing: Promise<unknown> = Promise.resolve()
  #timeout: unknown

  constructor(storage: Storage, id?: string) {
    this.id = id ?? createId()
    this.#isNew = id === undefined
    this.#storage = storage
    this.#key = toKey('v', digest(this.id, 20))
  }

  async load(): Promise<void> {
    const fields = await this.#storage.records.read(this.#key)
    this.drafts.clear()
    this.#files.clear()
    this.#expired = {}
    for (const [name, text] of Object.entries(fields ?? {})) {
      const file = name.startsWith('f.') ? parseFileId(name.slice(2)) : undefined
      const draft: DraftEntry | undefined = name.startsWith('d.') ? JSON.parse(text) : undefined
      if (((file ?? draft)?.endsAt ?? Infinity) <= Date.now()) this.#expired[name] = null
      else if (file) this.#files.set(file.id, file)
      else if (draft) this.drafts.set(draft.id, draft)
    }
  }

  async readDraft(id: string): Promise<Body | undefined> {
    const { keys, records } = this.#storage
    const key = this.#toDraftKey(id)
    return keys.openJson<Body>((await records.read(key))?.body, key)
  }

  /** `replaces` names the drafts that this one carries on. They are deleted only once it is safe. */
  addDraft(
    about: Omit<DraftEntry, 'version' | 'size' | 'endsAt'>,
    body: Body,
    replaces: readonly string[],
  ): Promise<void> {
    const { keys, records, usage, settings } = this.#storage
    const key = this.#toDraftKey(about.id)
    return this.#change(async () => {
      const sealed = keys.seal(JSON.stringify(body), key)
      const entry = {
        ...about,
        version: createId().slice(0, 8),
        size: measureDraft(sealed.length),
        endsAt: Date.now() + settings.maxAge,
      }
      const all = [...this.drafts.values()]
      const others = all.filter((each) => !isAmong(each, [entry.id, ...replaces]))
      if (others.length >= settings.limits.drafts) throw new LimitError('drafts')
      this.#checkSize(others, entry.size)

      const earlier = this.drafts.get(entry.id)
      await usage.reserve('totalTextSize', entry.size, entry.endsAt, sumSizes(all) - sumSizes(others))
      try {
        await records.write(key, { body: sealed }, entry.endsAt)
        await this.#add(`d.${entry.id}`, JSON.stringify(entry))
      } catch (error) {
        await Promise.allSettled([
          earlier ?? records.delete(key),
          usage.release('totalTextSize', entry.size, entry.endsAt),
        ])
        throw error
      }
      this.drafts.set(entry.id, entry)
      if (earlier) await usage.release('totalTextSize', earlier.size, earlier.endsAt)
      for (const { id } of this.#select(replaces)) if (id !== entry.id) await this.#deleteDraft(id)
    })
  }

  async deleteDrafts(names: readonly string[]): Promise<void> {
    if (this.#select(names).length === 0) return
    await this.#change(async () => {
      for (const { id } of this.#select(names)) await this.#deleteDraft(id)
    })
  }

  #select(names: readonly string[]): DraftEntry[] {
    return [...this.drafts.values()].filter((each) => isAmong(each, names))
  }

  async #deleteDraft(id: string): Promise<void> {
    const { records, usage } = this.#storage
    const entry = this.drafts.get(id)
    if (entry === undefined) return
    this.drafts.delete(id)
    await this.#remove(`d.${id}`)
    if (await records.delete(this.#toDraftKey(id))) await usage.release('totalTextSize', entry.size, entry.endsAt)
  }

  /** Gives the drafts that have no user to the one who has logged in, so that the next to use this browser cannot see them. */
  giveDraftsTo(user: string): Promise<void> {
    return this.#change(async () => {
      const given = [...this.drafts.values()].filter((entry) => entry.user === '').map((entry) => ({ ...entry, user }))
      const fields = Object.fromEntries(given.map((entry) => [`d.${entry.id}`, JSON.stringify(entry)]))
      await this.#storage.records.update(this.#key, fields)
    })
  }

  /** The file counts before it is written, so that the visitor's other requests need not wait for a slow disk. */
  async addFile(about: FileId, file: Blob): Promise<void> {
    const { files, usage, settings } = this.#storage
    const { id, size, endsAt } = about
    await this.#change(async () => {
      if (this.#files.size >= settings.limits.files) throw new LimitError('files')
      this.#checkSize([...this.drafts.values()], size)
      await usage.reserve('totalFileSize', measureFile(size), endsAt)
      try {
        await this.#add(`f.${id}`, '1')
      } catch (error) {
        await usage.release('totalFileSize', measureFile(size), endsAt).catch(() => {})
        throw error
      }
      this.#files.set(id, about)
    })
    try {
      await files.put(id, file)
    } catch (error) {
      await Promise.allSettled([files.delete(id), this.#uncountFile(id)])
      throw error
    }
  }

  hasFile(id: string): boolean {
    return this.#files.has(id)
  }

  async deleteFile(id: string): Promise<void> {
    await this.#storage.files.delete(id)
    await this.#uncountFile(id)
  }

  #uncountFile(id: string): Promise<void> {
    const { usage, recovered } = this.#storage
    return this.#change(async () => {
      const counted = recovered.delete(id) ? parseFileId(id) : this.#files.get(id)
      if (this.#files.delete(id)) await this.#remove(`f.${id}`)
      if (counted) await usage.release('totalFileSize', measureFile(counted.size), counted.endsAt)
    })
  }

  /** Runs `work` on the index as it is stored now, while no other request changes it. So the limits hold for parallel posts. */
  #change(work: () => Promise<void>): Promise<void> {
    const changing = this.#changing.then(async () => {
      // A post with many files would otherwise wait for a store that hangs once for each.
      if (this.#timeout) throw this.#timeout
      if (this.#isNew) return work()
      const unlock = await this.#storage.locks.take(`visitor ${this.#key}`)
      try {
        await this.load()
        await work()
      } finally {
        // The work is done either way, and a lock that is left over is cleared later.
        await unlock().catch(() => {})
      }
    })
    this.#changing = changing.catch((error) => {
      if (error instanceof StoreError) this.#timeout = error
    })
    return changing
  }

  #checkSize(drafts: readonly DraftEntry[], added: number): void {
    const total = sumSizes([...drafts, ...this.#files.values()]) + added
    if (total > this.#storage.settings.limits.visitorSize) throw new LimitError('visitorSize')
  }

  async #add(name: string, text: string): Promise<void> {
    const { records, settings } = this.#storage
    await records.write(this.#key, { ...this.#expired, [name]: text }, Date.now() + settings.maxAge)
    this.needsCookie = true
  }

  /** An empty index goes too, because no limit counts it. */
  #remove(name: string): Promise<unknown> {
    const { records } = this.#storage
    return this.drafts.size + this.#files.size === 0
      ? records.delete(this.#key)
      : records.update(this.#key, { [name]: null })
  }

  #toDraftKey(id: string): string {
    return toKey('d', digest(`${this.id} ${id}`, 20))
  }
}
