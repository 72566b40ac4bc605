import { MultipartError } from '../errors.ts'

/** By their names in lower case, with one character for each byte. Of a repeated header, the first. */
export type PartHeaders = Map<string, string>

/** The start of a part, or some of the content of the part that started last. */
export type Piece = PartHeaders | Buffer

const MAX_HEADER_SIZE = 16 * 1024
const ORDINARY_HEADERS = 512
const STEP = 64 * 1024
const CR = 0x0d
const EMPTY_LINE = '\r\n\r\n'
const ADVICE = 'Check the boundary, and that lines end in CRLF'

/**
 * Cuts a multipart body into pieces, as RFC 2046 describes it. Busboy is of no use here: it skips a part that it cannot
 * read, loses the headers of one that has padding or no body, and decodes names before the form's charset is known.
 */
export class Splitter {
  readonly #delimiter: Buffer
  #state: 'preamble' | 'head' | 'content' | 'epilogue' = 'preamble'
  /** The end of the last chunk, if it may be the start of a delimiter. The first delimiter needs no line break. */
  #held: Buffer = Buffer.from('\r\n')
  /** What has come since the last delimiter, up to the size that headers may have. */
  #head = ''
  /** The last three characters of that, whatever its size. */
  #headEnd = ''

  /** How many more bytes may be something other than content. */
  #slack: number

  /** `slack` is the room for what lies between the contents of parts, beyond the ordinary headers of each. */
  constructor(boundary: string | undefined, slack: number) {
    if (!boundary) throw new MultipartError('its Content-Type has no boundary. Let the client set that header itself')
    if (boundary.length > 200) throw new MultipartError('its boundary is longer than 200 characters')
    this.#delimiter = Buffer.from(`\r\n--${boundary}`)
    this.#slack = slack + STEP
  }

  *split(chunk: Buffer): Generator<Piece> {
    for (let at = 0; at < chunk.length; at += STEP) {
      const step = chunk.subarray(at, at + STEP)
      this.#slack -= step.length
      yield* this.#cut(this.#held.length > 0 ? Buffer.concat([this.#held, step]) : step)
      if (this.#slack < 0) throw new MultipartError(`too much of it lies outside its parts. ${ADVICE}`)
    }
  }

  end(): void {
    if (this.#state !== 'epilogue') throw new MultipartError(`its closing boundary is missing. ${ADVICE}`)
  }

  *#cut(bytes: Buffer): Generator<Piece> {
    const delimiter = this.#delimiter
    let start = 0
    for (let end = bytes.indexOf(delimiter); end !== -1; end = bytes.indexOf(delimiter, start)) {
      yield* this.#take(bytes.subarray(start, end))
      start = end + delimiter.length
      if (this.#state === 'epilogue') break
      if (this.#state === 'head') {
        // In a part without a body, what looks like the empty line is the start of the delimiter.
        if (!this.#headEnd.endsWith('\r\n'))
          throw new MultipartError('the headers of a part are not followed by an empty line')
        yield parseHeaders(this.#head)
      }
      this.#state = 'head'
      this.#head = this.#headEnd = ''
      this.#slack += ORDINARY_HEADERS
    }

    // A delimiter has one CR, at its start.
    const tail = bytes.subarray(Math.max(start, bytes.length - delimiter.length))
    const candidate = tail.subarray(Math.max(0, tail.lastIndexOf(CR)))
    this.#held = candidate.subarray(0, candidate.equals(delimiter.subarray(0, candidate.length)) ? undefined : 0)
    yield* this.#take(bytes.subarray(start, bytes.length - this.#held.length))
  }

  /** Takes bytes that have no delimiter in them. */
  *#take(bytes: Buffer): Generator<Piece> {
    let content = bytes
    if (this.#state === 'head') {
      const text = this.#headEnd + bytes.toString('latin1')
      const found = text.indexOf(EMPTY_LINE)
      const end = found === -1 ? text.length : found + EMPTY_LINE.length
      const added = text.slice(this.#headEnd.length, end)
      this.#head += added.slice(0, MAX_HEADER_SIZE - this.#head.length)
      this.#headEnd = text.slice(-3)
      if (this.#head.startsWith('--')) this.#state = 'epilogue'
      else if (found !== -1) {
        this.#state = 'content'
        yield parseHeaders(this.#head)
        content = bytes.subarray(added.length)
      }
    }
    if (this.#state !== 'content' || content.length === 0) return
    this.#slack += content.length
    yield content
  }
}

/** `head` starts with the rest of the boundary's line, where there may be spaces and tabs. */
function parseHeaders(head: string): PartHeaders {
  const start = /^[ \t]*\r\n/.exec(head)?.[0].length
  if (start === undefined) throw new MultipartError(`a boundary is out of place. ${ADVICE}`)

  const headers: PartHeaders = new Map()
  const unfolded = head.slice(start).replace(/\r\n(?=[ \t])/g, '')
  for (const line of unfolded.split('\r\n')) {
    const colon = line.indexOf(':')
    if (colon < 1 || /[\r\n]/.test(line)) break
    const name = line.slice(0, colon).toLowerCase()
    if (!headers.has(name)) headers.set(name, line.slice(colon + 1).replace(/^[ \t]/, ''))
  }
  return headers
}
