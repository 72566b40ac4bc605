import type { MessageInspection } from '@pagewright/core'
import { findMistake } from './mistakes.ts'
import { type Element, listFractionNames, listNames, parseMessage } from './parse.ts'

interface Origin {
  readonly key: string
  /** The locale of the catalogue. */
  readonly locale: string
  readonly file: string
  /** The position of the key in the file. */
  readonly offset: number
}

export interface ParsedMessage {
  readonly elements: Element[]
  readonly argumentNames: readonly string[]
  readonly tagNames: readonly string[]
  readonly fractionNames: readonly string[]
}

/** One message of a catalogue. Its syntax tree is kept only once it has been used, since most locales use few. */
export class Message implements MessageInspection {
  readonly source: string
  readonly key: string
  readonly locale: string
  readonly file: string
  readonly offset: number
  /** Whether the source has no ICU syntax, and so is the final text. */
  readonly isPlain: boolean
  #parsed: ParsedMessage | undefined

  constructor(source: string, { key, locale, file, offset }: Origin) {
    this.source = source
    this.key = key
    this.locale = locale
    this.file = file
    this.offset = offset
    this.isPlain = !/[{<]|'['}>]/.test(source)
  }

  get parsed(): ParsedMessage {
    if (this.#parsed === undefined) {
      const elements = parseMessage(this.source, this.locale)
      this.#parsed = { elements, ...listNames(elements), fractionNames: listFractionNames(elements) }
    }
    return this.#parsed
  }

  get argumentNames(): readonly string[] {
    return this.parsed.argumentNames
  }

  findMistake(): string | undefined {
    return this.isPlain ? undefined : findMistake(this.source, this.locale)
  }
}
