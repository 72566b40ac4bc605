import { isObject } from '@pagewright/core'

/** Locales can come from visitors, so the cache must be bounded. */
const MAX_FORMATS = 500
/** The longest locale, and the longest options with their names, that are cached. */
export const MAX_KEY_LENGTH = 500
const MAX_OPTIONS = 20

/** The path to a format is its locale, and then either its one option, or the name and the value of each. */
interface Node<Format> {
  format: Format | undefined
  readonly children: Map<unknown, Node<Format>>
}

/** Caches `Intl` formats by locale and options, because they are slow to create. */
export class FormatCache<Options, Format> {
  readonly #create: (locale: string | undefined, options: Options) => Format
  readonly #root = createNode<Format>()
  #size = 0

  constructor(create: (locale: string | undefined, options: Options) => Format) {
    this.#create = create
  }

  get(locale: string | undefined, options: Options): Format {
    let node = this.#root.children.get(locale)
    if (!isObject(options)) node = node?.children.get(options)
    else for (const name of Object.keys(options)) node = node?.children.get(name)?.children.get(toKey(options[name]))
    return node?.format ?? this.#add(locale, options)
  }

  #add(locale: string | undefined, options: Options): Format {
    const format = this.#create(locale, options)
    const path = isObject(options)
      ? Object.entries(options).flatMap(([name, value]) => [name, toKey(value)])
      : [options]
    if (!isSmall([locale]) || !isSmall(path)) return format
    if (++this.#size > MAX_FORMATS) {
      this.#root.children.clear()
      this.#size = 1
    }
    let node = this.#root
    for (const key of [locale, ...path]) {
      // In V8 a substring keeps its parent string alive, which could be a whole request body. A clone does not.
      if (!node.children.has(key)) node.children.set(structuredClone(key), createNode())
      node = node.children.get(key) as Node<Format>
    }
    node.format = format
    return format
  }
}

function createNode<Format>(): Node<Format> {
  return { format: undefined, children: new Map() }
}

function toKey(value: unknown): unknown {
  return isObject(value) ? JSON.stringify(value) : value
}

function isSmall(keys: readonly unknown[]): boolean {
  const isPlain = (key: unknown) => key === null || ['string', 'number', 'boolean', 'undefined'].includes(typeof key)
  return keys.length <= 2 * MAX_OPTIONS && keys.every(isPlain) && keys.join('').length <= MAX_KEY_LENGTH
}
