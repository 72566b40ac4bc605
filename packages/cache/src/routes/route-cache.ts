import { type CachedAnswer, type CachedRoute, findNobody, type MaybePromise, type PageFacts } from '@pagewright/core'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { asNobodyRender, NobodyRender, type Target } from '../nobody/render.ts'
import type { Policy } from '../options.ts'
import { type StoredResponse, sendStored } from '../response/send.ts'
import type { Render, Store } from '../store/store.ts'
import { findTarget, type KeyedRoute, toKey } from './target.ts'
import { differFromAll, type Page, toPage } from './to-page.ts'

// The values of `Cache-Status`, as RFC 9211 has them.
const HIT = 'Pagewright; hit'
const STALE = 'Pagewright; hit; detail=stale'
const STORED = 'Pagewright; fwd=miss; stored'
const explain = (forward: string, reason: string) =>
  `Pagewright; fwd=${forward}; detail="${reason.slice(0, 60).replace(/[^\w .$-]/g, '?')}"`

export const OFF = explain('bypass', 'development')

export interface RouteFacts extends PageFacts {
  readonly id: string
  readonly compresses: boolean
}

/** The cache of one page or route. A hit is synchronous. */
export class RouteCache implements CachedRoute, KeyedRoute {
  readonly id: string
  readonly declares: KeyedRoute['declares']
  readonly #compresses: boolean
  readonly #policy: Policy
  readonly #store: Store

  constructor(store: Store, policy: Policy, facts: RouteFacts) {
    this.id = facts.id
    this.declares = facts.declares
    this.#compresses = facts.compresses
    this.#policy = policy
    this.#store = store
  }

  lookUp(given: object): MaybePromise<CachedAnswer | undefined> {
    const reply = given as FastifyReply
    const { request } = reply
    const { method } = request
    if (method !== 'GET' && method !== 'HEAD') return undefined
    const nobody = findNobody(request.raw)
    if (nobody) return void asNobodyRender(nobody)?.start(this, reply, this.declares !== undefined)

    const target = findTarget(request, this)
    const key = toKey(target, this)
    if (key === undefined) return bypass(reply, 'long URL')
    const now = Date.now()
    const entry = this.#store.get<Page>(key, now)
    if (entry === undefined) return this.#miss(reply, key, target)
    if (now < entry.freshUntil) return offer(reply, entry.value, HIT)

    const answer = offer(reply, entry.value, STALE)
    if (answer) this.#store.renew(entry, this.#prepareRender(request.server, target), logRenewal(request.server))
    return answer
  }

  beforeRender(request: object, context: object): void {
    asNobodyRender(findNobody((request as FastifyRequest).raw))?.fill.addTags(this.#policy.listTags(context))
  }

  async #miss(reply: FastifyReply, key: string, target: Target): Promise<CachedAnswer | undefined> {
    const { value: page } = await this.#store.wait(key, this.#prepareRender(reply.server, target))
    return offer(reply, page, page.refusal === undefined ? STORED : explain('miss', page.refusal))
  }

  #prepareRender(app: FastifyInstance, target: Target): Render<Page> {
    const rules = { lifetime: this.#policy, maxBytes: this.#store.maxEntrySize, compresses: this.#compresses }
    return async (fill) => {
      const nobody = new NobodyRender(target, fill, rules.maxBytes)
      return toPage(await nobody.run(app), nobody, rules)
    }
  }
}

function logRenewal({ log }: FastifyInstance): (err: unknown) => void {
  return (err) => log.error({ err }, 'A stale page could not be renewed.')
}

function bypass(reply: FastifyReply, reason: string): undefined {
  reply.header('cache-status', explain('bypass', reason))
  return undefined
}

function offer(reply: FastifyReply, page: Page, status: string): CachedAnswer | undefined {
  for (const { reason, differs } of page.differences) if (differs(reply)) return bypass(reply, reason)
  return new Offer(reply, page, status)
}

class Offer implements CachedAnswer {
  readonly #reply: FastifyReply
  readonly #page: Page
  readonly #status: string

  constructor(reply: FastifyReply, page: Page, status: string) {
    this.#reply = reply
    this.#page = page
    this.#status = status
  }

  send(): void {
    this.#reply.header('cache-status', this.#status)
    sendStored(this.#reply, this.#page.response as StoredResponse)
  }

  reject(): void {
    this.#page.differences = differFromAll('middleware')
    bypass(this.#reply, 'middleware')
  }
}
