import querystring from 'node:querystring'
import { addCookie, isHttps } from '@pagewright/core'
import { stringifySetCookie } from 'cookie'
import type { FastifyReply, FastifyRequest } from 'fastify'
import type { CookieAttributes } from '../cookie/attributes.ts'
import type { IssuedCookie } from '../session/draft.ts'
import type { Settings } from '../settings/settings.ts'
import type { RequestState } from './state.ts'

export interface Cookies {
  /** Returns the values of the cookies with this name that look like ours, in the order they were sent. */
  read(request: FastifyRequest, name: string): readonly string[]
  /** Returns the decoded values of the cookies with this name that do not look like ours. */
  readOthers(request: FastifyRequest, name: string): readonly string[]
  /** Throws for a name or an attribute that is invalid. */
  serialize(name: string, value: string, attributes: CookieAttributes): string
  /** `attributes` are the session's by default. */
  write(
    state: RequestState,
    reply: FastifyReply,
    name: string,
    cookie: IssuedCookie,
    attributes?: CookieAttributes,
  ): void
}

/** Limits the work for one request, since each value can cost a decryption or a read from the store. */
const MAX_VALUES = 10
/** Our values contain only URL-safe characters, so they need no decoding. */
const VALUE = /[ \t]*=[ \t]*([is]1\.[\w.-]{40,})[ \t]*(?:;|$)/y
const OTHER_VALUE = /[ \t]*=[ \t]*(?![is]1\.)"?([^\s";]+)"?[ \t]*(?:;|$)/y
const NONE: readonly string[] = []

/** `@fastify/cookie` serializes with the same library, but only once it is registered, which fails under Jest. */
export function createCookies(ours: Settings['cookie']): Cookies {
  return {
    read: ({ headers: { cookie } }, name) => (cookie?.includes(name) ? findValues(cookie, name, VALUE) : NONE),
    readOthers: ({ headers: { cookie } }, name) =>
      cookie?.includes(name) ? findValues(cookie, name, OTHER_VALUE).map((value) => querystring.unescape(value)) : NONE,
    serialize: (name, value, attributes) => stringifySetCookie({ ...attributes, name, value, secure: true }),
    write(state, reply, name, { value, endsAt, isRenewal = false }, attributes = ours.attributes) {
      const secure = attributes.secure === 'auto' ? isHttps(reply.request) : attributes.secure
      const maxAge = endsAt === undefined ? undefined : Math.max(0, Math.ceil((endsAt - Date.now()) / 1000))
      const expires = endsAt === undefined ? undefined : new Date(endsAt)
      const line = stringifySetCookie({ ...attributes, name, value, secure, maxAge, expires })
      addCookie(reply, line)
      state.cookieLines ??= []
      state.cookieLines.push({ line, isRenewal })
    },
  }
}

/** A browser ignores a `SameSite` cookie in the response to a frame, an image or a script of another site. */
export function acceptsCookie({ headers }: FastifyRequest): boolean {
  return headers['sec-fetch-site'] !== 'cross-site' || headers['sec-fetch-dest'] === 'document'
}

/** Parses the header here, because cookie parsers return only the first value for each name. */
function findValues(header: string, name: string, pattern: RegExp): string[] {
  const values: string[] = []
  for (let start = header.indexOf(name); start !== -1; start = header.indexOf(name, start + 1)) {
    pattern.lastIndex = start + name.length
    const value = startsCookie(header, start) ? pattern.exec(header)?.[1] : undefined
    if (value !== undefined && !values.includes(value) && values.push(value) === MAX_VALUES) break
  }
  return values
}

function startsCookie(header: string, index: number): boolean {
  let before = index - 1
  while (header[before] === ' ' || header[before] === '\t') before--
  return before < 0 || header[before] === ';'
}
