import fastifyCookie from '@fastify/cookie'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import type { IssuedCookie } from '../session/draft.ts'
import type { Settings } from '../settings.ts'

export interface Cookies {
  read(request: FastifyRequest): string | undefined
  write(reply: FastifyReply, cookie: IssuedCookie): void
}

/**
 * Reads and writes the session cookie with the app's `@fastify/cookie`. An app that has none yet gets
 * one in a scope of its own, which adds no hooks to its routes and leaves it free to register one later.
 */
export async function cookiesOf(app: FastifyInstance, { name, attributes }: Settings['cookie']): Promise<Cookies> {
  let owner = app
  if (!app.hasDecorator('serializeCookie')) {
    await app.register(async function sessionCookies(scope) {
      await scope.register(fastifyCookie)
      owner = scope
    })
  }
  const { parseCookie, serializeCookie } = owner

  return {
    read({ headers: { cookie } }) {
      return cookie?.includes(name) ? parseCookie(cookie)[name] : undefined
    },
    write(reply, { value, endsAt }) {
      const secure = attributes.secure === 'auto' ? isHttps(reply.request) : attributes.secure
      const maxAge = endsAt === undefined ? undefined : Math.max(0, Math.ceil((endsAt - Date.now()) / 1000))
      const expires = endsAt === undefined ? undefined : new Date(endsAt)
      const line = serializeCookie(name, value, { ...attributes, secure, maxAge, expires })
      // Adding alone would hide the cookies that were set on the raw response.
      const others = [reply.getHeader('set-cookie') ?? []].flat()
      reply.removeHeader('set-cookie').header('set-cookie', others.length > 0 ? [...others, line] : line)
    },
  }
}

/** The header counts even without `trustProxy`: whoever forges it only makes their own cookie stricter. */
function isHttps(request: FastifyRequest): boolean {
  return request.protocol === 'https' || /^https\b/i.test(String(request.headers['x-forwarded-proto']))
}
