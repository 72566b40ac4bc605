// What a request says about the client that sent it.
import { addVary, negotiateFormat } from '@pagewright/core'
import type { FastifyReply, FastifyRequest } from 'fastify'

/** Returns the format that `Accept` prefers, if any, and adds `Accept` to the `Vary` header. */
export function negotiate(reply: FastifyReply): 'html' | 'json' | undefined {
  addVary(reply, 'Accept')
  return negotiateFormat(reply.request.headers.accept)
}

/**
 * Returns the URL that the browser requested, before any rewriting or mounting under a path. It is safe to use as a
 * `Location`: it never starts with `//` or `/\`, which browsers would read as another host.
 */
export function getOriginalUrl({ originalUrl }: FastifyRequest): string {
  return originalUrl.replace(/^(https?:\/\/[^/?]*)?\/*/i, '/').replace(/[^!-~]|\\/g, encodeURIComponent)
}
