import type { FastifyReply } from 'fastify'
import type { Params } from '../../match/params.ts'
import type { PageContext } from '../../page/define-page.ts'

/** The argument of a `load`, a handler or an action. */
export function createContext(reply: FastifyReply, params: Params): PageContext {
  const { request } = reply
  function url(name: string, values?: Record<string, unknown>, options?: { locale?: string }): string {
    return request.server.pages.url(name, values, { locale: options?.locale, request })
  }
  return { request, reply, params, query: request.query, url }
}
