import { createHash } from 'node:crypto'
import type { FastifyReply } from 'fastify'
import type { Encoding } from './accept-encoding.ts'
import { deflatePiece, detach, spliceGzip, toBrotli, toGzip } from './compress.ts'

/** Gives what one response has in the place of a nonce or a token. */
export type Filler = (reply: FastifyReply) => string

/** The body of one response. */
export interface Body {
  /** It is text if the route sent text, so that `onSend` hooks get what they would get without the cache. */
  readonly payload: string | Buffer
  readonly etag: string | undefined
  readonly encodings: readonly Encoding[]
  encode(encoding: Encoding | undefined): string | Buffer
}

export interface StoredBody {
  /** In bytes. */
  readonly size: number
  readonly hasHoles: boolean
  open(reply: FastifyReply): Body
}

/** An estimate of what the objects around a buffer take. */
const BUFFER_BYTES = 256

/** `holes` has the texts that must differ in each response. */
export async function storeBody(
  payload: string | Buffer,
  holes: ReadonlyMap<string, Filler>,
  compresses: boolean,
): Promise<StoredBody> {
  const bytes = detach(typeof payload === 'string' ? Buffer.from(payload) : payload)
  const { pieces, fillers } = cut(bytes, holes)
  const isText = typeof payload === 'string'
  if (fillers.length === 0) {
    const [br, gzip] = compresses ? await Promise.all([toBrotli(bytes), toGzip(bytes)]) : []
    return new FixedBody(bytes, isText, br, gzip)
  }
  const deflated: Buffer[] = []
  // One at a time, because each takes a quarter of a megabyte while it runs.
  if (compresses) for (const piece of pieces) deflated.push(await deflatePiece(piece))
  return new BodyWithHoles(pieces, fillers, isText, deflated)
}

function cut(bytes: Buffer, holes: ReadonlyMap<string, Filler>): { pieces: Buffer[]; fillers: Filler[] } {
  const found: { at: number; end: number; filler: Filler }[] = []
  for (const [text, filler] of holes) {
    const length = Buffer.byteLength(text)
    for (let at = bytes.indexOf(text); at !== -1; at = bytes.indexOf(text, at + length))
      found.push({ at, end: at + length, filler })
  }
  const pieces: Buffer[] = []
  const fillers: Filler[] = []
  let start = 0
  // One nonce may start with another, and then the longer one counts.
  for (const { at, end, filler } of found.sort((a, b) => a.at - b.at || b.end - a.end)) {
    if (at < start) continue
    pieces.push(bytes.subarray(start, at))
    fillers.push(filler)
    start = end
  }
  return { pieces: [...pieces, bytes.subarray(start)], fillers }
}

function measure(parts: readonly (string | Buffer | undefined)[]): number {
  const sizeOf = (part: string | Buffer) => BUFFER_BYTES + part.length * (typeof part === 'string' ? 2 : 1)
  return parts.reduce((sum, part) => sum + (part === undefined ? 0 : sizeOf(part)), 0)
}

/** The same for every response. */
class FixedBody implements StoredBody, Body {
  readonly hasHoles = false
  readonly size: number
  readonly payload: string | Buffer
  readonly etag: string
  readonly encodings: readonly Encoding[]
  readonly #bytes: Buffer
  readonly #br: Buffer | undefined
  readonly #gzip: Buffer | undefined

  constructor(bytes: Buffer, isText: boolean, br: Buffer | undefined, gzip: Buffer | undefined) {
    this.#bytes = bytes
    this.#br = br
    this.#gzip = gzip
    this.payload = isText ? bytes.toString() : bytes
    this.encodings = br ? ['br', 'gzip'] : []
    // Weak, because it stands for each of the encodings.
    this.etag = `W/"${createHash('sha256').update(bytes).digest('base64url').slice(0, 22)}"`
    this.size = measure([bytes, br, gzip, isText ? this.payload : undefined])
  }

  open(): Body {
    return this
  }

  encode(encoding: Encoding | undefined): Buffer {
    return (encoding === 'br' ? this.#br : encoding === 'gzip' ? this.#gzip : undefined) ?? this.#bytes
  }
}

/** It has no `ETag`: after a 304, a browser would show its old nonces under the new policy, and post an old token. */
class BodyWithHoles implements StoredBody {
  readonly hasHoles = true
  readonly size: number
  readonly #pieces: readonly Buffer[]
  readonly #texts: readonly string[] | undefined
  readonly #deflated: readonly Buffer[]
  readonly #fillers: readonly Filler[]
  readonly #encodings: readonly Encoding[]

  constructor(pieces: readonly Buffer[], fillers: readonly Filler[], isText: boolean, deflated: readonly Buffer[]) {
    this.#pieces = pieces
    this.#fillers = fillers
    this.#deflated = deflated
    this.#texts = isText ? pieces.map(String) : undefined
    this.#encodings = deflated.length > 0 ? ['gzip'] : []
    this.size = measure([...pieces, ...deflated, ...(this.#texts ?? [])])
  }

  open(reply: FastifyReply): Body {
    // A token that is printed twice is the same in both places.
    const filled = new Map<Filler, string>()
    for (const filler of this.#fillers) if (!filled.has(filler)) filled.set(filler, filler(reply))
    const values = this.#fillers.map((filler) => filled.get(filler) as string)
    const payload =
      this.#texts?.reduce((page, text, index) => page + values[index - 1] + text) ??
      Buffer.concat(this.#pieces.flatMap((piece, index) => [piece, Buffer.from(values[index] ?? '')]))
    return {
      payload,
      etag: undefined,
      encodings: this.#encodings,
      encode: (encoding) => (encoding ? spliceGzip(this.#pieces, this.#deflated, values) : payload),
    }
  }
}
