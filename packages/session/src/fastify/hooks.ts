import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { type Opened, openFirst } from '../cookie/carrier.ts'
import { UnavailableError } from '../errors.ts'
import { isPromise, type MaybePromise } from '../maybe-promise.ts'
import { type Session, sessionOf } from '../session/session.ts'
import { Visit } from '../session/visit.ts'
import type { Settings } from '../settings.ts'
import { needsCookieChanges, setDefaultCaching } from './caching.ts'
import type { Cookies } from './cookies.ts'
import { createFlashCookie } from './cross-site.ts'
import { hold, withdraw } from './hold.ts'
import { offerFlash } from './locals.ts'
import { isInFragment, isPrefetch, judgeResponse } from './shown.ts'
import type { State } from './state.ts'

const slot = Symbol('session')
type Holder = FastifyRequest & { [slot]: State | null }
type Done = (error?: Error) => void

const OPTED_OUT = 'its route has config: { session: false }.'
const NOT_READ = 'it has not been read yet. Register the session plugin before the hooks that use it.'

/** Reads the session before a request and saves it before the response. Neither hook waits unless a store does. */
export function bindToRequests(app: FastifyInstance, settings: Settings, cookies: Cookies): void {
  const { name } = settings.cookie
  const flashCookie = createFlashCookie(settings, cookies)
  const isOptedOut = (request: FastifyRequest) => request.routeOptions.config?.session === false

  /** Empty rather than absent, so that shared hooks, layouts and error pages need no special case. */
  function refusing(refusal: () => Error): State {
    const visit = new Visit(settings)
    const refuse = () => {
      throw refusal()
    }
    visit.beforeChange = refuse
    return { visit }
  }

  function unread(request: FastifyRequest): State {
    if (isOptedOut(request)) return refusing(() => new UnavailableError(OPTED_OUT))
    if (cookies.read(request, name).length > 0) return refusing(() => new UnavailableError(NOT_READ))
    return { visit: new Visit(settings) }
  }

  function getState(given: FastifyRequest): State {
    const request = given as Holder
    request[slot] ??= unread(request)
    return request[slot]
  }

  function use(request: FastifyRequest): State {
    const state = getState(request)
    state.session ??= sessionOf(state.visit)
    return state
  }

  /** A prefetched page may be shown much later or never, so it gets none of the messages that wait. */
  function takeForTemplate(reply: FastifyReply, type?: string): unknown {
    const { visit } = use(reply.request)
    if (!visit.hasFlashes()) return type === undefined ? {} : []
    const skipsWaiting = isPrefetch(reply.request)
    return visit.takeFlashes(type, { isForTemplate: true, isInFragment: isInFragment(reply), skipsWaiting })
  }

  function accept(reply: FastifyReply, opened: Opened | undefined, done: Done): void {
    const request = reply.request as Holder
    const visit = new Visit(settings, opened)
    const askViews = () => isInFragment(reply)
    visit.isInFragment = askViews
    request[slot] = { visit }
    flashCookie.receive(request, getState)
    done()
  }

  function reject(request: Holder, error: Error, done: Done): void {
    request[slot] = refusing(() => error)
    done(error)
  }

  function conclude(state: State, reply: FastifyReply, payload: unknown, done: Done): void {
    const { visit } = state
    if (visit.cookie) cookies.write(reply, name, visit.cookie)
    visit.cookie = undefined
    if (state.hasFlashCookie && !visit.failure) flashCookie.clear(reply)
    state.hasFlashCookie = false

    // An error page for this very failure comes through here too, and has to get out.
    const failure = state.hasReported ? undefined : visit.failure
    if (failure === undefined) {
      if (settings.cacheControl && !(state.session && isOptedOut(reply.request))) {
        setDefaultCaching(state, reply, payload)
        if (needsCookieChanges(state, reply)) flashCookie.cycle(reply)
      }
      const warn = () => warnIfLost(visit, reply)
      visit.beforeChange ??= warn
      done()
      return
    }
    state.hasReported = true
    // By the next turn the handler has ended, and cannot send over an async error handler.
    const release = hold(reply, payload)
    withdraw(reply, payload, failure)
    setImmediate(() => {
      release()
      done(failure)
    })
  }

  app.decorateRequest(slot, null)
  app.decorateRequest('session', {
    getter() {
      return use(this).session as Session
    },
  })

  app.addHook('onRequest', (given, reply, done) => {
    const request = given as Holder
    offerFlash(reply, takeForTemplate)
    if (!request.headers.cookie?.includes(name) || isOptedOut(request)) return done()
    const values = cookies.read(request, name)
    if (values.length === 0) {
      flashCookie.receive(request, getState)
      return done()
    }

    let opening: MaybePromise<Opened | undefined>
    try {
      opening = openFirst(settings.carrier, values)
    } catch (error) {
      return reject(request, error as Error, done)
    }
    if (!isPromise(opening)) return accept(reply, opening, done)
    opening.then(
      (opened) => accept(reply, opened, done),
      (error) => reject(request, error, done),
    )
  })

  app.addHook('onError', (request, _reply, error, done) => {
    const state = (request as Holder)[slot]
    if (state?.visit.failure === error) state.hasReported = true
    state?.visit.unsettledFlashes?.noteError()
    done()
  })

  app.addHook('onSend', (request, reply, payload, done) => {
    const state = (request as Holder)[slot]
    if (!state) return done()
    state.visit.unsettledFlashes?.settle(judgeResponse(reply, payload))
    flashCookie.divert(state, reply)
    const saving = state.visit.flush()
    if (!isPromise(saving)) return conclude(state, reply, payload, done)

    const release = hold(reply, payload)
    saving
      .then(() => {
        release()
        if (!state.visit.failure) warnIfLost(state.visit, reply)
        conclude(state, reply, payload, done)
      })
      // Sending can throw, as for an invalid header. Without the wait, Fastify would have caught that.
      .catch(done)
  })
}

function warnIfLost(visit: Visit, reply: FastifyReply): void {
  setImmediate(() => {
    if (!visit.isUnsaved()) return
    reply.log.warn('The session changed after the response was sent. Change it earlier, or call session.save().')
  })
}
