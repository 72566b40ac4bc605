// JavaScript reads a string one character at a time. For a long one it is faster to have Node copy it into the buffer,
// and to encode it there with WebAssembly's vector instructions.
import { endsInHalfPair, MAX_BYTES_PER_UNIT } from './encode.ts'
import binary from './encode-long.wat'

const PAGE_SIZE = 64 * 1024
/** encode-long.wat reads and writes up to this far beyond its text. */
const SPARE = 32

type Encode = (from: number, end: number, at: number) => number
type Write = (text: string, at: number, length: number) => number

/** TypeScript has these only among the types of a browser. */
declare const WebAssembly: {
  Memory: new (pages: { initial: number; maximum: number }) => { buffer: ArrayBuffer }
  Module: new (binary: Buffer) => object
  Instance: new (module: object, imports: object) => { exports: { encode: Encode } }
}

export class LongEncoder {
  /** The memory that it writes to. */
  readonly bytes: Buffer
  readonly #encode: Encode
  readonly #writeUtf16: Write
  /** Where the copy of a text ends. */
  readonly #end: number

  /** Returns undefined if this process cannot run it, as under `--jitless` or a limit on virtual memory. */
  static create(size: number): LongEncoder | undefined {
    try {
      return new LongEncoder(size)
    } catch {
      return undefined
    }
  }

  private constructor(size: number) {
    const memory = new WebAssembly.Memory({ initial: size / PAGE_SIZE, maximum: size / PAGE_SIZE })
    const module = new WebAssembly.Module(Buffer.from(binary, 'base64'))
    this.#encode = new WebAssembly.Instance(module, { scratch: { memory } }).exports.encode
    this.bytes = Buffer.from(memory.buffer)
    // `write(text, at, length, 'utf16le')` calls this method, but its checks add a third to the time.
    this.#writeUtf16 = (this.bytes as Buffer & { ucs2Write: Write }).ucs2Write.bind(this.bytes)
    this.#end = size - SPARE
  }

  /** The memory from `start` on has to hold both the output and the copy of the text. */
  canEncode(text: string, start: number): boolean {
    return start + text.length * (MAX_BYTES_PER_UNIT + 2) + SPARE <= this.#end && !endsInHalfPair(text)
  }

  /** Does what `encodeEscaped` does. */
  encode(text: string, start: number): number {
    const end = this.#end
    const from = end - 2 * text.length
    this.#writeUtf16(text, from, end - from)
    return this.#encode(from, end, start)
  }
}
