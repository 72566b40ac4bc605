import { statSync } from 'node:fs'
import { resolve } from 'node:path'
import type { Span } from '../syntax/words.ts'
import { ts } from '../typescript.ts'
import type { Documents } from './documents.ts'

export interface Place extends Span {
  readonly file: string
}

export interface Change {
  readonly file: string
  readonly isCreatedOrDeleted: boolean
}

const MISSING = ''
const IN_PACKAGE = /[\\/]node_modules[\\/]/

/**
 * An app's files as the editor shows them. It remembers each file that was asked for, and can tell which of them have
 * changed on disk. That needs no watcher, and an answer is never behind a save.
 */
export class Files {
  readonly documents: Documents
  readonly #stamps = new Map<string, string>()
  /** Installed packages have too many files to look at again and again. */
  readonly #packageStamps = new Map<string, string>()
  /** TypeScript asks for the text of every file after each edit. */
  readonly #texts = new Map<string, { version: string; text: string | undefined }>()
  #changes = 0

  constructor(documents: Documents) {
    this.documents = documents
  }

  /** It changes whenever a file does. */
  get version(): string {
    return `${this.#changes} ${this.documents.version}`
  }

  read(path: string): string | undefined {
    const version = this.getVersion(path)
    if (version === MISSING) return undefined
    const open = this.documents.findOpen(resolve(path))
    if (open) return open.getText()
    const saved = this.#texts.get(path)
    if (saved?.version === version) return saved.text
    const text = ts.sys.readFile(path)
    this.#texts.set(path, { version, text })
    return text
  }

  exists(path: string): boolean {
    return this.getVersion(path) !== MISSING
  }

  getVersion(path: string): string {
    if (IN_PACKAGE.test(path) && !this.documents.findOpen(path)) {
      if (!this.#packageStamps.has(path)) this.#packageStamps.set(path, readStamp(path))
      return this.#packageStamps.get(path) as string
    }
    const file = resolve(path)
    const stamp = this.track(file)
    return this.documents.getVersion(file) ?? stamp
  }

  /** Has `findChanges` look at a file from now on. */
  track(file: string): string {
    const stamp = this.#stamps.get(file) ?? readStamp(file)
    this.#stamps.set(file, stamp)
    return stamp
  }

  invalidatePackages(): void {
    this.#packageStamps.clear()
  }

  findChanges(): Change[] {
    const changes: Change[] = []
    for (const [file, before] of this.#stamps) {
      const now = readStamp(file)
      if (now === before) continue
      this.#stamps.set(file, now)
      changes.push({ file, isCreatedOrDeleted: now === MISSING || before === MISSING })
    }
    this.#changes += changes.length
    return changes
  }
}

function readStamp(file: string): string {
  try {
    const stats = statSync(file, { throwIfNoEntry: false })
    return stats?.isFile() ? `${stats.mtimeMs} ${stats.size}` : MISSING
  } catch {
    return MISSING
  }
}
