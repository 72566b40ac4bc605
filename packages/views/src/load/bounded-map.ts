/** A map that drops its oldest entry when it is full. */
export class BoundedMap<Key, Value> extends Map<Key, Value> {
  readonly #maxSize: number

  constructor(maxSize: number) {
    super()
    this.#maxSize = maxSize
  }

  override set(key: Key, value: Value): this {
    super.set(key, value)
    if (this.size > this.#maxSize) this.delete(this.keys().next().value as Key)
    return this
  }
}
