import type { RequestNotes } from '@pagewright/core'
import { type PoisoningOptions, parseJson } from './documents/json.ts'
import { parseXml } from './documents/xml.ts'
import type { Spool } from './files/spool.ts'
import { parseUrlencoded } from './form/urlencoded.ts'
import type { Limits } from './limits.ts'
import { parseMultipart } from './multipart/multipart.ts'
import { type Payload, readAll } from './read/payload.ts'
import { decodeDocument, detectBomCharset } from './text/charset.ts'

/** A body that has not been read yet, and what a parser needs in order to read it. */
export interface ParserInput {
  payload: Payload
  /** The charset in `Content-Type`. */
  charset: string | undefined
  /** The charset of a body that declares none. */
  defaultCharset: string
  boundary: string | undefined
  limits: Limits
  poisoning: PoisoningOptions
  /** The notes of the request, if its form can report a file that is over a limit. */
  formNotes: RequestNotes | undefined
  openSpool(): Spool
}

export interface Format {
  /** Also the name of the plugin option that turns this format off. */
  name: 'urlencoded' | 'multipart' | 'json' | 'xml' | 'text'
  /** Matches the values of `Content-Type` that this format parses. */
  types: RegExp
  parse(input: ParserInput): Promise<unknown>
}

function createBufferedParser(parse: (bytes: Buffer, input: ParserInput) => unknown): Format['parse'] {
  return async (input) => parse(await readAll(input.payload, input.limits.bodySize), input)
}

export const FORMATS: Format[] = [
  {
    name: 'urlencoded',
    types: /^application\/x-www-form-urlencoded\s*(?:;|$)/i,
    parse: createBufferedParser((bytes, { charset, defaultCharset, limits }) =>
      parseUrlencoded(bytes, charset, defaultCharset, limits),
    ),
  },
  {
    name: 'multipart',
    types: /^multipart\/form-data\s*(?:;|$)/i,
    parse: (input) => parseMultipart({ ...input, spool: input.openSpool() }),
  },
  {
    name: 'json',
    types: /^(?:(?:application|text)\/json|[^/;]+\/[^;]+\+json)\s*(?:;|$)/i,
    parse: createBufferedParser((bytes, { charset, defaultCharset, poisoning }) =>
      parseJson(bytes, charset ?? defaultCharset, poisoning),
    ),
  },
  {
    name: 'xml',
    types: /^(?:(?:application|text)\/xml|[^/;]+\/[^;]+\+xml)\s*(?:;|$)/i,
    parse: createBufferedParser((bytes, { charset, defaultCharset, limits }) =>
      parseXml(bytes, charset, defaultCharset, limits.depth),
    ),
  },
  {
    name: 'text',
    types: /^text\/plain\s*(?:;|$)/i,
    parse: createBufferedParser((bytes, { charset, defaultCharset }) =>
      decodeDocument(bytes, detectBomCharset(bytes) ?? charset ?? defaultCharset),
    ),
  },
]
