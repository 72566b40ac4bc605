// The option `from`: finds the old plugin's cookie in a request, and removes it from the browser.
import { type MaybePromise, parseDuration } from '@pagewright/core'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import type { CookieAttributes } from '../cookie/attributes.ts'
import type { OpenedCookie } from '../cookie/format.ts'
import { OptionError } from '../errors.ts'
import { quote } from '../input/invalid-value.ts'
import { type Arrival, createSealedMover, isShared, type Mover, StoredMover } from '../moving/mover.ts'
import { createSecureSource } from '../moving/secure-source.ts'
import type { OldCookie } from '../moving/source.ts'
import { createStoredSource } from '../moving/stored-source.ts'
import { CLEARED } from '../session/draft.ts'
import { checkFromOptions, type FromOptions } from '../settings/from-options.ts'
import type { Settings } from '../settings/settings.ts'
import { acceptsCookie, type Cookies } from './cookies.ts'
import type { RequestState } from './state.ts'

export interface OldSessions extends Pick<Mover, 'revokeUser'> {
  hasCookie(request: FastifyRequest): boolean
  /** Returns `own` at once for a request that has nothing to do with an old session. */
  open(request: FastifyRequest, own: OpenedCookie | undefined): MaybePromise<Arrival | undefined>
  /** Call it before our own cookie is written. */
  clearCookie(state: RequestState, reply: FastifyReply): void
}

const MAX_GUESSED_PATHS = 5

export async function createOldSessions(
  app: FastifyInstance,
  from: FromOptions,
  settings: Settings,
  cookies: Cookies,
): Promise<OldSessions> {
  checkFromOptions(from)
  const { store } = settings
  const isSecureSession = from.plugin === '@fastify/secure-session'
  if (!store && (!isSecureSession || from.overlap !== undefined)) {
    const reason = 'or a session that was ended could come back. Pass one, such as redisStore(client).'
    throw new OptionError('store', `is needed for ${isSecureSession ? '"from.overlap"' : from.plugin}, ${reason}`)
  }
  const source = isSecureSession ? await createSecureSource(app, from) : createStoredSource(from, settings.timeout)
  const name = source.cookieName
  const old = readAttributes(from, name)
  const ours = settings.cookie
  const hasOurScope = (path: string) =>
    path === ours.attributes.path && normalizeDomain(old.domain) === normalizeDomain(ours.attributes.domain)
  try {
    cookies.serialize(name, '', old)
  } catch (cause) {
    throw new OptionError('from', `does not describe a valid cookie: ${(cause as Error).message}.`, { cause })
  }
  if (from.overlap !== undefined && (name === ours.name || !hasOurScope(old.path ?? '/'))) {
    const reason =
      'needs both cookies in every request. Give "cookie" the path and domain of the old one, and another name.'
    throw new OptionError('from.overlap', reason)
  }
  const mover: Mover = store
    ? new StoredMover(settings, store, from, Date.now() + readOverlap(from))
    : createSealedMover(settings, from)

  /** Only secure-session has no default path. The browser then chose a folder of the URL that set the cookie. */
  const listPaths = (request: FastifyRequest) =>
    old.path ? [old.path] : isSecureSession ? listFolders(request) : ['/']

  const openKnown = (request: FastifyRequest, known: OldCookie[], own: OpenedCookie | undefined) =>
    known.length > 0 || isShared(own?.record) ? mover.open(request, known, own) : own

  let hasWarned = false
  /** A cookie in an unknown format stays in the browser, so that its session can move once the format is supported. */
  async function openUnusual(request: FastifyRequest, verified: OldCookie[], own: OpenedCookie | undefined) {
    const known: OldCookie[] = []
    for (const cookie of verified) {
      if (!cookie.isUnusual || (await cookie.read()) || (await mover.isMarked?.(cookie))) known.push(cookie)
    }
    if (known.length === verified.length) return openKnown(request, known, own)
    if (!hasWarned) request.log.warn(describeUnknownFormat(from, name))
    hasWarned = true
    return { ...(await openKnown(request, known, own)), isOldCookieSpent: false }
  }

  return {
    revokeUser: mover.revokeUser?.bind(mover),
    hasCookie: (request) => cookies.readOthers(request, name).length > 0,
    open(request, own) {
      const verified = cookies.readOthers(request, name).flatMap((value) => source.verify(value) ?? [])
      return (verified.some(({ isUnusual }) => isUnusual) ? openUnusual : openKnown)(request, verified, own)
    },
    clearCookie(state, reply) {
      // A browser that refuses our cookie might accept this one, and be left with neither.
      if (!acceptsCookie(reply.request)) return
      const cleared = { ...CLEARED, isRenewal: state.controller.cookie?.isRenewal ?? !state.controller.cookie }
      for (const path of listPaths(reply.request)) {
        // Our cookie takes the place of one with its name and scope, and a slow response must not remove ours.
        if (name !== ours.name || !hasOurScope(path)) cookies.write(state, reply, name, cleared, { ...old, path })
      }
    },
  }
}

function describeUnknownFormat({ plugin }: FromOptions, name: string): string {
  return (
    `The cookie ${quote(name)} has a valid signature but an unknown format, so its session did not move. Check that ` +
    `"from" has all the old options, and supports your version of ${plugin}. This is logged once. ` +
    'See docs/reference/sessions.md#sessions-of-another-plugin.'
  )
}

/** The attributes without which a browser would not remove the cookie. */
function readAttributes(from: FromOptions, name: string): CookieAttributes {
  const given = (from as { cookieOptions?: object }).cookieOptions ?? from.cookie ?? {}
  const { path, domain, partitioned } = given as CookieAttributes
  const secure = partitioned || /^__(host|http|secure)-/i.test(name) || 'auto'
  const sameSite = partitioned ? 'none' : undefined
  return { path: path || undefined, domain: domain || undefined, partitioned, secure, sameSite, httpOnly: true }
}

function readOverlap({ overlap }: FromOptions): number {
  const createError = (reason: string) => new OptionError('from.overlap', `${reason}, not ${quote(overlap)}.`)
  return overlap === undefined ? Number.NEGATIVE_INFINITY : parseDuration(overlap, createError)
}

const normalizeDomain = (domain = '') => domain.replace(/^\./, '').toLowerCase()

/** For `/a/b`: `/`, `/a` and `/a/b`. */
function listFolders({ originalUrl }: FastifyRequest): string[] {
  const [path = ''] = /^(?:\/[\w.~%@-]{1,100})*/.exec(originalUrl) ?? []
  const segments = path.split('/', MAX_GUESSED_PATHS)
  return segments.map((_, index) => segments.slice(0, index + 1).join('/') || '/')
}
