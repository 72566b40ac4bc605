import { MultipartError } from '../errors.ts'

/** Header values by lower-case name, as Latin-1 text. If a header is repeated, the first one counts. */
export type PartHeaders = Map<string, string>

/** The headers that start a part, or a chunk of the current part's content. */
export type Piece = PartHeaders | Buffer

const MAX_HEADER_SIZE = 16 * 1024
const HEADER_ALLOWANCE = 512
const MAX_SLICE = 64 * 1024
const CR = 0x0d
const EMPTY_LINE = '\r\n\r\n'
const ADVICE = 'Check the boundary, and that lines end in CRLF'

/**
 * Splits a multipart body (RFC 2046) into pieces. Busboy is not used because it skips a part that it cannot read, loses
 * the headers of a part that has padding or no body, and decodes names before the form's charset is known.
 */
export class Splitter {
  readonly #delimiter: Buffer
  #state: 'preamble' | 'head' | 'content' | 'epilogue' = 'preamble'
  /**
   * The end of the last chunk, if it could be the start of a delimiter. It starts as CRLF, because the first delimiter
   * need not have a line break before it.
   */
  #carryOver: Buffer = Buffer.from('\r\n')
  /** The header text since the last delimiter, cut off at `MAX_HEADER_SIZE`. */
  #head = ''
  /**
   * The last three characters of the header text, even if it was cut off, to find an empty line that spans two chunks.
   */
  #headEnd = ''

  /** How many more bytes may lie outside the content of parts: in headers, the preamble and the epilogue. */
  #overheadAllowance: number

  /** `maxOverhead` limits the bytes outside the content of parts. Each part adds `HEADER_ALLOWANCE` to that limit. */
  constructor(boundary: string | undefined, maxOverhead: number) {
    if (!boundary) throw new MultipartError('its Content-Type has no boundary. Let the client set that header itself')
    if (boundary.length > 200) throw new MultipartError('its boundary is longer than 200 characters')
    this.#delimiter = Buffer.from(`\r\n--${boundary}`)
    this.#overheadAllowance = maxOverhead + MAX_SLICE
  }

  *split(chunk: Buffer): Generator<Piece> {
    for (let at = 0; at < chunk.length; at += MAX_SLICE) {
      const slice = chunk.subarray(at, at + MAX_SLICE)
      this.#overheadAllowance -= slice.length
      yield* this.#cut(this.#carryOver.length > 0 ? Buffer.concat([this.#carryOver, slice]) : slice)
      if (this.#overheadAllowance < 0) throw new MultipartError(`too much of it lies outside its parts. ${ADVICE}`)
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
      this.#overheadAllowance += HEADER_ALLOWANCE
    }

    // A delimiter's only CR is its first byte, so an incomplete delimiter must start at the last CR.
    const tail = bytes.subarray(Math.max(start, bytes.length - delimiter.length))
    const candidate = tail.subarray(Math.max(0, tail.lastIndexOf(CR)))
    this.#carryOver = candidate.subarray(0, candidate.equals(delimiter.subarray(0, candidate.length)) ? undefined : 0)
    yield* this.#take(bytes.subarray(start, bytes.length - this.#carryOver.length))
  }

  /** Handles bytes that contain no delimiter. */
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
    this.#overheadAllowance += content.length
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
