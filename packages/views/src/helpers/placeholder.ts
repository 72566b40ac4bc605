import { escapeHtml, isMarkup, type Markup } from '@pagewright/core'
import { checkArgument } from '../promises/pending.ts'
import { isPageMarkup, safe, safeHtml } from '../render/safe.ts'
import { Collector, type Position } from './collector.ts'
import { escapeHtmlValue, readTextArgument } from './escape.ts'

const toEscapedHtml = (method: string, value: unknown): string =>
  isMarkup(value) ? String(value) : escapeHtmlValue(checkArgument(method, value))

/** A prefix, separator or postfix. It is kept unescaped, because a page that is not HTML escapes it in another way. */
export type Affix = string | Markup

function toAffix(method: string, value: unknown): Affix {
  if (!isMarkup(value)) return readTextArgument(method, value)
  return isPageMarkup(value) ? safe(String(value)) : safeHtml(String(value))
}

/** White space, commas and semicolons are the document's own syntax, such as the line break between rows of CSV. */
const keepSyntax = (affix: Affix): Affix =>
  typeof affix === 'string' && /^[ \t\r\n,;]+$/.test(affix) ? safe(affix) : affix

const affixToHtml = (affix: Affix): string => (typeof affix === 'string' ? escapeHtml(affix) : String(affix))

/** `placeholder(name)`. Text is escaped and markup is not. */
export class Placeholder extends Collector {
  protected pieces: string[] = []
  readonly #distinct = new Set<string>()
  protected separator: Affix = ''
  #prefix: Affix = ''
  #postfix: Affix = ''
  #hasHtml = false

  /** @internal Whether it holds only what the page's templates have rendered, and so is in the page's media type. */
  get isRendered(): boolean {
    return !this.#hasHtml
  }

  append(value: unknown): this {
    return this.#add('push', value)
  }

  prepend(value: unknown): this {
    return this.#add('unshift', value)
  }

  set(value: unknown): this {
    this.pieces = []
    this.#distinct.clear()
    this.#hasHtml = false
    return this.append(checkArgument('set', value))
  }

  /** Adds the markup from here to `captureEnd()`. */
  captureStart(position: Position | Uppercase<Position> = 'append'): void {
    this.capture(position, ['append', 'prepend', 'set'], (method, html) => this[method](safe(html)))
  }

  setSeparator(separator: unknown): this {
    this.separator = toAffix('setSeparator', separator)
    return this
  }

  setPrefix(prefix: unknown): this {
    this.#prefix = toAffix('setPrefix', prefix)
    return this
  }

  setPostfix(postfix: unknown): this {
    this.#postfix = toAffix('setPostfix', postfix)
    return this
  }

  isEmpty(): boolean {
    return this.pieces.length === 0
  }

  toString(): string {
    if (this.isEmpty()) return ''
    return affixToHtml(this.#prefix) + this.pieces.join(affixToHtml(this.separator)) + affixToHtml(this.#postfix)
  }

  /** @internal The pieces and affixes in order, for a placeholder that `isRendered`. The pieces are page markup. */
  listParts(): Affix[] {
    const parts = this.pieces.flatMap((piece, index) => [index === 0 ? this.#prefix : this.separator, safe(piece)])
    return this.isEmpty() ? [] : [...parts, this.#postfix].map(keepSyntax)
  }

  #add(end: 'push' | 'unshift', value: unknown): this {
    const html = toEscapedHtml(end === 'push' ? 'append' : 'prepend', value)
    if (html === '' || this.#distinct.has(html)) return this
    this.#distinct.add(html)
    this.pieces[end](html)
    if (!isPageMarkup(value)) this.#hasHtml = true
    return this
  }
}

/** `headTitle()` */
export class HeadTitle extends Placeholder {
  protected override separator: Affix = ' - '

  /** @internal */
  override get isRendered(): boolean {
    return false
  }

  override toString(): string {
    return `<title>${super.toString()}</title>`
  }
}
