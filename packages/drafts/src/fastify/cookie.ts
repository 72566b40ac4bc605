import { addCookie, isHttps } from '@pagewright/core'
import type { FastifyReply, FastifyRequest } from 'fastify'

const NAME = 'pagewright-drafts'
const VALUE = new RegExp(`(?:^|;)\\s*${NAME}=([\\da-f]{32})\\s*(?:;|$)`)

/** The random id of a browser that has drafts or files. Other browsers have no cookie of ours. */
export function readVisitorId({ headers: { cookie } }: FastifyRequest): string | undefined {
  return cookie?.includes(NAME) ? VALUE.exec(cookie)?.[1] : undefined
}

export function writeVisitorId(reply: FastifyReply, id: string, maxAge: number): void {
  const secure = isHttps(reply.request) ? '; Secure' : ''
  addCookie(reply, `${NAME}=${id}; Max-Age=${Math.ceil(maxAge / 1000)}; Path=/; HttpOnly; SameSite=Lax${secure}`)
}
