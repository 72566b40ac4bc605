import type { Key } from './name.ts'

export type Nested<Leaf> = Leaf | Nested<Leaf>[] | { [name: string]: Nested<Leaf> }

type Node<Leaf> = Leaf | Group<Leaf>

/** What is under one name. Only when every field is in can it be told whether that is an array or an object. */
class Group<Leaf> {
  readonly keyed = new Map<string | number, Node<Leaf>>()
  /** Items without a key of their own, from `[]` and from a repeated name. They follow the highest index. */
  readonly added: Node<Leaf>[] = []
  #hasProperties = false
  #nextIndex = 0

  set(key: Key, node: Node<Leaf>): void {
    if (key === null) {
      this.added.push(node)
      return
    }
    this.keyed.set(key, node)
    if (typeof key === 'string') this.#hasProperties = true
    else if (key >= this.#nextIndex) this.#nextIndex = key + 1
  }

  /** The group under a key. A value that is there already becomes its first item, so no field replaces another. */
  open(key: Key): Group<Leaf> {
    const node = key === null ? undefined : this.keyed.get(key)
    if (node instanceof Group) return node
    const group = new Group<Leaf>()
    if (node !== undefined) group.added.push(node)
    this.set(key, group)
    return group
  }

  toValue(): Nested<Leaf> {
    if (this.#hasProperties || this.#nextIndex !== this.keyed.size) return this.toObject()
    const array: Nested<Leaf>[] = []
    for (let index = 0; index < this.#nextIndex; index++) array.push(valueIn(this.keyed.get(index) as Node<Leaf>))
    for (const node of this.added) array.push(valueIn(node))
    return array
  }

  toObject(): Record<string, Nested<Leaf>> {
    const object = this.#nextIndex > this.keyed.size + 16 ? sparseObject<Nested<Leaf>>() : {}
    for (const [key, node] of this.keyed) object[key] = valueIn(node)
    let index = this.#nextIndex
    for (const node of this.added) {
      while (index in object) index++
      object[index] = valueIn(node)
    }
    return object
  }
}

function valueIn<Leaf>(node: Node<Leaf>): Nested<Leaf> {
  return node instanceof Group ? node.toValue() : node
}

/** For the key 1000, V8 sets aside over a thousand slots, unless the object has once held a huge index. */
function sparseObject<Value>(): Record<string, Value> {
  const object: Record<string, Value | null> = {}
  object[2 ** 30] = null
  delete object[2 ** 30]
  return object as Record<string, Value>
}

/** Gives fields their nested shape, in time linear in their number. Every form and query goes through it. */
export class Tree<Leaf> {
  readonly #root = new Group<Leaf>()

  add(path: Key[], value: Leaf): void {
    let group = this.#root
    const last = path.length - 1
    for (let at = 0; at < last; at++) group = group.open(path[at] as Key)

    const key = path[last] as Key
    if (key !== null && group.keyed.has(key)) group.open(key).added.push(value)
    else group.set(key, value)
  }

  toObject(): Record<string, Nested<Leaf>> {
    return this.#root.toObject()
  }
}
