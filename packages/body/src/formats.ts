import { type Poisoning, parseJson } from './documents/json.ts'
import { parseXml } from './documents/xml.ts'
import type { Spool } from './files/spool.ts'
import { parseUrlencoded } from './form/urlencoded.ts'
import type { Limits } from './limits.ts'
import { parseMultipart } from './multipart/multipart.ts'
import { type Payload, readAll } from './read/payload.ts'
import { decodeDocument, markedCharset, UTF_8 } from './text/charset.ts'

/** A body that waits to be read. */
export interface Incoming {
  payload: Payload
  charset: string | undefined
  boundary: string | undefined
  limits: Limits
  poisoning: Poisoning
  openSpool(): Spool
}

export interface Format {
  /** The option that turns it off. */
  name: 'urlencoded' | 'multipart' | 'json' | 'xml' | 'text'
  /** The values of `Content-Type` that it takes. */
  types: RegExp
  parse(incoming: Incoming): Promise<unknown>
}

function inMemory(parse: (bytes: Buffer, incoming: Incoming) => unknown): Format['parse'] {
  return async (incoming) => parse(await readAll(incoming.payload, incoming.limits.bodySize), incoming)
}

export const FORMATS: Format[] = [
  {
    name: 'urlencoded',
    types: /^application\/x-www-form-urlencoded\s*(?:;|$)/i,
    parse: inMemory((bytes, { charset, limits }) => parseUrlencoded(bytes, charset, limits)),
  },
  {
    name: 'multipart',
    types: /^multipart\/form-data\s*(?:;|$)/i,
    parse: (incoming) => parseMultipart({ ...incoming, spool: incoming.openSpool() }),
  },
  {
    name: 'json',
    types: /^(?:(?:application|text)\/json|[^/;]+\/[^;]+\+json)\s*(?:;|$)/i,
    parse: inMemory((bytes, { charset, poisoning }) => parseJson(bytes, charset, poisoning)),
  },
  {
    name: 'xml',
    types: /^(?:(?:application|text)\/xml|[^/;]+\/[^;]+\+xml)\s*(?:;|$)/i,
    parse: inMemory((bytes, { charset, limits }) => parseXml(bytes, charset, limits.depth)),
  },
  {
    name: 'text',
    types: /^text\/plain\s*(?:;|$)/i,
    parse: inMemory((bytes, { charset }) => decodeDocument(bytes, markedCharset(bytes) ?? charset ?? UTF_8)),
  },
]
