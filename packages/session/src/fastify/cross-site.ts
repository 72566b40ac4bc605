// A browser leaves a SameSite cookie out of a post from another site, but accepts a new one in the answer. So a session
// that began there would replace the visitor's own. Flash messages travel in a second cookie instead, which the next
// request moves into whatever session it has.
import type { FastifyReply, FastifyRequest } from 'fastify'
import { CLEARED } from '../session/draft.ts'
import type { Settings } from '../settings.ts'
import type { Cookies } from './cookies.ts'
import type { State } from './state.ts'

export interface FlashCookie {
  /** Moves the messages that the request brought into its session. */
  receive(request: FastifyRequest, getState: (request: FastifyRequest) => State): void
  /** Sends the messages apart, if they alone would start a session in place of one that the browser held back. */
  divert(state: State, reply: FastifyReply): void
  clear(reply: FastifyReply): void
  /** Sets the cookie, replaces it and clears it, which leaves nothing in the browser. */
  cycle(reply: FastifyReply): void
}

export function createFlashCookie(settings: Settings, cookies: Cookies): FlashCookie {
  const { name, carrier } = settings.flashCookie
  const sameSite = settings.cookie.attributes.sameSite?.toLowerCase()
  const sealed: Settings = { ...settings, store: undefined, carrier }

  function mayHaveHeldBack(request: FastifyRequest): boolean {
    if (sameSite === 'none' || (sameSite === 'lax' && /^(?:GET|HEAD)$/.test(request.method))) return false
    return isCrossSite(request) && cookies.read(request, settings.cookie.name).length === 0
  }

  return {
    receive(request, getState) {
      const values = cookies.read(request, name)
      if (values.length === 0) return
      const state = getState(request)
      for (const value of values) state.visit.adoptFlashes(carrier.open(value)?.record?.fields ?? {})
      state.hasFlashCookie = true
    },
    divert({ visit, hasFlashCookie }, reply) {
      // The two cookies are held back together, so a request that brought this one has no session to lose.
      if (hasFlashCookie || !visit.hasOnlyNewFlashes() || !mayHaveHeldBack(reply.request)) return
      const cookie = visit.moveFlashes(sealed)
      if (cookie) cookies.write(reply, name, cookie)
    },
    clear: (reply) => cookies.write(reply, name, CLEARED),
    cycle(reply) {
      for (const value of ['1', '2']) cookies.write(reply, name, { value, endsAt: undefined })
      cookies.write(reply, name, CLEARED)
    },
  }
}

/** Browsers send `Sec-Fetch-Site` only over HTTPS and to localhost. A wrong yes loses nothing. */
function isCrossSite({ headers, host }: FastifyRequest): boolean {
  const site = headers['sec-fetch-site']
  if (site !== undefined) return site === 'cross-site'
  const source = headers.origin ?? headers.referer
  return source !== undefined && source.split('/')[2] !== host
}
