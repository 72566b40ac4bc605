import { StoreError } from '../errors.ts'
import { type FileId, parseFileId } from '../files/file-id.ts'
import { createFolderStore } from '../files/folder.ts'
import { type Files, withTimeLimits } from '../files/time-limits.ts'
import type { Settings } from '../options.ts'
import type { Keys } from '../seal/keys.ts'
import type { Locks } from '../store/locks.ts'
import type { Records } from '../store/records.ts'
import { Usage } from '../store/usage.ts'

/** So that the limits on size also bound the number of small drafts and files, and the records that list them. */
export const measureDraft = (length: number) => Math.max(length, 1024)
export const measureFile = (size: number) => Math.max(size, 32 * 1024)

/** One file that cannot be deleted must not keep the others. After this many, or a timeout, the storage is taken to be down. */
const MAX_FAILED_DELETES = 100

/** Where all visitors' drafts and files are kept. */
export class Storage {
  readonly settings: Settings
  readonly keys: Keys
  readonly records: Records
  readonly locks: Locks
  readonly usage: Usage
  readonly files: Files
  /** Marks this app's files. */
  readonly app: string
  /** The ids of the files that count towards the total, although the store has lost their visitor. */
  readonly recovered = new Set<string>()

  constructor(settings: Settings, keys: Keys, records: Records, locks: Locks) {
    this.settings = settings
    this.keys = keys
    this.records = records
    this.locks = locks
    this.usage = new Usage(records, settings)
    this.files = withTimeLimits(settings.files ?? createFolderStore(settings.dir))
    this.app = this.#markWith(0)
  }

  #markWith(secret: number): string {
    return this.keys.sign('app', secret).slice(0, 6)
  }

  /** Deletes the files that have expired, and calls `onRemaining` for the others. */
  async deleteExpiredFiles(onRemaining?: (file: FileId) => void): Promise<void> {
    const errors: unknown[] = []
    for await (const id of this.files.list()) {
      const file = parseFileId(id)
      if (file === undefined) continue
      if (file.endsAt > Date.now()) onRemaining?.(file)
      else await this.files.delete(id).catch((error) => errors.push(error))
      if (errors.length === MAX_FAILED_DELETES || errors.at(-1) instanceof StoreError) break
    }
    if (errors.length > 0) throw errors[0]
  }

  /** The figures of a store in memory end with their process, and its files do not. */
  async recover(): Promise<void> {
    const marks = this.settings.secrets.map((_, secret) => this.#markWith(secret))
    const own: FileId[] = []
    try {
      await this.deleteExpiredFiles((file) => marks.includes(file.app) && own.push(file))
    } finally {
      for (const { id, size, endsAt } of own.length === 0 || (await this.usage.isStored()) ? [] : own) {
        this.recovered.add(id)
        this.usage.count('totalFileSize', measureFile(size), endsAt)
      }
    }
  }
}
