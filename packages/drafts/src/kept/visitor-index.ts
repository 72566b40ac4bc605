// One browser's drafts and files. Its index is a record with a field for each: `d.<id>` describes a draft, whose text
// is a record of its own, and `f.<id>` counts a file.
import { LimitError } from '../errors.ts'
import { type FileId, parseFileId } from '../files/file-id.ts'
import { createId, digest } from '../seal/keys.ts'
import { toKey } from '../store/records.ts'
import { measureDraft, measureFile, type Storage } from './storage.ts'

export interface DraftEntry {
  /** The id of the token that was posted. */
  readonly id: string
  /** As in that token. A draft with no user is for whoever uses this browser. */
  readonly page: string
  readonly form: string
  readonly user: string
  readonly isOnPurpose: boolean
  readonly size: number
  readonly endsAt: number
}

type Body = Record<string, unknown>

export class VisitorIndex {
  /** The value of the visitor's cookie. */
  readonly id: string
  readonly drafts = new Map<string, DraftEntry>()
  /** Whether this request has stored anything, so that the cookie has to last as long. */
  hasGrown = false
  readonly #storage: Storage
  readonly #key: string
  readonly #files = new Map<string, FileId>()
  /** The fields of what has expired, which the next write removes. */
  readonly #expired: Record<string, null> = {}

  constructor(storage: Storage, id = createId()) {
    this.id = id
    this.#storage = storage
    this.#key = toKey('v', digest(id, 20))
  }

  async load(): Promise<void> {
    for (const [name, text] of Object.entries((await this.#storage.records.read(this.#key)) ?? {})) {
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

  /** `replaces` are the ids of the drafts that this one carries on. They are deleted only once it is safe. */
  async addDraft(about: Omit<DraftEntry, 'size' | 'endsAt'>, body: Body, replaces: readonly string[]): Promise<void> {
    const { keys, records, usage, settings } = this.#storage
    const key = this.#toDraftKey(about.id)
    const sealed = keys.seal(JSON.stringify(body), key)
    const entry = { ...about, size: measureDraft(sealed.length), endsAt: Date.now() + settings.maxAge }
    const others = [...this.drafts.values()].filter(({ id }) => id !== entry.id && !replaces.includes(id))
    if (others.length >= settings.limits.drafts) throw new LimitError('drafts')
    this.#checkSize(others, entry.size)

    const earlier = this.drafts.get(entry.id)
    await usage.reserve('totalTextSize', entry.size, entry.endsAt)
    await records.write(key, { body: sealed }, entry.endsAt)
    await this.#add(`d.${entry.id}`, JSON.stringify(entry))
    this.drafts.set(entry.id, entry)
    if (earlier) await usage.release('totalTextSize', earlier.size, earlier.endsAt)
    await this.deleteDrafts(replaces.filter((id) => id !== entry.id))
  }

  async deleteDrafts(ids: readonly string[]): Promise<void> {
    const { records, usage } = this.#storage
    for (const { id, size, endsAt } of ids.flatMap((id) => this.drafts.get(id) ?? [])) {
      this.drafts.delete(id)
      await records.update(this.#key, { [`d.${id}`]: null })
      if (await records.delete(this.#toDraftKey(id))) await usage.release('totalTextSize', size, endsAt)
    }
  }

  /** Gives the drafts that have no user to the one who has logged in, so that the next to use this browser cannot see them. */
  async giveDraftsTo(user: string): Promise<void> {
    const given = [...this.drafts.values()].filter((entry) => entry.user === '').map((entry) => ({ ...entry, user }))
    const fields = Object.fromEntries(given.map((entry) => [`d.${entry.id}`, JSON.stringify(entry)]))
    await this.#storage.records.update(this.#key, fields)
  }

  async addFile(about: FileId, file: Blob): Promise<void> {
    const { files, usage, settings } = this.#storage
    const { id, size, endsAt } = about
    if (this.#files.size >= settings.limits.files) throw new LimitError('files')
    this.#checkSize([...this.drafts.values()], measureFile(size))
    // It counts at once, because the files of one post are added side by side.
    this.#files.set(id, about)
    let isReserved = false
    try {
      await usage.reserve('totalFileSize', measureFile(size), endsAt)
      isReserved = true
      await files.put(id, file)
      await this.#add(`f.${id}`, '1')
    } catch (error) {
      this.#files.delete(id)
      if (isReserved)
        await Promise.allSettled([files.delete(id), usage.release('totalFileSize', measureFile(size), endsAt)])
      throw error
    }
  }

  async deleteFile(id: string): Promise<void> {
    const { files, records, usage } = this.#storage
    const counted = this.#files.get(id)
    this.#files.delete(id)
    await files.delete(id)
    if (counted === undefined) return
    await records.update(this.#key, { [`f.${id}`]: null })
    await usage.release('totalFileSize', measureFile(counted.size), counted.endsAt)
  }

  #checkSize(drafts: readonly DraftEntry[], added: number): void {
    const total = [...drafts, ...this.#files.values()].reduce((sum, { size }) => sum + size, added)
    if (total > this.#storage.settings.limits.visitorSize) throw new LimitError('visitorSize')
  }

  async #add(name: string, text: string): Promise<void> {
    const { records, settings } = this.#storage
    await records.write(this.#key, { ...this.#expired, [name]: text }, Date.now() + settings.maxAge)
    this.hasGrown = true
  }

  #toDraftKey(id: string): string {
    return toKey('d', digest(`${this.id} ${id}`, 20))
  }
}
