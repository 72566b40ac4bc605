const EMPTY: Buffer = Buffer.alloc(0)

/** Collects chunks in one growing buffer, so that a body sent a byte at a time takes no more memory than any other. */
export class ByteBuffer {
  #buffer = EMPTY
  length = 0

  add(chunk: Buffer): void {
    const length = this.length + chunk.length
    if (this.length === 0) {
      // Most bodies are one chunk, which needs no copy. It has no spare room, so a second chunk never overwrites it.
      this.#buffer = chunk
    } else {
      if (length > this.#buffer.length) this.#buffer = Buffer.concat([this.join()], Math.max(length, this.length * 2))
      chunk.copy(this.#buffer, this.length)
    }
    this.length = length
  }

  join(): Buffer {
    return this.length === this.#buffer.length ? this.#buffer : this.#buffer.subarray(0, this.length)
  }
}
