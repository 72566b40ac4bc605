// What a render for nobody has looked at, and so which visitors need a render of their own. A read that goes unnoticed
// here cannot leak anything: it found nothing of any visitor.
import type { IncomingMessage } from 'node:http'
import { findGuardValues, isObject } from '@pagewright/core'
import type { FastifyReply, FastifyRequest } from 'fastify'
import {
  always,
  type Difference,
  type Differs,
  hasCertificate,
  hasCookie,
  hasExpressLocals,
  hasHeader,
  hasNonce,
  hasOtherGuardValues,
  hasOtherLocals,
  hasOtherParameter,
  hasOtherProperty,
  hasOtherQuery,
  hasRawProperty,
  Sample,
} from './differences.ts'
import { watchObject, watchProperties } from './watch.ts'

/**
 * Guards and loggers read these of every request, and run again on every hit. So they count only if the render itself
 * reads them, or if a hook leaves something of them in `reply.locals` or on the request.
 */
const ORDINARY_HEADER =
  /^(?:accept(?:-.+)?|sec-.+|user-agent|referer|origin|connection|upgrade.*|cache-control|pragma|if-.+|content-.+|transfer-encoding|(?:x-)?forwarded.*|via|x-real-ip|cf-.+|(?:x-)?(?:request|correlation)-id|trace.+|baggage|hx-.+)$/
/** Express's middleware does not run for nobody. This is where it leaves a visitor. */
const FROM_EXPRESS = { user: 'user', auth: 'user', session: 'cookie', cookies: 'cookie', signedCookies: 'cookie' }

const DIFFERENCE_BYTES = 256

type WithCookies = { cookies?: object | null }

export class Dependencies {
  /** `guards` lasts until the cache is asked, and `render` until the response is sent. */
  phase: 'guards' | 'render' | 'muted' = 'guards'
  size = 0
  readonly #differences = new Map<string, Difference>()
  readonly #propertiesRead = new Set<string>()
  #properties: ReadonlyMap<string, unknown> = new Map()
  #cookieHeaderReads = 0
  #watchesCookies = false

  add(reason: string, differs: Differs, id = ''): void {
    if (this.phase !== 'muted') this.#add(reason, differs, id)
  }

  #add(reason: string, differs: Differs, id = ''): void {
    if (this.#differences.has(reason + id)) return
    this.#differences.set(reason + id, { reason, differs })
    this.size += DIFFERENCE_BYTES + 4 * (reason + id).length
  }

  #sample(value: unknown): Sample {
    const sample = new Sample(value)
    this.size += DIFFERENCE_BYTES + sample.size
    return sample
  }

  onAddressRead(): void {
    if (this.phase === 'render') this.add('client address', always)
  }

  onCertificateRead(): void {
    this.add('client certificate', hasCertificate)
  }

  watchHeaders(headers: Record<string, string>, requestIdHeader: unknown): Record<string, string> {
    return watchObject(headers, {
      onName: (name) => {
        if (this.phase === 'muted' || name in headers) return
        if (this.phase === 'guards' && (ORDINARY_HEADER.test(name) || name === requestIdHeader)) return
        if (name === 'cookie') this.#cookieHeaderReads++
        else this.add(`header ${name}`, hasHeader(name))
      },
      onAll: () => this.phase === 'render' && this.add('headers', always),
    })
  }

  watchExpress(raw: IncomingMessage): void {
    this.#add('res.locals', hasExpressLocals)
    for (const [name, source] of Object.entries(FROM_EXPRESS)) {
      let value: unknown
      Object.defineProperty(raw, name, {
        get: () => {
          this.add(source, source === 'cookie' ? hasHeader('cookie') : hasRawProperty(name), name)
          return value
        },
        set: (given) => (value = given),
      })
    }
  }

  /** `@fastify/cookie` reads the header of every request, which does not count. What is read of its result does. */
  watchCookies(request: FastifyRequest): void {
    if (this.#watchesCookies || !request.server.hasRequestDecorator('cookies')) return
    this.#watchesCookies = true
    let watched: unknown
    const set = (cookies: unknown) => {
      if (isObject(cookies) && !isObject(watched) && this.#cookieHeaderReads > 0) this.#cookieHeaderReads--
      watched = isObject(cookies)
        ? watchObject(cookies, {
            onName: (name) => this.add(`cookie ${name}`, hasCookie(name)),
            onAll: () => this.add('cookie', hasHeader('cookie')),
          })
        : cookies
    }
    // The hook that parses them may run before ours or after it.
    set((request as WithCookies).cookies)
    Object.defineProperty(request, 'cookies', { get: () => watched, set, configurable: true, enumerable: true })
  }

  watchRequest(request: FastifyRequest): void {
    this.watchCookies(request)
    this.#properties = watchProperties(request, (name) => this.phase !== 'muted' && this.#propertiesRead.add(name))
  }

  /** A visitor is compared with nobody as both are at this point: after the guards, and before the render. */
  startRender(reply: FastifyReply, hasQuerySchema: boolean, nonces: ReadonlyMap<string, unknown>): void {
    const { request } = reply
    this.watchRequest(request)
    this.#watchQuery(request, hasQuerySchema)
    // Behind a proxy, Fastify's getters look at the client address, which would count as the render's own look.
    Object.defineProperties(request, { host: { value: request.host }, protocol: { value: request.protocol } })
    if (reply.server.hasReplyDecorator('cspNonce') && !hasNonce(reply)) this.#add('nonce', hasNonce, 'unexpected')
    if ('locals' in reply) {
      const isNonce = (name: string, value: unknown) => name === 'cspNonce' || nonces.has(value as string)
      const samples = Object.entries(reply.locals ?? {})
        .filter(([, value]) => value !== undefined)
        .map(([name, value]) => [name, isNonce(name, value) ? null : this.#sample(value)] as const)
      this.#add('reply.locals', hasOtherLocals(new Map(samples)))
    }
    const values = Object.entries(findGuardValues(request) ?? {}).filter(([, value]) => value !== undefined)
    this.#add('guard values', hasOtherGuardValues(new Map(values.map(([name, value]) => [name, this.#sample(value)]))))
    this.phase = 'render'
  }

  /** A schema is given a copy of the whole query, and takes only what it declares. */
  #watchQuery(request: FastifyRequest, hasSchema: boolean): void {
    const { query } = request
    if (!isObject(query)) return
    const given = { ...query }
    request.query = watchObject(query, {
      onName: (name) => this.add(`query ${name}`, hasOtherParameter(name, this.#sample(given[name]))),
      onAll: () => hasSchema || this.add('query', hasOtherQuery(this.#sample(given))),
    })
  }

  /** Stops watching. The `onSend` hooks run for each visitor too, so what they read does not count. */
  endRender(): void {
    this.phase = 'muted'
    if (this.#cookieHeaderReads > 0) this.#add('cookie', hasHeader('cookie'))
    for (const name of this.#propertiesRead) {
      // The session of another plugin, which has a new id for each request without a cookie.
      if (name === 'session') this.#add('cookie', hasHeader('cookie'))
      else this.#add(`request.${name}`, hasOtherProperty(name, this.#sample(this.#properties.get(name))))
    }
  }

  list(): Difference[] {
    return [...this.#differences.values()]
  }
}
