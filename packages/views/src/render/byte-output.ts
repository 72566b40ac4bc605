import { isMarkup, PRINT } from '@pagewright/core'
import { hasOpenPair, MAX_DIGITS, SLOT_SIZE, writeInteger, writeSlot } from '../bytes/draft.ts'
import { fillSlots } from '../bytes/fill-slots.ts'
import { allocate } from '../bytes/pool.ts'
import type { Scratch } from '../bytes/scratch.ts'
import { type Html, joinHtml, type Output } from './output.ts'
import type { Frame } from './runtime.ts'
import { StringOutput } from './string-output.ts'

/** V8 keeps a joined string as a tree of pieces, which is slow to collect. So a long page is filled in parts of this size. */
const MAX_TEXTS = 16_384

/**
 * The output of one template as a draft (bytes/draft.ts), in the render's scratch buffer. An include goes on where its
 * caller stands, so its bytes are not copied.
 *
 * Whatever bytes cannot do is left to a `StringOutput`, whose text follows them: a block, a promise, and what is printed
 * while an include has the buffer. For that time this output is paused.
 */
export class ByteOutput implements Output {
  /** The end of the bytes. */
  declare at: number
  /** The size of the buffer, or -1 while this is paused. */
  declare limit: number
  declare view: DataView
  readonly #start: number
  readonly #frame: Frame
  readonly #scratch: Scratch
  /** The texts for the slots, joined. */
  #texts = ''
  /** There are no slots before this position. */
  #filledUpTo: number
  #pauses = 0
  #rest: StringOutput | undefined
  #text: string | undefined

  constructor(frame: Frame, scratch: Scratch, start: number) {
    this.at = start
    this.limit = scratch.size
    this.view = scratch.view
    this.#start = start
    this.#filledUpTo = start
    this.#frame = frame
    this.#scratch = scratch
  }

  escaped(value: unknown): void {
    if (typeof value === 'number') this.#printNumber(value)
    else if (typeof value !== 'string') this.escapedAny(value)
    else if (!this.#write(value, true)) this.#getRest().escaped(value)
  }

  escapedAny(value: unknown): void {
    if (isMarkup(value)) this.raw(value)
    else this.#printAsString((rest) => rest.escapedAny(value))
  }

  raw(value: unknown): void {
    const text = isMarkup(value) && !(PRINT in value) && !('then' in value) ? value.toString() : value
    if (typeof text !== 'string') this.#printAsString((rest) => rest.raw(text))
    else if (!this.#write(text, false)) this.#getRest().raw(text)
  }

  constant(bytes: Uint8Array, text: string): void {
    if (this.#makeRoom(bytes.length)) {
      this.#scratch.bytes.set(bytes, this.at)
      this.at += bytes.length
    } else this.#getRest().raw(text)
  }

  /** Prints the output of a page into its layout. */
  copy(page: ByteOutput): void {
    const length = page.at - page.#start
    if (this.#makeRoom(length)) {
      this.#scratch.bytes.copyWithin(this.at, page.#start, page.at)
      this.#extend(this.at + length, page.#texts)
    } else this.#getRest().raw(page.toString())
  }

  capture(): (close: (html: Html) => unknown) => void {
    this.pause()
    const end = this.#getRest().capture()
    return (close) => {
      end(close)
      this.#resume()
    }
  }

  pause(): void {
    this.#pauses++
    this.limit = -1
  }

  /** Takes the result of an include that ran during a pause, and ends that pause. */
  endInclude(included: unknown): void {
    if (included instanceof ByteOutput && this.#rest === undefined) {
      this.#resume()
      this.#extend(included.at, included.#texts)
    } else {
      this.#getRest().raw(included instanceof ByteOutput ? included.toString() : included)
      this.#resume()
    }
  }

  /** Returns this object if everything is in bytes. */
  finish(): Html | ByteOutput {
    this.pause()
    return this.#rest === undefined ? this : joinHtml([this.toString(), this.#rest.take()])
  }

  toString(): string {
    this.#text ??= this.#fillFrom(this.#start).toString()
    return this.#text
  }

  toBuffer(): Buffer {
    const filled = this.#fillFrom(this.#start)
    const buffer = allocate(filled.length)
    buffer.set(filled)
    return buffer
  }

  /** Called when the buffer goes to another render, whose page must never be read as this one. */
  detach(): void {
    this.#text ??= ''
  }

  #printNumber(value: number): void {
    const integer = value & 0x7fffffff
    if (integer === value && this.#makeRoom(MAX_DIGITS)) this.at = writeInteger(integer, this.view, this.at)
    else this.escaped(`${value}`)
  }

  /** Returns false if the text has to stay a string. After half a surrogate pair, so does all that follows. */
  #write(text: string, escapes: boolean): boolean {
    if (text.length === 0) return true
    if (hasOpenPair(text, this.at === this.#start)) this.pause()
    if (!this.#makeRoom(SLOT_SIZE)) return false
    this.#extend(writeSlot(text.length, escapes, this.view, this.at), text)
    return true
  }

  /** Takes in slots and their texts with no call between, so that not even a stack overflow puts them out of step. */
  #extend(end: number, texts: string): void {
    this.#texts += texts
    this.at = end
    if (this.#texts.length > MAX_TEXTS && this.limit !== -1) this.#fillInPlace()
  }

  /** The result may be longer than the draft. That is safe, because nothing follows an output that is not paused. */
  #fillInPlace(): void {
    const filled = this.#fillFrom(this.#filledUpTo)
    const end = this.#filledUpTo + filled.length
    this.#makeRoom(end - this.at)
    this.#scratch.bytes.set(filled, this.#filledUpTo)
    this.at = end
    this.#filledUpTo = end
    this.#texts = ''
  }

  #fillFrom(start: number): Buffer {
    return fillSlots(this.#scratch.bytes.subarray(start, this.at), this.#texts)
  }

  #makeRoom(length: number): boolean {
    if (this.at + length <= this.limit) return true
    if (this.limit === -1) return false
    this.#scratch.grow(this.at + length, this.at)
    this.#takeBuffer()
    return true
  }

  #takeBuffer(): void {
    this.limit = this.#scratch.size
    this.view = this.#scratch.view
  }

  #getRest(): StringOutput {
    this.#rest ??= new StringOutput(this.#frame)
    return this.#rest
  }

  #printAsString(print: (rest: StringOutput) => void): void {
    this.pause()
    print(this.#getRest())
    this.#resume()
  }

  /** After a printed promise, the rest of the template stays a string. */
  #resume(): void {
    const rest = this.#rest
    if (rest?.isWaiting || --this.#pauses > 0) return
    this.#takeBuffer()
    this.#rest = undefined
    if (rest !== undefined) this.raw(rest.take())
  }
}
