import { Bytes } from '../read/bytes.ts'
import type { Spool } from './spool.ts'
import { SpooledFile } from './spooled-file.ts'

/** A file that is arriving. It starts in memory, and goes to disk when the request's share of memory is used up. */
export class Upload {
  size = 0
  readonly #spool: Spool
  #held = new Bytes()
  #path: string | undefined

  constructor(spool: Spool) {
    this.#spool = spool
  }

  write(chunk: Buffer): Promise<void> | void {
    this.size += chunk.length
    if (this.#path) return this.#spool.append(chunk)
    this.#held.add(chunk)
    if (!this.#spool.reserve(chunk.length)) return this.#moveToDisk()
  }

  async toFile(name: string, type: string): Promise<File> {
    const path = this.#path
    const options = { type: type || 'application/octet-stream' }
    if (!path) return new File([this.#held.join()], name, options)
    return new SpooledFile(await this.#spool.read(path), name, options, { spool: this.#spool, path })
  }

  async #moveToDisk(): Promise<void> {
    const bytes = this.#held.join()
    this.#held = new Bytes()
    this.#path = await this.#spool.create()
    await this.#spool.append(bytes)
  }
}
