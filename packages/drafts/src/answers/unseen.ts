// A reload while a post is pending does not send the post again: the browser drops it, and asks for the form's page. So
// a post whose visitor has left before its answer leaves a note, and the reload finds the receipt through that.
import { digest } from '../seal/keys.ts'
import { type Records, toKey } from '../store/records.ts'

/** The reload follows at once. */
const NOTE_MS = 60_000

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

  note(place: Place, receipt: string): Promise<void> {
    return this.#records.write(toNoteKey(place), { receipt }, Date.now() + NOTE_MS)
  }

  forget(place: Place): Promise<boolean> {
    return this.#records.delete(toNoteKey(place))
  }

  /** Gives the key of the receipt, once. */
  async take(place: Place): Promise<string | undefined> {
    const receipt = (await this.#records.read(toNoteKey(place)))?.receipt
    return receipt !== undefined && (await this.forget(place)) ? receipt : undefined
  }
}
