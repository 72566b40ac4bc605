import { addCookie, isHttps } from '@pagewright/core'
import type { FastifyReply, FastifyRequest } from 'fastify'

/** The name ends in the start of the id, so that the answers to two tabs cannot overwrite each other's cookie. */
const PREFIX = 'pagewright-drafts-'
const VALUE = new RegExp(`(?:^|;)\\s*${PREFIX}[\\da-f]{4}=([\\da-f]{32})(?=\\s*(?:;|$))`, 'g')
const MAX_COOKIES = 8

/** The random ids of a browser that has drafts or files, oldest first. Other browsers have no cookie of ours. */
export function readVisitorIds({ headers: { cookie } }: FastifyRequest): string[] | undefined {
  const ids = cookie?.includes(PREFIX) ? Array.from(cookie.matchAll(VALUE), ([, id]) => id as string) : undefined
  return ids?.length ? [...new Set(ids)].slice(0, MAX_COOKIES) : undefined
}

export function writeVisitorId(reply: FastifyReply, id: string, maxAge: number): void {
  const secure = isHttps(reply.request) ? '; Secure' : ''
  addCookie(
    reply,
    `${PREFIX}${id.slice(0, 4)}=${id}; Max-Age=${Math.ceil(maxAge / 1000)}; Path=/; HttpOnly; SameSite=Lax${secure}`,
  )
}
