// What a request says about the client that sent it.
import { addVary, findNotes, negotiateFormat, toLocalUrl } from '@pagewright/core'
import type { FastifyReply, FastifyRequest } from 'fastify'

/** Returns the format that `Accept` prefers, if any, and adds `Accept` to the `Vary` header. */
export function negotiate(reply: FastifyReply): 'html' | 'json' | undefined {
  addVary(reply, 'Accept')
  return negotiateFormat(reply.request.headers.accept)
}

/** Returns the URL that the browser requested, before any rewriting or mounting under a path. */
export function getOriginalUrl({ originalUrl }: FastifyRequest): string {
  return toLocalUrl(originalUrl)
}

/** Turns a URL of the Fastify app into the one that a browser needs, which differs when Express has mounted the app. */
export function addMountPath(request: FastifyRequest | undefined, url: string): string {
  const path = request?.raw && findNotes(request.raw)?.mountPath
  return path ? toLocalUrl(path.replace(/\/$/, '') + url.replace(/^\/(?=\?|$)/, '')) : url
}
