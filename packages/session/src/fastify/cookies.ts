import fastifyCookie from '@fastify/cookie'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import type { IssuedCookie } from '../session/draft.ts'
import type { Settings } from '../settings.ts'
import { protectCookie } from './caching.ts'
import { listCookies } from './headers.ts'

export interface Cookies {
  /** The values of that name that have the form of ours, in the order sent. */
  read(request: FastifyRequest, name: string): readonly string[]
  write(reply: FastifyReply, name: string, cookie: IssuedCookie): void
}

/** Each may cost a decryption, or a read of the store. */
const MAX_VALUES = 10
/** Our values need no decoding. */
const VALUE = /^[ \t]*=[ \t]*([is]1\.[\w.-]{40,})[ \t]*$/
const NONE: readonly string[] = []

/**
 * Writes cookies with the app's `@fastify/cookie`. An app that has none yet gets
 * one in a scope of its own, which adds no hooks to its routes and leaves it free to register one later.
 */
export async function cookiesOf(app: FastifyInstance, { attributes }: Settings['cookie']): Promise<Cookies> {
  let owner = app
  if (!app.hasDecorator('serializeCookie')) {
    await app.register(async function sessionCookies(scope) {
      await scope.register(fastifyCookie)
      owner = scope
    })
  }
  const { serializeCookie } = owner

  return {
    read: ({ headers: { cookie } }, name) => (cookie?.includes(name) ? findValues(cookie, name) : NONE),
    write(reply, name, { value, endsAt, isRenewal = false }) {
      const secure = attributes.secure === 'auto' ? isHttps(reply.request) : attributes.secure
      const maxAge = endsAt === undefined ? undefined : Math.max(0, Math.ceil((endsAt - Date.now()) / 1000))
      const expires = endsAt === undefined ? undefined : new Date(endsAt)
      const line = serializeCookie(name, value, { ...attributes, secure, maxAge, expires })
      // Adding alone would hide the cookies that were set on the raw response.
      const others = listCookies(reply)
      reply.removeHeader('set-cookie').header('set-cookie', others.length > 0 ? [...others, line] : line)
      protectCookie(reply, line, isRenewal)
    },
  }
}

/** Cookie parsers give only the first value of a name. */
function findValues(header: string, name: string): string[] {
  const values: string[] = []
  for (const part of header.split(';')) {
    const pair = part.trimStart()
    const value = pair.startsWith(name) ? VALUE.exec(pair.slice(name.length))?.[1] : undefined
    if (value !== undefined && !values.includes(value) && values.push(value) === MAX_VALUES) break
  }
  return values
}

/** The header counts even without `trustProxy`: whoever forges it only makes their own cookie stricter. */
function isHttps(request: FastifyRequest): boolean {
  return request.protocol === 'https' || /^https\b/i.test(String(request.headers['x-forwarded-proto']))
}
