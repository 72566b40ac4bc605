import { BodySizeError, FieldsError, FileSizeError, FilesError, quote } from '../errors.ts'
import { cleanFilename } from '../files/relative-path.ts'
import type { Spool } from '../files/spool.ts'
import { Upload } from '../files/upload.ts'
import { parseSafeName } from '../form/name.ts'
import { formatSize, type Limits } from '../limits.ts'
import { ByteBuffer } from '../read/bytes.ts'
import { type PartInfo, parsePartInfo } from './part-info.ts'
import type { Piece } from './splitter.ts'

export interface Part {
  info: PartInfo
  content: ByteBuffer | Upload
}

/** Collects the parts of a form as their pieces arrive, and enforces the limits. */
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
    if (!Buffer.isBuffer(piece)) return this.#start(parsePartInfo(piece))

    const { info, content } = this.list.at(-1) as Part
    if (content instanceof ByteBuffer) {
      this.#countText(piece.length)
      return content.add(piece)
    }
    // A file with no name was counted as an empty input, which is a field. It has content after all, so it is a file.
    if (content.size === 0 && info.filename?.bytes.length === 0) {
      this.#fields--
      this.#countFile()
    }
    if (content.size + piece.length > this.#limits.fileSize) {
      throw new FileSizeError(quote(cleanFilename(String(info.filename?.bytes))), formatSize(this.#limits.fileSize))
    }
    return content.write(piece)
  }

  #start(info: PartInfo): void {
    // Checks the name now, so that a bad one fails early. Its charset is not known yet, but brackets are the same in
    // all.
    parseSafeName(info.name.bytes.toString(), this.#limits.depth)

    const filenameSize = info.filename?.bytes.length ?? 0
    if (filenameSize > 0) this.#countFile()
    else if (++this.#fields > this.#limits.fields) throw new FieldsError(this.#limits.fields)

    this.#countText(info.name.bytes.length + filenameSize)
    this.list.push({ info, content: info.filename ? new Upload(this.#spool) : new ByteBuffer() })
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
