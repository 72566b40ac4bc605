import { type FieldChanges, patchFields } from '@pagewright/core'
import { decode, encode } from '../record/codec.ts'

/** A session's fields as one request sees them. It tracks how they differ from what is stored. */
export class Fields {
  #stored: Readonly<Record<string, string>>
  /**
   * Values that were set or deleted (as `undefined`), and every object that was read, since the app may change it in
   * place.
   */
  readonly #live = new Map<string, unknown>()
  #assigned: Set<string> | undefined

  constructor(stored: Readonly<Record<string, string>> = {}) {
    this.#stored = stored
  }

  get(name: string): unknown {
    if (this.#live.has(name)) return this.#live.get(name)
    const text = this.#stored[name]
    if (text === undefined) return undefined
    const value = decode(text)
    if (typeof value === 'object') this.#live.set(name, value)
    return value
  }

  has(name: string): boolean {
    return this.peek(name) !== undefined
  }

  /** Returns the value, or its stored text if it has not been decoded yet. */
  peek(name: string): unknown {
    return this.#live.has(name) ? this.#live.get(name) : this.#stored[name]
  }

  /** Returns the encoded text of a field that exists. */
  text(name: string): string {
    return this.#live.has(name) ? encode(this.#live.get(name), name) : (this.#stored[name] as string)
  }

  set(name: string, value: unknown): void {
    // Encode now, so that an invalid value throws where it was set instead of when the session is saved.
    if (value !== undefined) encode(value, name)
    this.#live.set(name, value)
    this.#assigned ??= new Set()
    this.#assigned.add(name)
  }

  names(): string[] {
    return [...new Set([...Object.keys(this.#stored), ...this.#live.keys()])].filter((name) => this.has(name))
  }

  /** Returns a new, unsaved set of fields with only these names. */
  only(names: Iterable<string>): Fields {
    const fields = new Fields()
    for (const name of names) fields.set(name, this.get(name))
    return fields
  }

  /** Returns a new, unsaved set of fields with only the values that this request has set. */
  assigned(): Fields {
    return this.only(this.#assigned ?? [])
  }

  changes(): FieldChanges | undefined {
    let changes: Record<string, string | null> | undefined
    for (const [name, value] of this.#live) {
      const text = value === undefined ? undefined : encode(value, name)
      if (text === this.#stored[name]) continue
      changes ??= {}
      changes[name] = text ?? null
    }
    return changes
  }

  markSaved(changes: FieldChanges): void {
    this.#stored = patchFields(this.#stored, changes)
  }
}
