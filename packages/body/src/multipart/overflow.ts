import type { Oversize, RequestNotes } from '@pagewright/core'
import { FileSizeError, FilesError, quote, UploadSizeError } from '../errors.ts'
import type { Spool } from '../files/spool.ts'
import { StandInFile } from '../files/stand-in.ts'
import { formatSize, type Limits } from '../limits.ts'

/** A file whose bytes are counted and thrown away. */
export class DiscardedUpload {
  size = 0
  readonly oversize: Oversize
  readonly createError: () => Error

  constructor(oversize: Oversize, createError: () => Error) {
    this.oversize = oversize
    this.createError = createError
  }
}

/**
 * Decides what becomes of a file that is over a limit. Usually that ends the request. If a form can report it, the file
 * is thrown away and the rest of the form is read, until `discardSize` is used up.
 */
export class Overflow {
  /** How many bytes may be thrown away. */
  readonly allowance: number
  discarded = 0
  readonly #limits: Limits
  readonly #notes: RequestNotes | undefined
  #unreadable: Promise<Blob> | undefined

  /** `notes` are those of a request whose form can report it. */
  constructor(limits: Limits, notes: RequestNotes | undefined, mayReadOn: boolean) {
    this.#limits = limits
    this.#notes = notes
    this.allowance = notes && mayReadOn ? limits.discardSize : 0
  }

  createError(limit: Oversize['limit'], filename = ''): Error {
    const max = this.#limits[limit]
    const error =
      limit === 'fileSize'
        ? new FileSizeError(quote(filename), formatSize(max))
        : limit === 'files'
          ? new FilesError(max)
          : new UploadSizeError(formatSize(max))
    error.message = this.#notes?.explainOversize?.({ limit, max }) ?? error.message
    return error
  }

  startDiscarding(limit: Oversize['limit'], filename: string): DiscardedUpload {
    const createError = () => this.createError(limit, filename)
    if (this.allowance === 0) throw createError()
    return new DiscardedUpload({ limit, max: this.#limits[limit] }, createError)
  }

  discard(upload: DiscardedUpload, size: number): void {
    upload.size += size
    this.discarded += size
    if (this.discarded > this.allowance) throw upload.createError()
  }

  async createStandIn(upload: DiscardedUpload, name: string, type: string, spool: Spool): Promise<File> {
    this.#unreadable ??= spool.createUnreadable()
    const file = new StandInFile(await this.#unreadable, name, type, upload)
    const notes = this.#notes as RequestNotes
    notes.oversized ??= new Map()
    notes.oversized.set(file, upload.oversize)
    return file
  }
}
