import type { Oversize } from '@pagewright/core'
import { BodySizeError, FieldsError } from '../errors.ts'
import { cleanFilename } from '../files/relative-path.ts'
import type { Spool } from '../files/spool.ts'
import { Upload } from '../files/upload.ts'
import { parseSafeName } from '../form/name.ts'
import { formatSize, type Limits } from '../limits.ts'
import { ByteBuffer } from '../read/bytes.ts'
import { DiscardedUpload, type Overflow } from './overflow.ts'
import { type PartInfo, parsePartInfo } from './part-info.ts'
import type { Piece } from './splitter.ts'

export interface Part {
  info: PartInfo
  content: ByteBuffer | Upload | DiscardedUpload
}

/** Collects the parts of a form as their pieces arrive, and enforces the limits. */
export class Parts {
  readonly list: Part[] = []
  readonly #limits: Limits
  readonly #spool: Spool
  readonly #overflow: Overflow
  #fields = 0
  #files = 0
  #textSize = 0
  #filesSize = 0

  constructor(limits: Limits, spool: Spool, overflow: Overflow) {
    this.#overflow = overflow
    this.#limits = limits
    this.#spool = spool
  }

  take(piece: Piece): Promise<void> | void {
    if (!Buffer.isBuffer(piece)) return this.#start(parsePartInfo(piece))

    const part = this.list.at(-1) as Part
    const { info, content } = part
    if (content instanceof ByteBuffer) {
      this.#countText(piece.length)
      return content.add(piece)
    }
    if (content instanceof DiscardedUpload) return this.#overflow.discard(content, piece.length)

    // A file with no name was counted as an empty input, which is a field. It has content after all, so it is a file.
    if (content.size === 0 && info.filename?.bytes.length === 0) {
      if (++this.#files > this.#limits.files) return this.#discard(part, content, 'files', piece.length)
      this.#fields--
    }
    if (content.size + piece.length > this.#limits.fileSize)
      return this.#discard(part, content, 'fileSize', piece.length)
    if (this.#textSize + this.#filesSize + piece.length > this.#limits.uploadSize)
      return this.#discard(part, content, 'uploadSize', piece.length)
    this.#filesSize += piece.length
    return content.write(piece)
  }

  #start(info: PartInfo): void {
    // Checks the name now, so that a bad one fails early. Its charset is not known yet, but brackets are the same in
    // all.
    parseSafeName(info.name.bytes.toString(), this.#limits.depth)

    const filenameSize = info.filename?.bytes.length ?? 0
    const isSurplus = filenameSize > 0 && ++this.#files > this.#limits.files
    const surplus = isSurplus ? this.#overflow.startDiscarding('files', '') : undefined
    // A file too many counts as a field, so that the number of parts stays bounded.
    if ((filenameSize === 0 || surplus) && ++this.#fields > this.#limits.fields)
      throw surplus?.createError() ?? new FieldsError(this.#limits.fields)

    this.#countText(info.name.bytes.length + filenameSize)
    this.list.push({ info, content: surplus ?? (info.filename ? new Upload(this.#spool) : new ByteBuffer()) })
  }

  /** Throws away what has been stored of a file, the piece that took it over the limit, and all that follows of it. */
  #discard(part: Part, upload: Upload, limit: Oversize['limit'], pieceSize: number): Promise<void> | void {
    part.content = this.#overflow.startDiscarding(limit, cleanFilename(String(part.info.filename?.bytes)))
    this.#overflow.discard(part.content, upload.size + pieceSize)
    this.#filesSize -= upload.size
    return upload.delete()
  }

  #countText(size: number): void {
    this.#textSize += size
    if (this.#textSize > this.#limits.bodySize) {
      throw new BodySizeError('The text of the form', formatSize(this.#limits.bodySize))
    }
  }
}
