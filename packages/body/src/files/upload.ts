import { ByteBuffer } from '../read/bytes.ts'
import type { Spool } from './spool.ts'
import { SpooledFile } from './spooled-file.ts'

/**
 * A file that is being received. It starts in memory, and moves to disk when the request's memory allowance runs out.
 */
export class Upload {
  size = 0
  readonly #spool: Spool
  #buffered = new ByteBuffer()
  #path: string | undefined

  constructor(spool: Spool) {
    this.#spool = spool
  }

  write(chunk: Buffer): Promise<void> | void {
    this.size += chunk.length
    if (this.#path) return this.#spool.append(chunk)
    this.#buffered.add(chunk)
    if (!this.#spool.reserve(chunk.length)) return this.#moveToDisk()
  }

  delete(): Promise<void> | void {
    if (this.#path) return this.#spool.delete(this.#path)
  }

  async toFile(name: string, type: string): Promise<File> {
    const path = this.#path
    const options = { type: type || 'application/octet-stream' }
    if (!path) return new File([this.#buffered.join()], name, options)
    return new SpooledFile(await this.#spool.read(path), name, options, { spool: this.#spool, path })
  }

  async #moveToDisk(): Promise<void> {
    const bytes = this.#buffered.join()
    this.#buffered = new ByteBuffer()
    this.#path = await this.#spool.create()
    await this.#spool.append(bytes)
  }
}
