import { isThenable } from '@pagewright/core'
import { ArgumentError } from '../errors.ts'
import { quote } from '../input/invalid-value.ts'
import { decode } from '../record/codec.ts'
import {
  countMisses,
  createFlashField,
  decodeFieldName,
  isFlashField,
  markMissed,
  readPosition,
} from '../record/field-names.ts'
import type { Fields } from './fields.ts'

/** Describes the code that reads flash messages. */
export interface FlashReader {
  readonly isForTemplate: boolean
  readonly isInFragment: boolean
  /** Skips the messages that earlier requests added, and leaves them in the session. */
  readonly skipsEarlier?: boolean
}

export interface TakenFlash extends FlashReader {
  readonly message: unknown
  /** Whether an earlier request added it. */
  readonly isFromEarlierRequest: boolean
  /** Whether the request failed after the message was read. */
  readonly precedesError: boolean
}

/**
 * What happened to a message that was read. `unseen`: nobody sees this response, or not the part with the message.
 * `missed`: the visitor sees the response, but the message is not in it.
 */
export type FlashOutcome = 'shown' | 'unseen' | 'missed'

interface Entry extends TakenFlash {
  readonly name: string
  precedesError: boolean
}

/** A missed message is dropped after this many retries, because it may itself be what makes pages fail. */
const MAX_MISSES = 3

/** The flash messages of one session. A message that was read can be put back until the session is saved. */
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
    const name = createFlashField(type, ++this.#lastPosition)
    this.fields.set(name, message)
    this.#added.add(name)
    // A handler that reads messages and then adds more of that type is managing them itself, so do not put any back.
    if (this.#taken.get(type)?.[0]?.isForTemplate === false) this.#taken.delete(type)
  }

  /** Removes and returns the messages of one type, or all of them by type, oldest first. */
  take(wanted: string | undefined, reader: FlashReader): unknown[] | Record<string, unknown[]> {
    if (isThenable(wanted)) throw new ArgumentError('flash()', `needs a type, not ${quote(wanted)}.`)
    const lists = new Map<string, unknown[]>()
    for (const name of this.#names()) {
      const type = decodeFieldName(name)
      const isFromEarlierRequest = !this.#added.has(name)
      if ((wanted !== undefined && type !== wanted) || (isFromEarlierRequest && reader.skipsEarlier)) continue
      // Keep a copy, because the caller may change the message.
      const message = decode(this.fields.text(name))
      append(lists, type, this.fields.get(name))
      append(this.#taken, type, { ...reader, name, message, isFromEarlierRequest, precedesError: false })
      this.fields.set(name, undefined)
    }
    return wanted === undefined ? Object.fromEntries(lists) : (lists.get(wanted) ?? [])
  }

  noteError(): void {
    for (const entry of this.#entries()) entry.precedesError = true
  }

  /** Puts back the messages that were read but not shown. */
  settle(getOutcome: (flash: TakenFlash) => FlashOutcome): void {
    for (const entry of this.#entries()) {
      const { name, message } = entry
      const outcome = getOutcome(entry)
      if (outcome === 'unseen') this.fields.set(name, message)
      else if (outcome === 'missed' && countMisses(name) < MAX_MISSES) this.fields.set(markMissed(name), message)
    }
    this.commit()
  }

  /** Puts back what templates have read, for a page that is about to be rendered again. */
  undoTemplateReads(): void {
    for (const [type, entries] of this.#taken) {
      for (const { name, message, isForTemplate } of entries) if (isForTemplate) this.fields.set(name, message)
      this.#taken.set(
        type,
        entries.filter((entry) => !entry.isForTemplate),
      )
    }
  }

  /** Makes the removal of the messages that were read final. */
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
