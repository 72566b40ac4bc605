import { openAsBlob } from 'node:fs'
import { type FileHandle, mkdtemp, open, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { FileGoneError, IncompleteError, SpoolError } from '../errors.ts'

/** How many bytes of uploads one request may keep in memory. */
const MEMORY_LIMIT = 256 * 1024

/**
 * A spool holds the temporary files of one request. Its folder is created when first needed, and only the user that
 * runs the app can open it.
 */
export class Spool {
  readonly #parent: string
  #folder: string | undefined
  #writing: FileHandle | undefined
  #count = 0
  #memoryLeft = MEMORY_LIMIT
  #isRemoved = false
  #queue: Promise<unknown> = Promise.resolve()

  constructor(parent: string) {
    this.#parent = parent
  }

  /** Takes `size` bytes from the request's memory allowance. Returns false if there are not enough left. */
  reserve(size: number): boolean {
    if (size > this.#memoryLeft) return false
    this.#memoryLeft -= size
    return true
  }

  /** Starts a file and returns its path. Parts arrive one after another, so this also closes the previous file. */
  create(): Promise<string> {
    return this.#store(async () => {
      await this.#close()
      this.#folder ??= await mkdtemp(join(this.#parent, 'pagewright-upload-'))
      const path = join(this.#folder, String(this.#count++))
      this.#writing = await open(path, 'wx')
      return path
    })
  }

  /** Appends to the file that was started last. */
  append(chunk: Buffer): Promise<void> {
    return this.#store(async () => this.#writing?.writeFile(chunk))
  }

  async flush(): Promise<void> {
    if (this.#writing) await this.#store(() => this.#close())
  }

  read(path: string): Promise<Blob> {
    return this.#store(async () => openAsBlob(path))
  }

  /** Removes the file that was started last. */
  delete(path: string): Promise<void> {
    return this.#store(async () => {
      await this.#close()
      await rm(path)
    })
  }

  /** A blob whose file is gone, so that every way of reading it fails. */
  async createUnreadable(): Promise<Blob> {
    const path = await this.create()
    await this.append(Buffer.alloc(1))
    const blob = await this.read(path)
    await this.delete(path)
    return blob
  }

  /**
   * Runs `work` after all earlier work. `remove()` waits for it, and work that is added after `remove()` is rejected.
   */
  enqueue<Result>(work: () => Promise<Result>): Promise<Result> {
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
    return this.enqueue(() => work().catch((cause) => Promise.reject(new SpoolError(cause.code, { cause }))))
  }

  async #close(): Promise<void> {
    const handle = this.#writing
    this.#writing = undefined
    await handle?.close()
  }
}
