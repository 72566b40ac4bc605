import { type FileId, parseFileId } from '../files/file-id.ts'
import { createFolderStore } from '../files/folder.ts'
import type { FileStore, Settings } from '../options.ts'
import type { Keys } from '../seal/keys.ts'
import type { Records } from '../store/records.ts'
import { Usage } from '../store/usage.ts'

/** So that the limits on size also bound the number of small drafts and files. */
export const measureDraft = (length: number) => Math.max(length, 1024)
export const measureFile = (size: number) => Math.max(size, 4096)

/** Where all visitors' drafts and files are kept. */
export class Storage {
  readonly settings: Settings
  readonly keys: Keys
  readonly records: Records
  readonly usage: Usage
  readonly files: FileStore
  /** Marks this app's files. */
  readonly app: string

  constructor(settings: Settings, keys: Keys, records: Records) {
    this.settings = settings
    this.keys = keys
    this.records = records
    this.usage = new Usage(records, settings)
    this.files = settings.files ?? createFolderStore(settings.dir)
    this.app = keys.sign('app').slice(0, 6)
  }

  /** Deletes the files that have expired, and returns the others. */
  async deleteExpiredFiles(): Promise<FileId[]> {
    const remaining: FileId[] = []
    for await (const id of (await this.files.list?.()) ?? []) {
      const file = parseFileId(id)
      if (file && file.endsAt <= Date.now()) await this.files.delete(id)
      else if (file) remaining.push(file)
    }
    return remaining
  }

  /** The figures in memory end with their process, and its files do not. */
  async recover(): Promise<void> {
    for (const { app, size, endsAt } of await this.deleteExpiredFiles())
      if (app === this.app && !this.records.isShared) this.usage.count('totalFileSize', measureFile(size), endsAt)
  }
}
