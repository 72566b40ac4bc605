// The ways in which a visitor can differ from nobody. These tests stay in memory with a page, so none may refer to its render.
import type { TLSSocket } from 'node:tls'
import { findExpressLocals, findGuardValues } from '@pagewright/core'
import type { FastifyReply } from 'fastify'
import { isNonce, type NonceReader } from '../response/nonces.ts'

export type Differs = (reply: FastifyReply) => boolean

export interface Difference {
  /** What `Cache-Status` says. */
  readonly reason: string
  readonly differs: Differs
}

type Bag = Record<string, unknown>

export const always: Differs = () => true

export const ofRequest =
  (differs: (request: object) => boolean): Differs =>
  (reply) =>
    differs(reply.request)

export const hasHeader =
  (name: string): Differs =>
  (reply) =>
    reply.request.headers[name] !== undefined

export const hasCookie =
  (name: string): Differs =>
  ({ request }) =>
    request.headers.cookie !== undefined && (request as { cookies?: Bag | null }).cookies?.[name] !== undefined

export const hasExpressLocals: Differs = ({ raw }) =>
  Object.values(findExpressLocals(raw) ?? {}).some((value) => value !== undefined && value !== null)

export const hasRawProperty =
  (name: string): Differs =>
  ({ request }) =>
    ((request.raw as unknown as Bag)[name] ?? undefined) !== undefined

export const hasCertificate: Differs = ({ request }) =>
  Object.keys((request.socket as Partial<TLSSocket>).getPeerCertificate?.() ?? {}).length > 0

export const lacksNonce =
  (read: NonceReader): Differs =>
  (reply) =>
    !isNonce(read(reply))

export const hasNonce: Differs = (reply) => Boolean((reply as { cspNonce?: unknown }).cspNonce)

/** What nobody had, in a form that keeps no object alive. */
export class Sample {
  readonly #primitive: unknown
  readonly #object: WeakRef<object> | undefined
  readonly #json: string | undefined
  readonly #isFunction: boolean

  constructor(value: unknown) {
    const isObject = typeof value === 'object' && value !== null
    this.#isFunction = typeof value === 'function'
    this.#primitive = isObject || this.#isFunction ? undefined : value
    this.#object = isObject ? new WeakRef(value) : undefined
    this.#json = isObject ? toJson(value) : undefined
  }

  get size(): number {
    return 2 * (this.#json ?? String(this.#primitive)).length
  }

  /** Hooks make their functions anew for each request. What one of them reads of the request is noticed when it runs. */
  matches(value: unknown): boolean {
    if (this.#isFunction) return typeof value === 'function'
    if (this.#object === undefined) return Object.is(value ?? undefined, this.#primitive ?? undefined)
    if (typeof value !== 'object' || value === null) return false
    return value === this.#object.deref() || (this.#json !== undefined && toJson(value) === this.#json)
  }
}

/** Gives `undefined` for what cannot be compared by its content. */
function toJson(value: object): string | undefined {
  try {
    return JSON.stringify(value, (_key, each) => {
      if (typeof each?.then === 'function') throw new TypeError('A promise has no content yet.')
      return each instanceof Map || each instanceof Set ? [...each] : typeof each === 'bigint' ? `${each}n` : each
    })
  } catch {
    return undefined
  }
}

export const hasOtherProperty =
  (name: string, sample: Sample): Differs =>
  ({ request }) =>
    !sample.matches((request as unknown as Bag)[name])

export const hasOtherParameter =
  (name: string, sample: Sample): Differs =>
  ({ request }) =>
    !sample.matches((request.query as Bag | undefined)?.[name])

export const hasOtherQuery =
  (sample: Sample): Differs =>
  ({ request }) =>
    !sample.matches(request.query)

/** A template gets all the locals, so all of them count. `null` stands for a nonce, which may have any value. */
export function hasOtherLocals(samples: ReadonlyMap<string, Sample | null>): Differs {
  return (reply) => hasOtherValues((reply as { locals?: Bag | null }).locals, samples)
}

export function hasOtherGuardValues(samples: ReadonlyMap<string, Sample>): Differs {
  return ({ request }) => hasOtherValues(findGuardValues(request), samples)
}

function hasOtherValues(values: Bag | null | undefined, samples: ReadonlyMap<string, Sample | null>): boolean {
  let found = 0
  for (const name in values) {
    const sample = samples.get(name)
    const value = values[name]
    if (sample === undefined ? value !== undefined : sample !== null && !sample.matches(value)) return true
    if (sample !== undefined) found++
  }
  return found !== samples.size
}
