import type { Oversize } from '@pagewright/core'

/** An upload that was over a limit, and was thrown away. */
export interface Discarded {
  readonly size: number
  readonly oversize: Oversize
  readonly createError: () => Error
}

/** Has the name, type and size of an upload that was thrown away, so that a schema can refuse it. It cannot be read. */
export class StandInFile extends File {
  readonly #discarded: Discarded

  /** `new Blob([file])` and `FormData` bypass the methods below, so `unreadable` is a blob that fails for them too. */
  constructor(unreadable: Blob, name: string, type: string, discarded: Discarded) {
    super([unreadable], name, { type: type || 'application/octet-stream' })
    this.#discarded = discarded
    Object.defineProperty(this, 'size', { value: discarded.size })
  }

  override async arrayBuffer(): Promise<never> {
    return this.#refuse()
  }

  override async bytes(): Promise<never> {
    return this.#refuse()
  }

  override async text(): Promise<never> {
    return this.#refuse()
  }

  override slice(): never {
    return this.#refuse()
  }

  override stream(): never {
    return this.#refuse()
  }

  /** The error has the name that the File API gives a failed read, which rules for files look for. */
  #refuse(): never {
    this.#discarded.oversize.wasRead = true
    throw Object.assign(this.#discarded.createError(), { name: 'NotReadableError' })
  }
}
