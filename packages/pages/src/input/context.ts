import { getAbortSignal } from '@pagewright/core'
import type { FastifyReply, FastifyRequest } from 'fastify'
import type { Params } from '../match/params.ts'
import type { PageContext } from '../page/page-context.ts'

/** The argument of a `load`, a handler or an action. */
export class Context implements PageContext {
  request: FastifyRequest
  reply: FastifyReply
  params: Params
  query: unknown
  url: PageContext['url']

  constructor(reply: FastifyReply, params: Params) {
    this.request = reply.request
    this.reply = reply
    this.params = params
    this.query = reply.request.query
    this.url = buildUrl.bind(undefined, reply.request)
  }

  /** It is made on first use, because it costs more than a small page does. */
  get signal(): AbortSignal {
    return getAbortSignal(this.reply.raw, this.reply.log)
  }
}

/** A copy of a context, with further members. */
export function extendContext<More extends object>(context: PageContext, more: More): Context & More {
  return Object.assign(new Context(context.reply, context.params), context, more)
}

function buildUrl(
  request: FastifyRequest,
  name: string,
  values?: Record<string, unknown>,
  options?: { locale?: string },
) {
  return request.server.pages.url(name, values, { locale: options?.locale, request })
}
