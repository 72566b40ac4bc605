import type { Spool } from './spool.ts'

export interface SpoolLocation {
  spool: Spool
  path: string
  /** Whether `moveFile` has already made a hard link to this file. */
  isLinked?: boolean
}

/** A `File` whose bytes are on disk. The location is private, so to the app it looks like any other `File`. */
export class SpooledFile extends File {
  readonly #location: SpoolLocation

  constructor(content: Blob, name: string, options: { type: string }, location: SpoolLocation) {
    super([content], name, options)
    this.#location = location
  }

  static getLocation(file: Blob): SpoolLocation | undefined {
    return #location in file ? file.#location : undefined
  }
}
