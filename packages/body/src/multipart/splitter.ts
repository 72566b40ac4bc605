import type { Readable } from 'node:stream'
import { Dicer } from '@fastify/busboy'
import { MultipartError } from '../errors.ts'

/** By their names in lower case, with one character for each byte. */
export type PartHeaders = Record<string, string[] | undefined>

/** The start of a part, or some of the content of the part that started last. */
export type Piece = PartHeaders | Buffer

interface OpenPart {
  stream: Readable
  headers?: PartHeaders
  isStarted?: boolean
}

const MAX_HEADER_SIZE = 16 * 1024
const ORDINARY_HEADERS = 512
const STEP = 64 * 1024
const ADVICE = 'Check the boundary, and that lines end in CRLF'

/**
 * Cuts a multipart body into pieces, with the splitter inside Busboy. Busboy itself is of no use here: it skips a part
 * that it cannot read, and decodes names before the form's charset is known.
 */
export class Splitter {
  readonly #dicer: Dicer
  readonly #open: OpenPart[] = []
  /** Whether the closing boundary came. */
  readonly #isWhole: Promise<boolean>

  /** How many more bytes may be something other than content. */
  #slack: number

  /** `slack` is the room for what lies between the contents of parts, beyond the ordinary headers of each. */
  constructor(boundary: string | undefined, slack: number) {
    if (!boundary) throw new MultipartError('its Content-Type has no boundary. Let the client set that header itself')
    if (boundary.length > 200) throw new MultipartError('its boundary is longer than 200 characters')

    this.#slack = slack + STEP
    // Parts are emptied after each write, so they need not push back.
    const config = { boundary, maxHeaderSize: MAX_HEADER_SIZE, partHwm: STEP * 4 }
    this.#dicer = new Dicer(config)
    this.#dicer.on('part', (stream) => {
      const part: OpenPart = { stream }
      stream.on('header', (headers) => (part.headers = headers as PartHeaders))
      // The only error of a part is that the body ended early, and `end` reports that.
      stream.on('error', () => {})
      this.#open.push(part)
      this.#slack += ORDINARY_HEADERS
    })
    this.#isWhole = new Promise((resolve) => {
      this.#dicer.on('finish', () => resolve(true)).on('error', () => resolve(false))
    })
  }

  *split(chunk: Buffer): Generator<Piece> {
    for (let at = 0; at < chunk.length; at += STEP) {
      this.#write(chunk.subarray(at, at + STEP))
      const parts = this.#open.splice(0, this.#open.length - 1)
      for (const part of parts) {
        if (!part.headers) throw unfinishedHeaders()
        yield* this.#piecesOf(part)
      }
      if (this.#open[0]) yield* this.#piecesOf(this.#open[0])
      if (this.#slack < 0) throw new MultipartError(`too much of it lies outside its parts. ${ADVICE}`)
    }
  }

  async end(): Promise<void> {
    this.#dicer.end()
    if (!(await this.#isWhole)) {
      throw new MultipartError(`its closing boundary is missing. ${ADVICE}`)
    }
    if (this.#open.some((part) => !part.headers)) throw unfinishedHeaders()
  }

  #write(chunk: Buffer): void {
    this.#slack -= chunk.length
    try {
      this.#dicer.write(chunk)
    } catch (cause) {
      throw new MultipartError('a boundary is out of place', { cause })
    }
  }

  *#piecesOf(part: OpenPart): Generator<Piece> {
    if (!part.headers) return
    if (!part.isStarted) yield part.headers
    part.isStarted = true
    for (let content = part.stream.read(); content !== null; content = part.stream.read()) {
      this.#slack += content.length
      yield content
    }
  }
}

function unfinishedHeaders(): Error {
  return new MultipartError('the headers of a part are not followed by an empty line')
}
