import { encodeEscaped } from './encode.ts'
import { LongEncoder } from './encode-long.ts'

/** The system provides this memory only as far as it is used. A page that outgrows it gets a buffer for itself. */
const SHARED_SIZE = 8 * 1024 * 1024
const NESTED_SIZE = 64 * 1024
/** From this length on, the `LongEncoder` is faster. */
const LONG_TEXT = 32

/**
 * The buffer in which pages are encoded, and from which each is copied. A render holds it only while its code runs
 * without waiting, so one serves the whole process.
 */
export class Scratch {
  static #shared: Scratch | undefined

  bytes: Buffer
  view: DataView
  /** The length of `bytes`, which V8 reads faster from here. */
  size: number
  readonly #original: Buffer
  readonly #long: LongEncoder | undefined
  #isInUse = false

  private constructor(size: number, long?: LongEncoder) {
    this.#long = long
    this.#original = long?.bytes ?? Buffer.allocUnsafeSlow(size)
    this.bytes = this.#original
    this.view = new DataView(this.bytes.buffer)
    this.size = size
  }

  /** A helper may start a render inside another, which then gets a buffer of its own. */
  static acquire(): Scratch {
    Scratch.#shared ??= new Scratch(SHARED_SIZE, LongEncoder.create(SHARED_SIZE))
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

  /** Does what `encodeEscaped` does, with the encoder that is faster for this text. */
  writeEscaped(text: string, start: number): number {
    const long = this.#long
    if (text.length >= LONG_TEXT && long?.bytes === this.bytes && long.canEncode(text, start))
      return long.encode(text, start)
    return encodeEscaped(text, this.view, start)
  }

  #use(bytes: Buffer): void {
    this.bytes = bytes
    this.view = new DataView(bytes.buffer)
    this.size = bytes.length
  }
}
