// Sends a stored response. It passes the app's `onSend` hooks as it was rendered, and is compressed only after them.
import { addVary } from '@pagewright/core'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { type Encoding, listAcceptedEncodings } from './accept-encoding.ts'
import type { Body, StoredBody } from './body.ts'

export type HeaderValue = string | number | string[]

export interface StoredResponse {
  readonly status: number
  /** Those that the render has set. `undefined` is one that it has removed. The hooks set theirs again on every hit. */
  readonly headers: readonly (readonly [string, HeaderValue | undefined])[]
  readonly vary: string | undefined
  /** A render that has thrown has no body. */
  readonly body: StoredBody | undefined
  readonly error: unknown
}

const BODY = Symbol('cached body')
type Holder = FastifyReply & { [BODY]?: Body; compress?: unknown }

export function sendStored(reply: Holder, { status, headers, vary, body: stored, error }: StoredResponse): void {
  for (const [name, value] of headers) {
    if (value === undefined) reply.removeHeader(name)
    else reply.header(name, typeof value === 'object' ? [...value] : value)
  }
  if (vary !== undefined) {
    if (reply.hasHeader('vary')) addVary(reply, ...vary.split(', '))
    else reply.header('vary', vary)
  }
  if (status !== 200) reply.code(status)
  if (stored === undefined) throw error

  const body = stored.open(reply)
  reply[BODY] = body
  // Otherwise `@fastify/compress` would do the work again.
  if (reply.compress && body.encodings.length > 0) reply.request.headers['x-no-compression'] ??= '1'
  // Fastify would give even an empty buffer a type.
  reply.send(body.payload.length === 0 && !reply.hasHeader('content-type') ? undefined : body.payload)
}

/** The last `onSend` hook of a cached route. A body that an earlier hook has changed is left as it is. */
export function finishStored(
  request: FastifyRequest,
  reply: Holder,
  payload: unknown,
  done: (error: null, payload?: unknown) => void,
) {
  const body = reply[BODY]
  if (body === undefined || !isUnchanged(body, reply, payload)) return done(null)
  const { headers } = request
  if (body.etag !== undefined && reply.statusCode === 200) {
    let etag = reply.getHeader('etag')
    if (etag === undefined) {
      etag = body.etag
      reply.header('etag', etag)
    }
    const known = headers['if-none-match']
    if (known !== undefined && matchesEtag(known, String(etag))) {
      reply.code(304).removeHeader('content-length')
      return done(null, null)
    }
  }

  const encoding = chooseEncoding(body, headers['accept-encoding'])
  if (encoding !== undefined) reply.header('content-encoding', encoding)
  const encoded = body.encode(encoding)
  if (request.method === 'HEAD') reply.header('content-length', String(Buffer.byteLength(encoded)))
  done(null, payload === null ? null : encoded)
}

/** The HEAD route that Fastify adds has already replaced the body with its length. */
function isUnchanged(body: Body, reply: FastifyReply, payload: unknown): boolean {
  if (payload === body.payload) return true
  if (payload !== null || reply.request.method !== 'HEAD' || reply.hasHeader('content-encoding')) return false
  return Number(reply.getHeader('content-length')) === Buffer.byteLength(body.payload)
}

function chooseEncoding({ encodings }: Body, header: string | undefined): Encoding | undefined {
  for (const encoding of listAcceptedEncodings(header)) if (encodings.includes(encoding)) return encoding
  return undefined
}

function matchesEtag(header: string, etag: string): boolean {
  const opaque = (tag: string) => tag.trim().replace(/^W\//, '')
  return header === etag || header === '*' || header.split(',').some((tag) => opaque(tag) === opaque(etag))
}
