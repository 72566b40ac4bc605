import { type FieldChanges, patchFields } from '../stores/store.ts'
import { decode, encode } from './codec.ts'

/** The fields of a session as one request sees them, and how they differ from what is stored. */
export class Fields {
  #stored: Readonly<Record<string, string>>
  /** What was set, what was removed (as `undefined`), and each object handed out, which may be changed in place. */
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

  /** The value, or its stored text if nothing has decoded it. */
  peek(name: string): unknown {
    return this.#live.has(name) ? this.#live.get(name) : this.#stored[name]
  }

  /** A field that exists, as it would be stored. */
  text(name: string): string {
    return this.#live.has(name) ? encode(this.#live.get(name), name) : (this.#stored[name] as string)
  }

  set(name: string, value: unknown): void {
    // Fails now, while the stack still shows who set it.
    if (value !== undefined) encode(value, name)
    this.#live.set(name, value)
    this.#assigned ??= new Set()
    this.#assigned.add(name)
  }

  names(): string[] {
    return [...new Set([...Object.keys(this.#stored), ...this.#live.keys()])].filter((name) => this.has(name))
  }

  /** Unsaved fields with these of the values. */
  only(names: Iterable<string>): Fields {
    const fields = new Fields()
    for (const name of names) fields.set(name, this.get(name))
    return fields
  }

  /** Unsaved fields with the values that this request has set, and nothing that it has only found. */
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
