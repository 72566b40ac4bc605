import type { Key } from './keys.ts'

export type Nested<Leaf> = Leaf | Nested<Leaf>[] | { [name: string]: Nested<Leaf> }

type Node<Leaf> = Leaf | Group<Leaf>

/** The fields under one name. Whether they form an array or an object is known only when all fields have been added. */
class Group<Leaf> {
  /** Becomes the finished object, which saves building a second one. */
  readonly #members: Record<string, Node<Leaf> | Nested<Leaf>> = {}
  /** Items with no key, from `[]` or from a repeated name. They are placed after the highest index. */
  #added: Node<Leaf>[] | undefined
  #size = 0
  #nextIndex = 0
  #hasProperties = false
  #hasGroups = false

  get(key: Key): Node<Leaf> | undefined {
    if (key === null || this.#size === 0) return undefined
    return Object.hasOwn(this.#members, key) ? (this.#members[key] as Node<Leaf>) : undefined
  }

  /** The key must not be in use yet. */
  set(key: Key, node: Node<Leaf>): void {
    if (key === null) {
      this.#added ??= []
      this.#added.push(node)
      return
    }
    if (typeof key === 'string') this.#hasProperties = true
    else if (key >= this.#nextIndex) {
      if (key > this.#size + 16) makeSparse(this.#members)
      this.#nextIndex = key + 1
    }
    this.#members[key] = node
    this.#size++
  }

  /**
   * Returns the group under a key, and creates it if needed. An existing value becomes its first item, so no field is
   * lost.
   */
  open(key: Key): Group<Leaf> {
    const node = this.get(key)
    if (node instanceof Group) return node
    const group = new Group<Leaf>()
    this.#hasGroups = true
    if (node === undefined) this.set(key, group)
    else {
      group.set(null, node)
      this.#members[key as string] = group
    }
    return group
  }

  toValue(): Nested<Leaf> {
    if (this.#hasProperties || this.#nextIndex !== this.#size) return this.toObject()
    const items: Nested<Leaf>[] = []
    for (let index = 0; index < this.#size; index++) items.push(finishNode(this.#members[index] as Node<Leaf>))
    for (const node of this.#added ?? []) items.push(finishNode(node))
    return items
  }

  toObject(): Record<string, Nested<Leaf>> {
    const members = this.#members
    if (this.#hasGroups) {
      for (const key of Object.keys(members)) {
        const node = members[key]
        if (node instanceof Group) members[key] = node.toValue()
      }
    }
    let index = this.#nextIndex
    for (const node of this.#added ?? []) {
      while (index in members) index++
      members[index] = finishNode(node)
    }
    return members as Record<string, Nested<Leaf>>
  }
}

function finishNode<Leaf>(node: Node<Leaf>): Nested<Leaf> {
  return node instanceof Group ? node.toValue() : node
}

/**
 * Makes V8 store the object's indexes in a dictionary. Otherwise the key 1000 alone would allocate over a thousand
 * slots.
 */
function makeSparse(object: Record<string, unknown>): void {
  const huge = 2 ** 30
  if (huge in object) return
  object[huge] = null
  delete object[huge]
}

/** Builds nested data from fields, in linear time. URL-encoded forms, multipart forms and queries all use it. */
export class FieldTree<Leaf> {
  readonly #root = new Group<Leaf>()
  /** The groups along the previous path. Consecutive fields usually share a prefix, which then needs no lookup. */
  readonly #openGroups = [this.#root]
  #previous: Key[] = []

  /** The caller must make sure that the path does not contain `__proto__`. */
  add(path: Key[], value: Leaf): void {
    const openGroups = this.#openGroups
    const last = path.length - 1
    const shared = Math.min(last, this.#previous.length - 1)
    let at = 0
    while (at < shared && path[at] !== null && path[at] === this.#previous[at]) at++
    let group = openGroups[at] as Group<Leaf>
    for (; at < last; at++) {
      group = group.open(path[at] as Key)
      openGroups[at + 1] = group
    }
    this.#previous = path

    const key = path[last] as Key
    if (group.get(key) === undefined) group.set(key, value)
    else group.open(key).set(null, value)
  }

  toObject(): Record<string, Nested<Leaf>> {
    return this.#root.toObject()
  }
}
