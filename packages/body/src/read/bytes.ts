const EMPTY: Buffer = Buffer.alloc(0)

/** Gathers chunks in one buffer, so that a body sent a byte at a time takes no more memory than any other. */
export class Bytes {
  #buffer = EMPTY
  length = 0

  add(chunk: Buffer): void {
    const length = this.length + chunk.length
    if (this.length === 0) {
      // Most bodies are one chunk, which needs no copy. It is full, so a second chunk is never written into it.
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
