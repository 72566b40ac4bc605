import { escapeHtml, isMarkup, moveOffHeap, OFF_HEAP_LENGTH, PRINT, type Printable } from '@pagewright/core'
import { isThenableObject, markHandled } from '../promises/pending.ts'
import { type Escape, type Html, joinHtml, type Output, toText } from './output.ts'
import { FramePrinter } from './printer.ts'
import type { Frame } from './runtime.ts'

const CHUNK = 16_384
const ANYTHING = /^/

/** The output of one template as a string. A printed promise reserves its position, and its value is filled in at the end. */
export class StringOutput implements Output {
  /** The most recent output. Compiled code appends static text here. */
  text = ''
  /** The output between the last printed promise and `text`, already flattened. */
  #flat = ''
  /** In a long output, what came before `#flat`. */
  #offHeap = ''
  #earlier: Html[] | undefined
  #earlierLength = 0
  readonly #frame: Frame

  constructor(frame: Frame) {
    this.#frame = frame
  }

  get at(): number {
    return 0
  }

  get limit(): number {
    return -1
  }

  /** Whether a promise has been printed. */
  get isWaiting(): boolean {
    return this.#earlier !== undefined
  }

  /** How much has been printed, apart from promises. */
  get length(): number {
    return this.#earlierLength + this.#offHeap.length + this.#flat.length + this.text.length
  }

  /** The output since the last printed promise. Templates see it as `__output`. */
  get printed(): string {
    return this.#flat === '' && this.#offHeap === '' ? this.text : this.#offHeap + this.#flat + this.text
  }

  set printed(text: string) {
    this.#offHeap = ''
    this.#flat = ''
    this.text = text
  }

  escaped(value: unknown): void {
    if (this.text.length > CHUNK) this.flatten()
    if (typeof value === 'string') this.text += escapeHtml(value)
    else if (typeof value === 'number') this.text += `${value}`
    else this.escapedAny(value)
  }

  escapedAny(value: unknown): void {
    this.printEscaped(value, this.#frame.render.escape)
  }

  protected printEscaped(value: unknown, escapeValue: Escape): void {
    if (isThenableObject(value)) this.#hold(value, escapeValue)
    else this.raw(escapeValue(value))
  }

  raw(value: unknown): void {
    if (typeof value === 'string') this.#append(value)
    else if (isThenableObject(value)) this.#hold(value, (resolved) => resolved)
    else if (isPrintable(value)) this.raw(value[PRINT](new FramePrinter(this.#frame)))
    else this.#append(toText(value))
  }

  constant(_bytes: Uint8Array, text: string): void {
    this.text += text
  }

  capture(): (close: (html: Html) => unknown) => void {
    const before = this.take()
    return (close) => {
      const html = this.take()
      this.raw(before)
      this.raw(close(html))
    }
  }

  finish(): Html {
    return this.take()
  }

  /** Removes and returns all that was printed. */
  take(): Html {
    if (this.#earlier !== undefined) this.#frame.render.streamed?.hold(this.length)
    const html = this.#earlier === undefined ? this.printed : joinHtml([...this.#earlier, this.printed])
    this.printed = ''
    this.#earlier = undefined
    this.#earlierLength = 0
    return html
  }

  #append(html: string): void {
    if (html.length > CHUNK) {
      // A long string is usually the output of an include, which has already flattened it.
      this.#keep(this.text + html)
      return
    }
    this.text += html
    if (this.text.length > CHUNK) this.flatten()
  }

  /**
   * V8 stores a concatenated string as a tree of pieces, which the garbage collector copies repeatedly. Matching a
   * regular expression against the string flattens it into one piece.
   */
  protected flatten(): void {
    ANYTHING.test(this.text)
    this.#keep(this.text)
  }

  /** Takes `flat` in place of `text`. */
  #keep(flat: string): void {
    this.#flat += flat
    this.text = ''
    if (this.#flat.length < OFF_HEAP_LENGTH) return
    this.#offHeap += moveOffHeap(this.#flat)
    this.#flat = ''
  }

  #hold(promise: PromiseLike<unknown>, convert: (value: unknown) => unknown): void {
    const frame = this.#frame
    const { line } = frame
    const text = Promise.resolve(frame.observe(promise))
      .then(convert)
      .then(toText)
      .catch((error) => Promise.reject(frame.locate(error, line)))
    this.#earlierLength = this.length
    this.#earlier ??= []
    this.#earlier.push(this.printed, markHandled(text))
    this.printed = ''
  }
}

function isPrintable(value: unknown): value is Printable {
  return isMarkup(value) && PRINT in value
}
