import type { Key } from './name.ts'

export type Nested<Leaf> = Leaf | Nested<Leaf>[] | { [name: string]: Nested<Leaf> }

type Node<Leaf> = Leaf | Group<Leaf>

/** What is under one name. Only when every field is in can it be told whether that is an array or an object. */
class Group<Leaf> {
  /** Becomes the finished object, which saves building a second one. */
  readonly #members: Record<string, Node<Leaf> | Nested<Leaf>> = {}
  /** Items without a key of their own, from `[]` and from a repeated name. They follow the highest index. */
  #added: Node<Leaf>[] | undefined
  #size = 0
  #nextIndex = 0
  #hasProperties = false

  get(key: Key): Node<Leaf> | undefined {
    return key !== null && Object.hasOwn(this.#members, key) ? (this.#members[key] as Node<Leaf>) : undefined
  }

  /** For a key that is not taken yet. */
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

  /** The group under a key. A value that is there already becomes its first item, so no field replaces another. */
  open(key: Key): Group<Leaf> {
    const node = this.get(key)
    if (node instanceof Group) return node
    const group = new Group<Leaf>()
    if (node === undefined) this.set(key, group)
    else {
      group.set(null, node)
      this.#members[key as string] = group
    }
    return group
  }

  toValue(): Nested<Leaf> {
    if (this.#hasProperties || this.#nextIndex !== this.#size) return this.toObject()
    const nodes = Object.values(this.#members) as Node<Leaf>[]
    return (this.#added ? nodes.concat(this.#added) : nodes).map(valueIn)
  }

  toObject(): Record<string, Nested<Leaf>> {
    const members = this.#members
    for (const key of Object.keys(members)) {
      const node = members[key]
      if (node instanceof Group) members[key] = node.toValue()
    }
    let index = this.#nextIndex
    for (const node of this.#added ?? []) {
      while (index in members) index++
      members[index] = valueIn(node)
    }
    return members as Record<string, Nested<Leaf>>
  }
}

function valueIn<Leaf>(node: Node<Leaf>): Nested<Leaf> {
  return node instanceof Group ? node.toValue() : node
}

/** For the key 1000, V8 sets aside over a thousand slots, unless the object has once held a huge index. */
function makeSparse(object: Record<string, unknown>): void {
  const huge = 2 ** 30
  if (huge in object) return
  object[huge] = null
  delete object[huge]
}

/** Gives fields their nested shape, in time linear in their number. Every form and query goes through it. */
export class Tree<Leaf> {
  readonly #root = new Group<Leaf>()
  /** Neighbours in a form mostly start alike, so the groups on the previous path are not looked up again. */
  readonly #trail = [this.#root]
  #previous: Key[] = []

  /** The path must not hold `__proto__`. */
  add(path: Key[], value: Leaf): void {
    const trail = this.#trail
    const last = path.length - 1
    const shared = Math.min(last, this.#previous.length - 1)
    let at = 0
    while (at < shared && path[at] !== null && path[at] === this.#previous[at]) at++
    let group = trail[at] as Group<Leaf>
    for (; at < last; at++) {
      group = group.open(path[at] as Key)
      trail[at + 1] = group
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
