// Keeps a session's data and its cookie out of shared caches, whatever headers the app has set.
import {
  addVary,
  forbidSharing,
  forbidStoring,
  type HeaderValues,
  isPlainlyPrivate,
  isPublic,
  reviseHeaders,
} from '@pagewright/core'
import type { FastifyReply } from 'fastify'
import { UnavailableError } from '../errors.ts'
import { isPrivateDocument } from './caching.ts'
import { isStreaming } from './late-changes.ts'
import type { RequestState } from './state.ts'

const MADE_PRIVATE =
  'asked for a public response, but it read the session or is streamed to a visitor who has one. Such responses ' +
  'are sent as private. To share them, leave the session unread, or give the route config: { session: false }.'
const HIDDEN =
  'read the session after the headers of a public response had been sent, so the session looked empty. ' +
  'Read it before the response starts.'

/** Returns a function that guards one response. `setsDefaults` is the option `cacheControl`. */
export function createCacheGuard(setsDefaults: boolean): (state: RequestState, reply: FastifyReply) => void {
  const warnings = new Set<string>()

  function warnOnce({ request, log }: FastifyReply, problem: string): void {
    const warning = `The route ${request.routeOptions.url ?? 'for unknown URLs'} ${problem}`
    if (!warnings.has(warning)) log.warn(warning)
    warnings.add(warning)
  }

  function revise(state: RequestState, reply: FastifyReply, headers: HeaderValues): HeaderValues | undefined {
    if (isPlainlyPrivate(headers)) return undefined
    const { controller, cookieLines } = state
    const isUnfinished = headers['content-length'] === undefined
    const mayReadLater = isStreaming(reply) || (isUnfinished && !state.hasPassedOnSend)
    const isPersonal = controller.exposure.wasShown || (mayReadLater && controller.hasRecord)

    if (!isPublic(headers)) {
      const mayChange = setsDefaults || headers['cache-control'] !== undefined
      return cookieLines || (isPersonal && mayChange) ? forbidSharing(headers) : undefined
    }
    if (isPersonal) {
      warnOnce(reply, MADE_PRIVATE)
      if (setsDefaults && isPrivateDocument(state, reply, headers['content-type'])) return forbidStoring(headers)
      return { ...forbidSharing(headers), ...varyByCookie(headers) }
    }
    if (cookieLines?.some(({ isRenewal }) => !isRenewal)) return forbidSharing(headers)

    if (isUnfinished && controller.hasRecord) hideUntilEnd(state, reply)
    // What was made for a visitor without a session must not be served to one who has a session.
    const vary = controller.exposure.wasRead || mayReadLater ? varyByCookie(headers) : undefined
    return cookieLines ? { ...vary, ...dropCookies(headers, cookieLines) } : vary
  }

  /** For a stream of the app's own, which is public because it had not read the session when its headers left. */
  function hideUntilEnd({ controller }: RequestState, reply: FastifyReply): void {
    const refuseChange = () => {
      throw new UnavailableError('it was read too late, during a public response, and so it looked empty.')
    }
    function mustHide(): boolean {
      if (reply.raw.writableEnded || reply.raw.destroyed) return false
      warnOnce(reply, HIDDEN)
      controller.beforeChange = refuseChange
      return true
    }
    controller.exposure.mustHide = mustHide
  }

  return (state, reply) => {
    if (state.isGuarded) return
    state.isGuarded = true
    reviseHeaders(reply, (headers) => revise(state, reply, headers))
  }
}

function varyByCookie(headers: HeaderValues): HeaderValues {
  const changes: HeaderValues = {}
  addVary({ getHeader: (name) => headers[name], header: (name, value) => (changes[name] = value) }, 'Cookie')
  return changes
}

/** A cookie that is only a renewal can be left out, since a later response will send it. */
function dropCookies(headers: HeaderValues, ours: readonly { line: string }[]): HeaderValues {
  const lines = [headers['set-cookie'] ?? []].flat().map(String)
  const others = lines.filter((each) => !ours.some(({ line }) => line === each))
  return { 'set-cookie': others.length > 0 ? others : undefined }
}
