import { escapeText } from '../helpers/escape.ts'
import { isMarkup } from '../markup.ts'
import type { Frame } from './frame.ts'
import { awaitedLater, isThenable } from './pending.ts'
import type { Html } from './template.ts'

/** What one template has printed. A promise keeps its place in it, and is filled in at the end. */
export class Output {
  /** Everything after the last promise. Compiled code appends static text here. */
  text = ''
  #earlier: Html[] | undefined
  readonly #frame: Frame
  /** Whether the app has left the escaper as it is. */
  readonly #isPlain: boolean

  constructor(frame: Frame) {
    this.#frame = frame
    this.#isPlain = !frame.render.settings.hasOwnEscape
  }

  /** `<%= value %>` */
  escaped(value: unknown): void {
    if (typeof value === 'string' && this.#isPlain) this.text += escapeText(value)
    else if (typeof value === 'number' && this.#isPlain) this.text += value
    else this.#escapeAny(value)
  }

  /** `<%- value %>` */
  raw(value: unknown): void {
    if (typeof value === 'string') this.text += value
    else if (isThenable(value)) this.#hold(value, (resolved) => resolved)
    else this.text += textOf(value)
  }

  /** Removes and returns all that was printed. */
  take(): Html {
    const html = this.#earlier === undefined ? this.text : join([...this.#earlier, this.text])
    this.text = ''
    this.#earlier = undefined
    return html
  }

  #escapeAny(value: unknown): void {
    const escapeValue = this.#frame.render.settings.escape
    if (isThenable(value)) this.#hold(value, escapeValue)
    else this.raw(escapeValue(value))
  }

  #hold(promise: PromiseLike<unknown>, convert: (value: unknown) => unknown): void {
    const frame = this.#frame
    const { line } = frame
    const text = Promise.resolve(promise)
      .then((value) => textOf(convert(value)))
      .catch((error) => Promise.reject(frame.locate(error, line)))
    this.#earlier ??= []
    this.#earlier.push(this.text, awaitedLater(text))
    this.text = ''
  }
}

export function join(parts: readonly Html[]): Html {
  if (parts.every((part) => typeof part === 'string')) return parts.join('')
  return awaitedLater(Promise.all(parts).then((texts) => texts.join('')))
}

export function textOf(value: unknown): string {
  if (isMarkup(value)) return String(value)
  // biome-ignore lint/style/useTemplate: like ejs, `+` asks an object for valueOf() before toString()
  return value === undefined || value === null ? '' : '' + value
}
