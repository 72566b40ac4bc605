import { BodySizeError, FieldsError, FileSizeError, FilesError, quote } from '../errors.ts'
import type { Spool } from '../files/spool.ts'
import { Upload } from '../files/upload.ts'
import { checkedPathOf } from '../form/name.ts'
import { formatSize, type Limits } from '../limits.ts'
import { Bytes } from '../read/bytes.ts'
import { cleanFilename, type Head, readHead } from './head.ts'
import type { Piece } from './splitter.ts'

export interface Part {
  head: Head
  content: Bytes | Upload
}

/** Gathers the parts of a form as their pieces arrive, and holds them to the limits. */
export class Parts {
  readonly list: Part[] = []
  readonly #limits: Limits
  readonly #spool: Spool
  #fields = 0
  #files = 0
  #textSize = 0

  constructor(limits: Limits, spool: Spool) {
    this.#limits = limits
    this.#spool = spool
  }

  take(piece: Piece): Promise<void> | void {
    if (!Buffer.isBuffer(piece)) return this.#start(readHead(piece))

    const { head, content } = this.list.at(-1) as Part
    if (content instanceof Bytes) {
      this.#countText(piece.length)
      return content.add(piece)
    }
    // A file without a name was taken for an input left empty, until these bytes came.
    if (content.size === 0 && head.filename?.bytes.length === 0) {
      this.#fields--
      this.#countFile()
    }
    if (content.size + piece.length > this.#limits.fileSize) {
      throw new FileSizeError(quote(cleanFilename(String(head.filename?.bytes))), formatSize(this.#limits.fileSize))
    }
    return content.write(piece)
  }

  #start(head: Head): void {
    // The name's charset is not known yet, but its brackets show in any, and a refusal should not wait for the end.
    checkedPathOf(head.name.bytes.toString(), this.#limits.depth)

    const filenameSize = head.filename?.bytes.length ?? 0
    if (filenameSize > 0) this.#countFile()
    else if (++this.#fields > this.#limits.fields) throw new FieldsError(this.#limits.fields)

    this.#countText(head.name.bytes.length + filenameSize)
    this.list.push({ head, content: head.filename ? new Upload(this.#spool) : new Bytes() })
  }

  #countFile(): void {
    if (++this.#files > this.#limits.files) throw new FilesError(this.#limits.files)
  }

  #countText(size: number): void {
    this.#textSize += size
    if (this.#textSize > this.#limits.bodySize) {
      throw new BodySizeError('The text of the form', formatSize(this.#limits.bodySize))
    }
  }
}
