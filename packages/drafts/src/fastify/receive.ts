// What happens before a route's guards run: drafts are read, and a post is claimed, or answered here.
import { DRAFTS, isPlainObject, reviseHeaders, toArray, toLocalUrl } from '@pagewright/core'
import { findFormName, findRowChange, readOwnField } from '@pagewright/forms/internal'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { isFromHtmx } from '../request/outcome.ts'
import { Post } from '../request/post.ts'
import type { Replay } from '../request/repeats.ts'
import type { RequestState } from '../request/request-state.ts'
import type { Services } from '../request/services.ts'
import { type PostedToken, parseToken } from '../seal/token.ts'

/** Another site could only send a token that was rendered for someone else. */
export function findToken({ body, headers }: FastifyRequest, { keys }: Services): PostedToken | undefined {
  if (!isPlainObject(body) || body._token === undefined || findFormName(body) === undefined) return undefined
  if (headers['pagewright-validate'] !== undefined || headers['sec-fetch-site'] === 'cross-site') return undefined
  return parseToken(keys, readOwnField(body, '_token'))
}

export function startPost(state: RequestState<Post>, reply: FastifyReply, token: PostedToken): Post {
  const body = state.request.body as Record<string, unknown>
  Object.defineProperty(body, DRAFTS, { value: { open: () => state }, configurable: true })
  state.post = new Post(state, reply, token, body)
  return state.post
}

/** Resolves to whether it has answered the post. */
export async function receivePost(post: Post, reply: FastifyReply): Promise<boolean> {
  const body = reply.request.body as Record<string, unknown>
  if (body._seen !== undefined) await post.updateSeen()
  const leaveTo = readOwnField(body, '_leave')
  const discardAt = readOwnField(body, '_discard')
  if (leaveTo !== undefined) {
    if (await post.leave()) return redirect(reply, leaveTo)
  } else if (discardAt !== undefined) {
    if (await post.discard()) return redirect(reply, discardAt)
  } else if (body._refresh === undefined && findRowChange(body) === undefined) {
    const replay = await post.claim(body)
    if (replay) return sendAgain(reply, replay)
  }
  return false
}

function redirect(reply: FastifyReply, url: string): true {
  const { request } = reply
  // htmx would swap the whole page into one element.
  if (isFromHtmx(request) && request.headers['hx-boosted'] !== 'true')
    reply.code(204).header('hx-redirect', toLocalUrl(url)).send()
  else reply.redirect(toLocalUrl(url), 303)
  return true
}

function sendAgain(
  reply: FastifyReply,
  { status, headers: { 'set-cookie': cookies = [], ...headers }, body }: Replay,
): true {
  reply.code(status).headers(headers)
  const lines = toArray(cookies).map(String)
  // A session plugin may start a session for the repeat as it is sent. That cookie must not replace the first answer's login.
  if (lines.length > 0)
    reviseHeaders(reply, (sent) => ({ 'set-cookie': [...toArray(sent['set-cookie'] ?? []).map(String), ...lines] }))
  reply.send(body)
  return true
}
