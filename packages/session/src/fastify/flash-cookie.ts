// A browser omits a SameSite cookie from a cross-site POST, but accepts a new cookie in the response. Starting a
// session there would therefore overwrite the visitor's real one. So flash messages from such a request go into a
// second cookie, and the next request moves them into the real session.
import type { FastifyReply, FastifyRequest } from 'fastify'
import { CLEARED } from '../session/draft.ts'
import type { Settings } from '../settings/settings.ts'
import type { Cookies } from './cookies.ts'
import type { RequestState } from './state.ts'

export interface FlashCookie {
  /** Moves the messages from the request's flash cookie into its session. */
  receive(request: FastifyRequest, getState: (request: FastifyRequest) => RequestState): void
  /**
   * Moves new messages to the flash cookie if saving them would overwrite a session cookie that the browser omitted.
   */
  divert(state: RequestState, reply: FastifyReply): void
  clear(state: RequestState, reply: FastifyReply): void
  /** Sets, changes and clears the cookie, which leaves nothing in the browser. See `needsCookieChanges()` for why. */
  cycle(state: RequestState, reply: FastifyReply): void
}

export function createFlashCookie(settings: Settings, cookies: Cookies): FlashCookie {
  const { name, cookieFormat } = settings.flashCookie
  const sameSite = settings.cookie.attributes.sameSite?.toLowerCase()
  const sealed: Settings = { ...settings, store: undefined, cookieFormat }

  function mayHaveOmittedCookie(request: FastifyRequest): boolean {
    if (sameSite === 'none' || (sameSite === 'lax' && /^(?:GET|HEAD)$/.test(request.method))) return false
    return isCrossSite(request) && cookies.read(request, settings.cookie.name).length === 0
  }

  return {
    receive(request, getState) {
      const values = cookies.read(request, name)
      if (values.length === 0) return
      const state = getState(request)
      for (const value of values) state.controller.adoptFlashes(cookieFormat.open(value)?.record?.fields ?? {})
      state.hasFlashCookie = true
    },
    divert(state, reply) {
      const { controller, hasFlashCookie } = state
      // A browser omits both cookies or neither, so if the flash cookie arrived, there is no hidden session to
      // overwrite.
      if (hasFlashCookie || !controller.hasOnlyNewFlashes() || !mayHaveOmittedCookie(reply.request)) return
      const cookie = controller.moveFlashes(sealed)
      if (cookie) cookies.write(state, reply, name, cookie)
    },
    clear: (state, reply) => cookies.write(state, reply, name, CLEARED),
    cycle(state, reply) {
      for (const value of ['1', '2']) cookies.write(state, reply, name, { value, endsAt: undefined })
      cookies.write(state, reply, name, CLEARED)
    },
  }
}

/** `Sec-Fetch-Site` is only sent over HTTPS and to localhost, hence the fallback. A false positive is harmless. */
function isCrossSite({ headers, host }: FastifyRequest): boolean {
  const site = headers['sec-fetch-site']
  if (site !== undefined) return site === 'cross-site'
  const source = headers.origin ?? headers.referer
  return source !== undefined && source.split('/')[2] !== host
}
