import { openAsBlob } from 'node:fs'
import { type FileHandle, mkdtemp, open, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { FileGoneError, IncompleteError, SpoolError } from '../errors.ts'

/** How much of its files one request keeps in memory. */
const MEMORY = 256 * 1024

/** The temporary files of one request, in a folder that only this user can open. It is made when first needed. */
export class Spool {
  readonly #parent: string
  #folder: string | undefined
  #writing: FileHandle | undefined
  #count = 0
  #memory = MEMORY
  #isRemoved = false
  #queue: Promise<unknown> = Promise.resolve()

  constructor(parent: string) {
    this.#parent = parent
  }

  /** Whether this many more bytes may stay in memory. */
  reserve(size: number): boolean {
    if (size > this.#memory) return false
    this.#memory -= size
    return true
  }

  /** Starts a file, and gives its path. Parts arrive in turn, so this ends the file before it. */
  create(): Promise<string> {
    return this.#store(async () => {
      await this.#close()
      this.#folder ??= await mkdtemp(join(this.#parent, 'pagewright-upload-'))
      const path = join(this.#folder, String(this.#count++))
      this.#writing = await open(path, 'wx')
      return path
    })
  }

  /** Adds to the file that was started last. */
  append(chunk: Buffer): Promise<void> {
    return this.#store(async () => this.#writing?.writeFile(chunk))
  }

  async flush(): Promise<void> {
    if (this.#writing) await this.#store(() => this.#close())
  }

  read(path: string): Promise<Blob> {
    return this.#store(async () => openAsBlob(path))
  }

  /** Runs work that needs the files. They are not removed while it runs, and it does not start once they are. */
  hold<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.#isRemoved) return Promise.reject(new FileGoneError())
    const result = this.#queue.then(work)
    this.#queue = result.catch(() => {})
    return result
  }

  /** Removes the files. It may be called at any moment, and more than once. */
  async remove(): Promise<void> {
    this.#isRemoved = true
    await this.#queue
    try {
      await this.#close()
    } finally {
      if (this.#folder) await rm(this.#folder, { recursive: true, force: true, maxRetries: 3 })
    }
  }

  #store<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.#isRemoved) return Promise.reject(new IncompleteError('its request ended first'))
    return this.hold(() => work().catch((cause) => Promise.reject(new SpoolError(cause.code, { cause }))))
  }

  async #close(): Promise<void> {
    const handle = this.#writing
    this.#writing = undefined
    await handle?.close()
  }
}
