/** The system provides this memory only as far as it is used. A page that outgrows it gets a buffer for itself. */
const SHARED_SIZE = 8 * 1024 * 1024
const NESTED_SIZE = 64 * 1024

/**
 * The buffer in which the drafts of pages are written. A render holds it only while its code runs without waiting, so
 * one serves the whole process.
 */
export class Scratch {
  static #shared: Scratch | undefined

  bytes: Buffer
  view: DataView
  /** The length of `bytes`, which V8 reads faster from here. */
  size: number
  readonly #original: Buffer
  #isInUse = false

  private constructor(size: number) {
    this.#original = Buffer.allocUnsafeSlow(size)
    this.bytes = this.#original
    this.view = new DataView(this.bytes.buffer)
    this.size = size
  }

  /** A helper may start a render inside another, which then gets a buffer of its own. */
  static acquire(): Scratch {
    Scratch.#shared ??= new Scratch(SHARED_SIZE)
    if (Scratch.#shared.#isInUse) return new Scratch(NESTED_SIZE)
    Scratch.#shared.#isInUse = true
    return Scratch.#shared
  }

  release(): void {
    this.#isInUse = false
    if (this.bytes !== this.#original) this.#use(this.#original)
  }

  /** Makes room for `size` bytes, and keeps the first `used`. */
  grow(size: number, used: number): void {
    const bytes = Buffer.allocUnsafeSlow(Math.max(size, 2 * this.bytes.length))
    this.bytes.copy(bytes, 0, 0, used)
    this.#use(bytes)
  }

  #use(bytes: Buffer): void {
    this.bytes = bytes
    this.view = new DataView(bytes.buffer)
    this.size = bytes.length
  }
}
