// Reads the HTML of a template. Its tags are taken out first, and each one that prints leaves a letter behind.
import { countWhile } from '@pagewright/core'
import type { Delimiters } from '@pagewright/templates'
import { QuoteType, Tokenizer, type TokenizerCallbacks } from 'htmlparser2'
import { MappedText } from './mapped-text.ts'
import type { Script, ScriptTag } from './script.ts'

/** A part of the template. */
export interface Span {
  readonly start: number
  readonly end: number
}

export interface HtmlTag {
  /** In lower case. It is empty if the template prints part of it. */
  readonly name: string
  readonly isEnd: boolean
  isSelfClosing: boolean
  /** Of its `<` in the template. */
  readonly offset: number
  /** The offset after its `>`, if it has one. */
  end: number | undefined
  /** Where the script is when it is printed. */
  readonly position: number
  readonly attributes: Attribute[]
}

export interface Attribute {
  readonly name: string
  readonly element: HtmlTag
  /** Of its value in the template. */
  readonly offset: number
  readonly position: number
  readonly quote: '"' | "'" | ''
  /** From its opening quote to its closing one. */
  readonly quoted: Span | undefined
  /** Its text, and the tags between. */
  readonly value: readonly (string | ScriptTag)[]
}

/** Where a tag prints. `tag` is between the attributes of an element. */
export type Context = 'text' | 'script' | 'style' | 'tag' | Attribute

export interface Html {
  readonly tags: readonly HtmlTag[]
  /** Also the doctype, CDATA and processing instructions. */
  readonly comments: readonly Span[]
  /** For each tag that prints. One that has no entry is in text or in a comment. */
  readonly contexts: ReadonlyMap<ScriptTag, Context>
}

/** A script of another type is data, such as a template for the browser. */
const SCRIPT_TYPE = /^$|script|module|json|importmap/i

export function readHtml(text: string, script: Script, delimiters: Delimiters): Html {
  const reader = new HtmlReader(text, script, delimiters)
  const tokenizer = new Tokenizer({ decodeEntities: false }, reader)
  tokenizer.write(reader.source)
  tokenizer.end()
  return { tags: reader.tags, comments: reader.comments, contexts: reader.contexts }
}

export function findAttribute(element: HtmlTag, name: string): Attribute | undefined {
  return element.attributes.find((each) => each.name === name)
}

/** Returns the value of an attribute that has no tag in it. */
export function readLiteral(attribute: Attribute | undefined): string | undefined {
  return attribute?.value.every((part) => typeof part === 'string') ? attribute.value.join('') : undefined
}

class HtmlReader implements TokenizerCallbacks {
  readonly tags: HtmlTag[] = []
  readonly comments: Span[] = []
  readonly contexts = new Map<ScriptTag, Context>()
  readonly #html = new MappedText<undefined>()
  /** The template's tags, with their places in the HTML. */
  readonly #marks: { tag: ScriptTag; at: number }[] = []
  readonly #script: Script
  #name = { start: 0, end: 0 }
  #value: { start: number; end: number } | undefined

  constructor(text: string, script: Script, { open, middle, close }: Delimiters) {
    this.#script = script
    let at = 0
    for (const tag of script.tags) {
      this.#html.copy(text.slice(at, Math.max(at, text.lastIndexOf(open + middle, tag.offset - 1))), undefined, at)
      if (tag.kind !== 'comment') this.#marks.push({ tag, at: this.#html.text.length })
      if (prints(tag)) this.#html.write('x', undefined, tag.offset)
      const end = text.indexOf(middle + close, tag.offset + tag.content.length)
      at = end === -1 ? text.length : end + middle.length + close.length
    }
    this.#html.copy(text.slice(at), undefined, at)
  }

  get source(): string {
    return this.#html.text
  }

  onopentagname(start: number, end: number): void {
    this.#addTag(start, end, false)
  }

  onclosetag(start: number, end: number): void {
    this.#addTag(start, end, true)
    this.onopentagend(this.source.indexOf('>', end))
  }

  onopentagend(at: number): void {
    if (at !== -1) (this.tags.at(-1) as HtmlTag).end = this.#locate(at).offset + 1
  }

  onselfclosingtag(at: number): void {
    this.onopentagend(at)
    ;(this.tags.at(-1) as HtmlTag).isSelfClosing = true
  }

  onattribname(start: number, end: number): void {
    this.#name = { start, end }
    this.#value = undefined
    this.#setContext(start, end, 'tag')
  }

  onattribdata(start: number, end: number): void {
    this.#value = { start: this.#value?.start ?? start, end }
  }

  onattribend(quote: QuoteType, after: number): void {
    const { start, end } = this.#value ?? { start: this.#name.end, end: this.#name.end }
    const element = this.tags.at(-1) as HtmlTag
    const mark = quote === QuoteType.Double ? '"' : quote === QuoteType.Single ? "'" : ''
    const attribute: Attribute = {
      name: this.source.slice(this.#name.start, this.#name.end).toLowerCase(),
      element,
      ...this.#locate(start),
      quote: mark,
      quoted: mark ? this.#toSpan(this.source.indexOf(mark, this.#name.end), after - 1) : undefined,
      value: this.#value ? this.#split(start, end) : [],
    }
    element.attributes.push(attribute)
    this.#setContext(start, end, attribute)
  }

  ontext(start: number, end: number): void {
    const last = this.tags.at(-1)
    if (last === undefined || last.isEnd || last.isSelfClosing) return
    if (last.name === 'style') this.#setContext(start, end, 'style')
    if (last.name === 'script' && SCRIPT_TYPE.test(readLiteral(findAttribute(last, 'type')) ?? ''))
      this.#setContext(start, end, 'script')
  }

  oncomment(start: number, end: number): void {
    this.comments.push(this.#toSpan(this.source.lastIndexOf('<', start - 1), end))
  }

  oncdata = this.oncomment
  ondeclaration = this.oncomment
  onprocessinginstruction = this.oncomment

  onattribentity(): void {}
  onend(): void {}
  ontextentity(): void {}

  #toSpan(first: number, last: number): Span {
    return { start: this.#locate(first).offset, end: this.#locate(last).offset + 1 }
  }

  #addTag(start: number, end: number, isEnd: boolean): void {
    const isPrinted = this.#findMarks(start + 1, end - 1).length > 0 || this.#findPrints(start, end).length > 0
    const name = isPrinted ? '' : this.source.slice(start, end).toLowerCase()
    this.tags.push({
      name,
      isEnd,
      isSelfClosing: false,
      end: undefined,
      ...this.#locate(this.source.lastIndexOf('<', start)),
      attributes: [],
    })
  }

  #locate(at: number): { offset: number; position: number } {
    const offset = this.#html.findOrigin(at)?.offset ?? 0
    const { tags, code } = this.#script
    return { offset, position: tags[countWhile(tags, (tag) => tag.offset < offset)]?.position ?? code.text.length }
  }

  #split(start: number, end: number): (string | ScriptTag)[] {
    const parts: (string | ScriptTag)[] = []
    let from = start
    for (const { tag, at } of this.#findMarks(start, end).filter((mark) => mark.at < end || !prints(mark.tag))) {
      parts.push(this.source.slice(from, at), tag)
      from = prints(tag) ? at + 1 : at
    }
    return [...parts, this.source.slice(from, end)].filter((part) => part !== '')
  }

  #setContext(start: number, end: number, context: Context): void {
    for (const tag of this.#findPrints(start, end)) this.contexts.set(tag, context)
  }

  #findPrints(start: number, end: number): ScriptTag[] {
    return this.#findMarks(start, end - 1).flatMap(({ tag }) => (prints(tag) ? tag : []))
  }

  #findMarks(first: number, last: number) {
    const marks = this.#marks
    return marks.slice(
      countWhile(marks, ({ at }) => at < first),
      countWhile(marks, ({ at }) => at <= last),
    )
  }
}

export function prints({ kind }: ScriptTag): boolean {
  return kind === 'escaped' || kind === 'raw'
}
