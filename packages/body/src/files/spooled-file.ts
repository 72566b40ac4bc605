import type { Spool } from './spool.ts'

export interface Place {
  spool: Spool
  path: string
  /** Whether a move has given the bytes a second name already. */
  isLinked?: boolean
}

/** A `File` whose bytes are on disk. It adds nothing that its users can see. */
export class SpooledFile extends File {
  readonly #place: Place

  constructor(content: Blob, name: string, options: { type: string }, place: Place) {
    super([content], name, options)
    this.#place = place
  }

  static placeOf(file: Blob): Place | undefined {
    return #place in file ? file.#place : undefined
  }
}
