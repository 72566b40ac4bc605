import {
  andThen,
  discardResponse,
  findNobody,
  getNotes,
  isThenable,
  type MaybePromise,
  markAsSent,
} from '@pagewright/core'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { openFirst } from '../cookie/format.ts'
import { UnavailableError } from '../errors.ts'
import type { Arrival } from '../moving/mover.ts'
import { nameLogin } from '../record/id.ts'
import { SessionController } from '../session/controller.ts'
import { createSessionProxy, type Session } from '../session/session.ts'
import type { Settings } from '../settings/settings.ts'
import { asksToBePublic, needsCookieChanges, protectPassword, setDefaultCaching } from './caching.ts'
import { acceptsCookie, type Cookies } from './cookies.ts'
import { createFlashCookie } from './flash-cookie.ts'
import { createOutcomeCheck, isInFragment, isPrefetch } from './flash-outcome.ts'
import { isStreaming, warnIfLost, watchLateChanges } from './late-changes.ts'
import { addFlashLocal } from './locals.ts'
import type { OldSessions } from './old-cookie.ts'
import { RecentWrites } from './recent-writes.ts'
import { createCacheGuard } from './shared-caches.ts'
import type { RequestState } from './state.ts'

const STATE = Symbol('session')
type Holder = FastifyRequest & { [STATE]: RequestState | null }
type Done = (error?: Error) => void

const OPTED_OUT = 'its route has config: { session: false }.'
const NOT_READ = 'it has not been read yet. Register the session plugin before the hooks that use it.'

/**
 * Adds the hooks that load the session before a request and save it before the response. They are synchronous unless
 * the store is async.
 */
export function addSessionHooks(app: FastifyInstance, settings: Settings, cookies: Cookies, old?: OldSessions): void {
  const { name } = settings.cookie
  const flashCookie = createFlashCookie(settings, cookies)
  const guardCaching = createCacheGuard(settings.cacheControl)
  const recentWrites = settings.store ? undefined : new RecentWrites()
  const isOptedOut = (request: FastifyRequest) => request.routeOptions.config?.session === false

  /** Creates an empty session that throws on any change. Shared hooks, layouts and error pages can still read it. */
  function createReadOnlyState(createError: () => Error): RequestState {
    const controller = new SessionController(settings)
    const throwError = () => {
      throw createError()
    }
    controller.beforeChange = throwError
    return { controller }
  }

  function createUnloadedState(request: FastifyRequest): RequestState {
    if (isOptedOut(request)) return createReadOnlyState(() => new UnavailableError(OPTED_OUT))
    if (!findNobody(request.raw) && (cookies.read(request, name).length > 0 || old?.hasCookie(request)))
      return createReadOnlyState(() => new UnavailableError(NOT_READ))
    const controller = new SessionController(settings)
    getNotes(request.raw).session = controller
    return { controller }
  }

  function getState(given: FastifyRequest): RequestState {
    const request = given as Holder
    request[STATE] ??= createUnloadedState(request)
    return request[STATE]
  }

  function useSession(request: FastifyRequest): RequestState {
    const state = getState(request)
    state.session ??= createSessionProxy(state.controller)
    return state
  }

  // For a page that the cache has stored: whether this visitor would see something else in it.
  function hasSession(request: object): boolean {
    const controller = (request as Holder)[STATE]?.controller
    // A session that only carried a flash message stays stored, and empty.
    return controller?.isEmpty === false && (controller.keys().length > 0 || controller.hasFlashes())
  }
  const hasFlashes = (request: object) => (request as Holder)[STATE]?.controller.hasFlashes() === true

  /**
   * Implements `flash()` in templates. A prefetched page may never be shown, so it gets no messages from earlier
   * requests.
   */
  function takeForTemplate(reply: FastifyReply, type?: string): unknown {
    findNobody(reply.request.raw)?.dependOn('flash', hasFlashes)
    const { controller } = useSession(reply.request)
    // Once a stream has started, it is too late to note that a message has been shown. It waits for the next page.
    if (!controller.hasFlashes() || (isStreaming(reply) && reply.raw.headersSent)) return type === undefined ? {} : []
    const skipsEarlier = isPrefetch(reply.request)
    function undoReads(): void {
      controller.unsettledFlashes?.undoTemplateReads()
    }
    getNotes(reply.request.raw).onRenderDiscarded = undoReads
    return controller.takeFlashes(type, { isForTemplate: true, isInFragment: isInFragment(reply), skipsEarlier })
  }

  function onLoaded(reply: FastifyReply, opened: Arrival | undefined, cookie: string | undefined, done: Done): void {
    const request = reply.request as Holder
    const hasDeadCookie = cookie !== undefined && !opened?.record && opened?.supersededKey === undefined
    // A logout would have removed the cookie.
    const lapsed = hasDeadCookie && settings.cookieFormat.readId(cookie)
    const controller = new SessionController(settings, lapsed ? { lapsedLogin: nameLogin(lapsed) } : opened)
    const checkFragment = () => isInFragment(reply)
    controller.isInFragment = checkFragment
    // Only the answer to a GET is shared, so a form that comes back with errors still shows its messages.
    const checkPublic = () => (request.method === 'GET' || request.method === 'HEAD') && asksToBePublic(reply)
    controller.isForPublicPage = checkPublic
    getNotes(request.raw).session = controller
    const { isOldCookieSpent, endOld } = opened ?? {}
    request[STATE] = { controller, arrivedAt: recentWrites?.count, hasDeadCookie, isOldCookieSpent, endOld }
    // Guard from the start, because a hijacked response passes no `onSend` hook.
    if (opened?.record) guardCaching(request[STATE], reply)
    flashCookie.receive(request, getState)
    done()
  }

  function onLoadFailed(request: Holder, error: Error, done: Done): void {
    request[STATE] = createReadOnlyState(() => error)
    done(error)
  }

  function finishResponse(state: RequestState, reply: FastifyReply, payload: unknown, done: Done): void {
    const { controller } = state
    if (recentWrites?.admit(controller, state.arrivedAt ?? 0) === false) {
      controller.cookie = undefined
      state.isOldCookieSpent = false
    }
    if (state.isOldCookieSpent && !controller.writeError) old?.clearCookie(state, reply)
    state.isOldCookieSpent = false
    if (controller.cookie) cookies.write(state, reply, name, controller.cookie)
    controller.cookie = undefined
    if (state.hasFlashCookie && !controller.writeError) flashCookie.clear(state, reply)
    state.hasFlashCookie = false

    // The error response for a failed save also passes through this hook, and must not fail again.
    const writeError = state.hasReportedError ? undefined : controller.writeError
    if (writeError === undefined) {
      if (settings.cacheControl && !(state.session && isOptedOut(reply.request))) {
        setDefaultCaching(state, reply, payload)
        if (needsCookieChanges(state, reply, payload)) flashCookie.cycle(state, reply)
      }
      watchLateChanges(controller, reply)
      done()
      return
    }
    state.hasReportedError = true
    // Wait until the handler has returned. Otherwise it could send its response while an async error handler is
    // running.
    const release = markAsSent(reply, payload)
    discardResponse(reply, payload, (writeError as { statusCode?: number }).statusCode ?? 500)
    setImmediate(() => {
      release()
      done(writeError)
    })
  }

  app.decorateRequest(STATE, null)
  app.decorateRequest('session', {
    getter() {
      findNobody(this.raw)?.dependOn('session', hasSession)
      return useSession(this).session as Session
    },
  })

  app.addHook('onRequest', (given, reply, done) => {
    const request = given as Holder
    addFlashLocal(reply, takeForTemplate)
    // The cache would count a look at the header as the page's own.
    if (findNobody(request.raw)) return done()
    const hasOldCookie = old?.hasCookie(request)
    if (!(hasOldCookie || request.headers.cookie?.includes(name)) || isOptedOut(request)) return done()
    const values = cookies.read(request, name)
    const hasOwnCookie = values.length > 0
    if (!hasOwnCookie && !hasOldCookie) {
      flashCookie.receive(request, getState)
      return done()
    }

    let opening: MaybePromise<Arrival | undefined>
    try {
      opening = hasOwnCookie ? openFirst(settings.cookieFormat, values) : undefined
      if (old) opening = andThen(opening, (own) => old.open(request, own))
    } catch (error) {
      return onLoadFailed(request, error as Error, done)
    }
    if (!isThenable(opening)) return onLoaded(reply, opening, values[0], done)
    opening.then(
      (opened) => onLoaded(reply, opened, values[0], done),
      (error) => onLoadFailed(request, error, done),
    )
  })

  app.addHook('onError', (request, _reply, error, done) => {
    const state = (request as Holder)[STATE]
    if (state?.controller.writeError === error) state.hasReportedError = true
    state?.controller.unsettledFlashes?.noteError()
    done()
  })

  app.addHook('onSend', (request, reply, payload, done) => {
    if (settings.cacheControl) protectPassword(reply)
    // A stream may yet read or change the session, when it is too late for headers.
    const state = isStreaming(reply) ? useSession(request) : (request as Holder)[STATE]
    if (!state) return done()
    state.hasPassedOnSend = true
    if (!state.isGuarded && !isOptedOut(request)) guardCaching(state, reply)
    state.controller.unsettledFlashes?.settle(createOutcomeCheck(reply, payload))
    flashCookie.divert(state, reply)
    state.controller.followSettings(() => acceptsCookie(request) && !asksToBePublic(reply, payload))
    if (state.endOld) state.isOldCookieSpent = state.controller.endSharedLogin(state.endOld)
    const saving = state.controller.flush()
    if (!isThenable(saving)) return finishResponse(state, reply, payload, done)

    const release = markAsSent(reply, payload)
    saving
      .then(() => {
        release()
        if (!state.controller.writeError) warnIfLost(state.controller, reply)
        finishResponse(state, reply, payload, done)
      })
      // `done()` goes on to send the response, which can throw, for example on an invalid header. Fastify cannot catch
      // that inside our promise.
      .catch(done)
  })
}
