// What a request says about the client that sent it.
import { addVary, negotiateFormat } from '@pagewright/core'
import type { FastifyReply, FastifyRequest } from 'fastify'

/** The format that the client asks for, if it does. The response then says that it depends on that. */
export function negotiate(reply: FastifyReply): 'html' | 'json' | undefined {
  addVary(reply, 'Accept')
  return negotiateFormat(reply.request.headers.accept)
}

/**
 * The URL as the visitor knows it, before any rewriting or mounting under a path. It is safe as a `Location`:
 * browsers would take `//host` and `/\host` for another site.
 */
export function getOriginalUrl({ originalUrl }: FastifyRequest): string {
  return originalUrl.replace(/^(https?:\/\/[^/?]*)?\/*/i, '/').replace(/[^!-~]|\\/g, encodeURIComponent)
}
