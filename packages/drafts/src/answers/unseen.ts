// A reload while a post is pending does not send the post again: the browser asks for the form's page. So
// a post that is slow, or is cut off, leaves a note until its answer has left. The reload finds the receipt through that.
import { digest } from '../seal/keys.ts'
import { type Fields, type Records, toKey } from '../store/records.ts'

const NOTE_MS = 120_000
/** Nobody reloads sooner, so a quick post writes no note. A script's request stays open during a reload, so we cannot wait for its end. */
const SLOW_MS = 200

export interface Place {
  /** As in `Sender`. It must stand for one browser alone, as it does with a session's cookie. */
  readonly browser: string
  /** The digest of the form's page. */
  readonly page: string
}

const toNoteKey = ({ browser, page }: Place) => toKey('n', digest(`${browser} ${page}`, 20))

export class UnseenAnswers {
  readonly #records: Records

  constructor(records: Records) {
    this.#records = records
  }

  /** Call the result when the post's response has closed. `watch` logs a failure of the store. */
  follow(place: Place, receipt: string, isRepeat: boolean, watch: (work: Promise<unknown>) => Promise<void>) {
    const key = toNoteKey(place)
    let noting: Promise<void> | undefined
    const note = (fields: Fields) => {
      noting = watch(Promise.resolve(noting).then(() => this.#records.write(key, fields, Date.now() + NOTE_MS)))
    }
    const timer = setTimeout(note, SLOW_MS, { receipt }).unref()
    return (isCutOff: boolean) => {
      clearTimeout(timer)
      if (isCutOff) note({ receipt, cutOff: receipt })
      else if (noting || isRepeat) void watch(Promise.resolve(noting).then(() => this.#records.delete(key)))
    }
  }

  /** Gives the key of the receipt, once. A request that may be another tab's gets only that of a post which was cut off. */
  async take(place: Place, isSureReload: boolean): Promise<string | undefined> {
    const key = toNoteKey(place)
    const receipt = (await this.#records.read(key))?.[isSureReload ? 'receipt' : 'cutOff']
    return receipt !== undefined && (await this.#records.delete(key)) ? receipt : undefined
  }
}
