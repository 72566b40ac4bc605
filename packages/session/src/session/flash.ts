import { ArgumentError, quote } from '../errors.ts'
import { isPromise } from '../maybe-promise.ts'
import { decode } from './codec.ts'
import { countMisses, flashField, isFlashField, keyOf, markMissed, readPosition } from './field-names.ts'
import type { Fields } from './fields.ts'

/** Who takes a message. */
export interface Reader {
  readonly isForTemplate: boolean
  readonly isInFragment: boolean
  /** Leaves the messages of earlier requests where they are. */
  readonly skipsWaiting?: boolean
}

export interface TakenFlash extends Reader {
  readonly message: unknown
  /** Whether an earlier request added it. */
  readonly wasWaiting: boolean
  /** Whether the request failed after it was taken. */
  readonly precedesError: boolean
}

/** `missed`: a person got a response that took the message, and it was not found there. */
export type Verdict = 'shown' | 'unseen' | 'missed'

interface Entry extends TakenFlash {
  readonly name: string
  precedesError: boolean
}

/** A message can itself be why pages fail, and must not lock its visitor out. */
const MAX_MISSES = 3

/** The flash messages in one session's fields. One that is taken can be put back until the session is saved. */
export class Flashes {
  readonly fields: Fields
  readonly #taken = new Map<string, Entry[]>()
  readonly #added = new Set<string>()
  #lastPosition: number | undefined

  constructor(fields: Fields) {
    this.fields = fields
  }

  get hasTaken(): boolean {
    return this.#taken.size > 0
  }

  add(type: string, message: unknown): void {
    this.#lastPosition ??= [...this.#names(), ...this.#entries().map(({ name }) => name)].reduce(
      (last, name) => Math.max(last, readPosition(name)),
      -1,
    )
    const name = flashField(type, ++this.#lastPosition)
    this.fields.set(name, message)
    this.#added.add(name)
    // Code that takes messages and adds others is replacing them, or putting them back by itself.
    if (this.#taken.get(type)?.[0]?.isForTemplate === false) this.#taken.delete(type)
  }

  /** Removes and returns the messages of one type, or all of them by type, oldest first. */
  take(wanted: string | undefined, reader: Reader): unknown[] | Record<string, unknown[]> {
    if (isPromise(wanted)) throw new ArgumentError('flash()', `needs a type, not ${quote(wanted)}.`)
    const lists = new Map<string, unknown[]>()
    for (const name of this.#names()) {
      const type = keyOf(name)
      const wasWaiting = !this.#added.has(name)
      if ((wanted !== undefined && type !== wanted) || (wasWaiting && reader.skipsWaiting)) continue
      // The copy is safe from whatever the reader does to the message.
      const message = decode(this.fields.text(name))
      append(lists, type, this.fields.get(name))
      append(this.#taken, type, { ...reader, name, message, wasWaiting, precedesError: false })
      this.fields.set(name, undefined)
    }
    return wanted === undefined ? Object.fromEntries(lists) : (lists.get(wanted) ?? [])
  }

  noteError(): void {
    for (const entry of this.#entries()) entry.precedesError = true
  }

  /** Puts back the taken messages that were not shown. */
  settle(judge: (flash: TakenFlash) => Verdict): void {
    for (const entry of this.#entries()) {
      const { name, message } = entry
      const verdict = judge(entry)
      if (verdict === 'unseen') this.fields.set(name, message)
      else if (verdict === 'missed' && countMisses(name) < MAX_MISSES) this.fields.set(markMissed(name), message)
    }
    this.commit()
  }

  /** What was taken is gone for good. */
  commit(): void {
    this.#taken.clear()
  }

  #entries(): Entry[] {
    return [...this.#taken.values()].flat()
  }

  #names(): string[] {
    return this.fields.names().filter(isFlashField).sort()
  }
}

function append<T>(lists: Map<string, T[]>, type: string, item: T): void {
  const list = lists.get(type)
  if (list) list.push(item)
  else lists.set(type, [item])
}
