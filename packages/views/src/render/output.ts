import { isMarkup } from '@pagewright/core'
import { markHandled } from '../promises/pending.ts'

/** Rendered text. It is a promise only when something in it had to wait. */
export type Html = string | Promise<string>

export type Escape = (value: unknown) => unknown
/** `getBefore` gives the end of what the template has written so far. An `x` stands for a value that could mislead. */
export type TextEscape = (value: unknown, getBefore: () => string) => unknown

/** Where one run of a template prints. It is a `StringOutput` or a `ByteOutput`. */
export interface Output {
  /** Compiled code may store static text straight into the bytes between these two. For a string there is no room. */
  readonly at: number
  readonly limit: number
  /** `<%= value %>` */
  escaped(value: unknown): void
  /** `<%= value %>` without the fast path for strings and numbers, which an app's own escape function must see too. */
  escapedAny(value: unknown): void
  /** `<%- value %>` */
  raw(value: unknown): void
  /** Static text, which compiled code gives in both forms. */
  constant(bytes: Uint8Array, text: string): void
  /** Starts to collect what is printed, for a block. The returned function ends that, and prints what `close` makes of it. */
  capture(): (close: (html: Html) => unknown) => void
}

export function joinHtml(parts: readonly Html[]): Html {
  if (parts.every((part) => typeof part === 'string')) return parts.join('')
  return markHandled(Promise.all(parts).then((texts) => texts.join('')))
}

export function toText(value: unknown): string {
  if (isMarkup(value)) return value.toString()
  // biome-ignore lint/style/useTemplate: like ejs, `+` asks an object for valueOf() before toString()
  return value === undefined || value === null ? '' : '' + value
}
