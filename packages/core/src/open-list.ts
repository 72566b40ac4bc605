/**
 * What is under way in a server, such as its requests. A `Set` will not do: it rebuilds its table as entries come and go,
 * and the discarded tables keep every request alive until a full garbage collection, which can halve a server's rate.
 */
export class OpenList<T> {
  readonly #entries: { readonly item: T; index: number }[] = []

  /** Returns a function that removes the item, and tells whether it was still there. */
  add(item: T): () => boolean {
    const entries = this.#entries
    const entry = { item, index: entries.length }
    entries.push(entry)
    return () => {
      if (entry.index < 0) return false
      const last = entries.pop() as typeof entry
      if (last !== entry) entries[entry.index] = Object.assign(last, { index: entry.index })
      entry.index = -1
      return true
    }
  }

  /** A copy, so that items can be removed meanwhile. */
  list(): T[] {
    return this.#entries.map(({ item }) => item)
  }
}
