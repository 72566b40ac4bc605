// Takes what a route sends, as it is before the `onSend` hooks.
import type { Readable } from 'node:stream'
import { interceptReply, isResponse } from '@pagewright/core'
import type { FastifyReply } from 'fastify'

export interface CaptureEvents {
  /** The route has sent this. An error arrives through the `onError` hook instead. */
  onPayload(payload: string | Buffer): void
  onStream(): void
}

/** Fastify's own rule, by which a payload that is not text goes to a serializer. */
const isJson = (reply: FastifyReply) => /json|^undefined$/.test(String(reply.getHeader('content-type')))

export function capturePayload(reply: FastifyReply, maxBytes: number, events: CaptureEvents): void {
  let serializer: ((payload: unknown) => string) | null = null
  const setSerializer = reply.serializer.bind(reply) as (given: typeof serializer) => FastifyReply
  function noteSerializer(given: typeof serializer): FastifyReply {
    serializer = given
    return setSerializer(given)
  }
  reply.serializer = noteSerializer

  /** Fastify calls it after the `preSerialization` hooks. It gives way to the serializer that would have been used. */
  function serialize(payload: unknown): string {
    setSerializer(serializer)
    const text = reply.serialize(payload) as string
    events.onPayload(text)
    return text
  }

  let isReading = false
  const stop = interceptReply(reply, 'send', (args, passOn) => {
    const [payload] = args
    if (isReading) return reply
    if (isResponse(payload)) {
      isReading = true
      readResponse(payload, reply, maxBytes).then((body) => {
        isReading = false
        if (body) reply.send(body)
        else events.onStream()
      }, events.onStream)
      return reply
    }
    stop()
    if (isStream(payload)) {
      events.onStream()
      return passOn(args)
    }
    if (payload instanceof Error) return passOn(args)
    if (payload === undefined) events.onPayload(Buffer.alloc(0))
    else if (ArrayBuffer.isView(payload)) {
      if (!reply.hasHeader('content-type')) reply.type('application/octet-stream')
      events.onPayload(Buffer.from(payload.buffer, payload.byteOffset, payload.byteLength))
    } else if (typeof payload === 'string' && (serializer === null || !reply.hasHeader('content-type'))) {
      if (!reply.hasHeader('content-type')) reply.type('text/plain; charset=utf-8')
      events.onPayload(payload)
    } else if (serializer !== null || isJson(reply)) {
      const type = String(reply.getHeader('content-type') ?? 'application/json')
      if (serializer === null && !/charset/i.test(type)) reply.type(`${type}; charset=utf-8`)
      setSerializer(serialize)
    }
    return passOn(args)
  })
}

function isStream(payload: unknown): boolean {
  const { pipe, getReader } = Object(payload) as Partial<Readable & ReadableStream>
  return typeof pipe === 'function' || typeof getReader === 'function'
}

/** Gives `undefined` for a body that has no end in sight. */
async function readResponse(response: Response, reply: FastifyReply, maxBytes: number): Promise<Buffer | undefined> {
  if (/event-stream/i.test(response.headers.get('content-type') ?? '')) return void (await response.body?.cancel())
  const reader = response.body?.getReader()
  reply.raw.once('close', () => reader?.cancel().catch(() => {}))
  const chunks: Uint8Array[] = []
  let length = 0
  for (let next = await reader?.read(); next && !next.done; next = await reader?.read()) {
    chunks.push(next.value)
    length += next.value.length
    if (length > maxBytes) return undefined
  }
  reply.code(response.status)
  // `fetch()` has decoded the body.
  for (const [name, value] of response.headers) if (name !== 'content-encoding') reply.header(name, value)
  return Buffer.concat(chunks)
}
