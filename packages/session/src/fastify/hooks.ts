import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import type { Opened } from '../cookie/carrier.ts'
import { UnavailableError } from '../errors.ts'
import { isPromise, type MaybePromise } from '../maybe-promise.ts'
import { type Session, sessionOf } from '../session/session.ts'
import { Visit } from '../session/visit.ts'
import type { Settings } from '../settings.ts'
import type { Cookies } from './cookies.ts'
import { hold, withdraw } from './hold.ts'
import { offerFlash } from './locals.ts'

interface State {
  readonly visit: Visit
  session?: Session
  /** Whether the error handler has been given the visit's failure. */
  hasReported?: boolean
}

const slot = Symbol('session')
type Holder = FastifyRequest & { [slot]: State | null }
type Done = (error?: Error) => void

const OPTED_OUT = 'its route has config: { session: false }.'
const NOT_READ = 'it has not been read yet. Register the session plugin before the hooks that use it.'

/** Reads the session before a request and saves it before the response. Neither hook waits unless a store does. */
export function bindToRequests(app: FastifyInstance, settings: Settings, cookies: Cookies): void {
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
    return cookies.read(request) ? refusing(() => new UnavailableError(NOT_READ)) : { visit: new Visit(settings) }
  }

  function accept(request: Holder, opened: Opened | undefined, done: Done): void {
    request[slot] = { visit: new Visit(settings, opened) }
    done()
  }

  function reject(request: Holder, error: Error, done: Done): void {
    request[slot] = refusing(() => error)
    done(error)
  }

  function conclude(state: State, reply: FastifyReply, payload: unknown, done: Done): void {
    const { visit } = state
    if (visit.cookie) cookies.write(reply, visit.cookie)
    visit.cookie = undefined

    // An error page for this very failure comes through here too, and has to get out.
    const failure = state.hasReported ? undefined : visit.failure
    if (failure === undefined) {
      const warn = () => warnIfLost(visit, reply)
      visit.beforeChange ??= warn
      done()
      return
    }
    state.hasReported = true
    withdraw(reply, payload, failure)
    // By the next turn the handler has ended, and cannot send over an async error handler.
    const release = hold(reply)
    setImmediate(() => {
      release()
      done(failure)
    })
  }

  app.decorateRequest(slot, null)
  app.decorateRequest('session', {
    getter() {
      const request = this as Holder
      request[slot] ??= unread(request)
      request[slot].session ??= sessionOf(request[slot].visit)
      return request[slot].session
    },
  })

  app.addHook('onRequest', (given, reply, done) => {
    const request = given as Holder
    offerFlash(reply)
    const cookie = cookies.read(request)
    if (!cookie || isOptedOut(request)) return done()

    let opening: MaybePromise<Opened | undefined>
    try {
      opening = settings.carrier.open(cookie)
    } catch (error) {
      return reject(request, error as Error, done)
    }
    if (!isPromise(opening)) return accept(request, opening, done)
    opening.then(
      (opened) => accept(request, opened, done),
      (error) => reject(request, error, done),
    )
  })

  app.addHook('onError', (request, _reply, error, done) => {
    const state = (request as Holder)[slot]
    if (state?.visit.failure === error) state.hasReported = true
    done()
  })

  app.addHook('onSend', (request, reply, payload, done) => {
    const state = (request as Holder)[slot]
    if (!state) return done()
    const saving = state.visit.flush()
    if (!isPromise(saving)) return conclude(state, reply, payload, done)

    const release = hold(reply)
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
