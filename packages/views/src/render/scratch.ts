const INITIAL_SIZE = 64 * 1024
/** A buffer that one large page has grown beyond this is not kept. */
const MAX_KEPT_SIZE = 8 * 1024 * 1024

/**
 * The buffer in which pages are encoded, and from which each is copied. A render holds it only while its code runs
 * without waiting, so one serves the whole process.
 */
export class Scratch {
  static #idle: Scratch | undefined

  bytes = Buffer.allocUnsafeSlow(INITIAL_SIZE)
  view = new DataView(this.bytes.buffer)

  /** A helper may start a render inside another, which then gets a buffer of its own. */
  static acquire(): Scratch {
    const scratch = Scratch.#idle ?? new Scratch()
    Scratch.#idle = undefined
    return scratch
  }

  release(): void {
    if (this.bytes.length <= MAX_KEPT_SIZE) Scratch.#idle = this
  }

  /** Makes room for `size` bytes, and keeps the first `used`. */
  grow(size: number, used: number): void {
    const bytes = Buffer.allocUnsafeSlow(Math.max(size, 2 * this.bytes.length))
    this.bytes.copy(bytes, 0, 0, used)
    this.bytes = bytes
    this.view = new DataView(bytes.buffer)
  }
}
