import { findNobody, findRawRequest, type MaybePromise, type PartialToCache } from '@pagewright/core'
import type { FastifyBaseLogger } from 'fastify'
import { PolicyError } from '../errors.ts'
import { asNobodyRender } from '../nobody/render.ts'
import { parsePolicy } from '../options.ts'
import type { Fill } from '../store/fill.ts'
import type { Entry } from '../store/memory.ts'
import type { Render, Store } from '../store/store.ts'
import { createPartialKey } from './key.ts'
import { load } from './load.ts'

const OPTIONS = ['key', 'maxAge', 'stale', 'tags']

/** The markup, or `undefined` if it was made for one visitor. */
type Shared = string | undefined

/** Implements `cached()`. */
export class Partials {
  readonly #store: Store | undefined
  readonly #log: FastifyBaseLogger
  readonly #warned = new Set<string>()
  /** For the render of a partial: its key, and those of the partials around it. */
  readonly #keys = new WeakMap<Fill, readonly string[]>()

  /** Without a store, the cache is off. */
  constructor(store: Store | undefined, log: FastifyBaseLogger) {
    this.#store = store
    this.#log = log
  }

  get(partial: PartialToCache): MaybePromise<string> {
    const store = this.#store
    const policy = parsePolicy(partial.options, 'cached()', OPTIONS)
    const tags = policy.listTags({})
    const key = createPartialKey(partial)
    if (store === undefined) return this.#render(partial, undefined)

    const raw = findRawRequest(partial.request)
    const outer = (partial.outer as Fill | undefined) ?? asNobodyRender(raw && findNobody(raw))?.fill
    const around = (outer && this.#keys.get(outer)) ?? []
    // It would wait for itself.
    if (around.includes(key)) throw new PolicyError('cached()', `${partial.name} contains itself with the same "key".`)
    let own: Promise<string> | undefined
    const render: Render<Shared> = async (fill) => {
      this.#keys.set(fill, [...around, key])
      fill.addTags(tags)
      // The functions may return what the page has read before an invalidation.
      outer?.addTags(tags)
      if (outer?.isOutdated) fill.mayBeKept = false
      let isPersonal = false
      const html = this.#render(partial, fill, () => {
        isPersonal = true
      })
      // Even the error of a personal render is not for those who wait.
      const text = await html.catch((error) => (isPersonal ? '' : Promise.reject(error)))
      if (isPersonal) own = html
      // A copy, because a string that was joined from slices keeps all their sources in memory.
      const value = isPersonal ? undefined : Buffer.from(text).toString()
      return { value, size: 2 * text.length, outcome: isPersonal ? 'drop' : 'keep', lifetime: policy }
    }
    const use = (entry: Entry<Shared>) => {
      outer?.include(entry)
      return entry.value ?? own ?? this.#render(partial, outer)
    }

    const now = Date.now()
    const entry = store.get<Shared>(key, now)
    if (entry && now < entry.freshUntil) return use(entry)
    // What is about to be stored must not start out stale.
    if (entry === undefined || outer !== undefined) return store.wait(key, render).then(use)
    store.renew(entry, render, (err) => this.#log.error({ err }, 'A stale partial could not be renewed.'))
    return use(entry)
  }

  #render(partial: PartialToCache, fill: Fill | undefined, onPersonal?: () => void): Promise<string> {
    const data = load(partial, (personal) => {
      onPersonal?.()
      if (this.#warned.has(partial.name)) return
      this.#warned.add(partial.name)
      this.#log.warn(
        `The cached partial ${partial.name} is not stored, because a function in its data reads ${personal}. Read that outside the function, and put it in "key".`,
      )
    })
    return data.then((loaded) => partial.render(loaded, fill))
  }
}
