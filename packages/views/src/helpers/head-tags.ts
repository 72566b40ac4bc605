import { checkArgument } from '../promises/pending.ts'
import { type Attributes, formatAttributes } from './attrs.ts'
import { Collector, type Position } from './collector.ts'
import type { Doctype } from './doctype.ts'

/** The state of a render that affects how tags are written. */
export interface Page {
  readonly doctype: Doctype
  readonly nonce: { readonly script?: string; readonly style?: string }
}

interface Tag {
  readonly name: 'meta' | 'link' | 'script' | 'style'
  readonly attributes: Attributes
  readonly content?: string
  /** Two tags with the same identity are duplicates. */
  readonly identity: string
}

type End = 'append' | 'prepend' | 'APPEND' | 'PREPEND'

/** An ordered list of tags. The first of two duplicates is kept, so a page's tag overrides the layout's default. */
abstract class TagList extends Collector {
  readonly #page: Page
  readonly #identities = new Set<string>()
  #tags: Tag[] = []
  #hasNew = false

  constructor(page: Page) {
    super()
    this.#page = page
  }

  toString(): string {
    return this.#tags.map((tag) => this.#write(tag)).join('\n')
  }

  /** @internal Writes the tags whose identities are not in `sent`, and adds those to it. */
  takeNew(sent: Set<string>): string {
    if (!this.#hasNew) return ''
    this.#hasNew = false
    const added = this.#tags.filter(({ identity }) => !sent.has(identity))
    for (const { identity } of added) sent.add(identity)
    return added.map((tag) => this.#write(tag)).join('')
  }

  protected add(position: Position, tag: Tag): this {
    for (const value of Object.values(tag.attributes)) checkArgument(position, value)
    if (!this.#identities.has(tag.identity)) {
      this.#identities.add(tag.identity)
      this.#tags[position === 'prepend' ? 'unshift' : 'push'](tag)
      this.#hasNew = true
    } else if (position === 'set') this.#tags = this.#tags.map((each) => (each.identity === tag.identity ? tag : each))
    return this
  }

  protected remove(matches: (attributes: Attributes) => boolean): void {
    for (const { attributes, identity } of this.#tags) if (matches(attributes)) this.#identities.delete(identity)
    this.#tags = this.#tags.filter(({ identity }) => this.#identities.has(identity))
  }

  #write({ name, attributes, content }: Tag): string {
    const written = formatAttributes({ ...attributes, nonce: attributes.nonce ?? this.#nonceFor(name, attributes) })
    const start = written ? `<${name} ${written}` : `<${name}`
    if (content !== undefined) return `${start}>${content}</${name}>`
    return this.#page.doctype.isXhtml() ? `${start} />` : `${start}>`
  }

  #nonceFor(name: Tag['name'], { rel, as }: Attributes): string | undefined {
    if (name === 'script' || rel === 'modulepreload' || as === 'script') return this.#page.nonce.script
    return name === 'style' || rel === 'stylesheet' || as === 'style' ? this.#page.nonce.style : undefined
  }
}

/** `headMeta()` */
export class HeadMeta extends TagList {
  append = (attributes: Attributes) => this.#add('append', attributes)
  prepend = (attributes: Attributes) => this.#add('prepend', attributes)
  appendName = this.#by('name', 'append')
  prependName = this.#by('name', 'prepend')
  setName = this.#by('name', 'set')
  appendHttpEquiv = this.#by('http-equiv', 'append')
  prependHttpEquiv = this.#by('http-equiv', 'prepend')
  setHttpEquiv = this.#by('http-equiv', 'set')
  appendProperty = this.#by('property', 'append')
  prependProperty = this.#by('property', 'prepend')

  setProperty(property: string, content: unknown, attributes?: Attributes): this {
    this.remove((each) => each.property === property)
    return this.appendProperty(property, content, attributes)
  }

  /** The tag goes first, because browsers look for the charset only at the start of a page. */
  setCharset(charset: string): this {
    this.remove((each) => each.charset !== undefined)
    return this.prepend({ charset })
  }

  #by(key: string, position: Position) {
    return (value: string, content: unknown, attributes?: Attributes) =>
      this.#add(position, { [key]: value, content, ...checkArgument(position, attributes) })
  }

  #add(position: Position, attributes: Attributes): this {
    checkArgument(position, attributes)
    // A page has one description, but may have several of a property such as og:image.
    const isSingle = 'name' in attributes || 'http-equiv' in attributes
    const identity = createIdentity(isSingle ? { ...attributes, content: undefined } : attributes)
    return this.add(position, { name: 'meta', attributes, identity })
  }
}

/** `headLink()` */
export class HeadLink extends TagList {
  append = (attributes: Attributes) => this.#add('append', attributes)
  prepend = (attributes: Attributes) => this.#add('prepend', attributes)
  appendStylesheet = (href: string, more?: Attributes | string) => this.append(stylesheet(href, more))
  prependStylesheet = (href: string, more?: Attributes | string) => this.prepend(stylesheet(href, more))

  #add(position: Position, attributes: Attributes): this {
    const { rel, href, hreflang, sizes } = checkArgument(position, attributes)
    const identity = createIdentity(rel === 'canonical' ? { rel } : href ? { rel, href, hreflang, sizes } : attributes)
    return this.add(position, { name: 'link', attributes, identity })
  }
}

/** `headScript()` and `inlineScript()` */
export class Scripts extends TagList {
  appendFile = (src: string, more?: Attributes | string) => this.#file('append', src, more)
  prependFile = (src: string, more?: Attributes | string) => this.#file('prepend', src, more)
  appendScript = (code: unknown, more?: Attributes | string) => this.#script('append', code, more)
  prependScript = (code: unknown, more?: Attributes | string) => this.#script('prepend', code, more)

  /** Adds the code from here to `captureEnd()`. */
  captureStart(end: End = 'append', more?: Attributes | string): void {
    this.capture(end, ['append', 'prepend'], (position, code) => this.#script(position, code, more))
  }

  #file(position: Position, src: string, more: Attributes | string | undefined): this {
    const attributes = { src, ...named('type', more) }
    return this.add(position, { name: 'script', attributes, content: '', identity: `file ${src}` })
  }

  #script(position: Position, code: unknown, more: Attributes | string | undefined): this {
    // \u003C is "<" in JavaScript and in JSON, but cannot end the element or open a comment in it.
    const content = String(checkArgument(`${position}Script`, code)).replace(/<(?=\/script|!--)/gi, '\\u003C')
    return this.add(position, { name: 'script', attributes: named('type', more), content, identity: `code ${content}` })
  }
}

/** `headStyle()` */
export class HeadStyle extends TagList {
  appendStyle = (css: unknown, more?: Attributes | string) => this.#add('append', css, more)
  prependStyle = (css: unknown, more?: Attributes | string) => this.#add('prepend', css, more)

  /** Adds the CSS from here to `captureEnd()`. */
  captureStart(end: End = 'append', more?: Attributes | string): void {
    this.capture(end, ['append', 'prepend'], (position, css) => this.#add(position, css, more))
  }

  #add(position: Position, css: unknown, more: Attributes | string | undefined): this {
    const content = String(checkArgument(`${position}Style`, css)).replace(/<\/(?=style)/gi, '<\\/')
    const attributes = named('media', more)
    return this.add(position, { name: 'style', attributes, content, identity: createIdentity(attributes) + content })
  }
}

function stylesheet(href: string, more: Attributes | string | undefined): Attributes {
  return { rel: 'stylesheet', href, ...named('media', more) }
}

/** A string is shorthand for the attribute `name`, which is the tag's most common one. */
function named(name: string, more: Attributes | string | undefined): Attributes {
  return typeof more === 'string' ? { [name]: more } : { ...checkArgument('append', more) }
}

function createIdentity(attributes: Attributes): string {
  return formatAttributes(Object.fromEntries(Object.entries(attributes).sort(([a], [b]) => (a < b ? -1 : 1))))
}
