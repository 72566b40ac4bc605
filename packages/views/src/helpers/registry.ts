import type { FastifyReply, FastifyRequest } from 'fastify'
import { OptionError, quote } from '../errors.ts'
import type { Frame } from '../render/frame.ts'
import { silence } from '../render/rejections.ts'
import type { ServiceLocator } from '../render/render-options.ts'

/** What the factory of a per-render helper is given. Both are `null` outside a request. */
export interface HelperContext {
  readonly request: FastifyRequest | null
  readonly reply: FastifyReply | null
}

/** A function, an object with methods, `perRender(…)`, or `{ service }` for a service of the container. */
export type Helper = ((...args: never[]) => unknown) | { service: string } | object

/** Adds several helpers. */
export type HelperProvider = (registry: { add(name: string, helper: Helper): void }) => void

/** Helpers by name, a provider, or a list of those in which a later helper replaces an earlier one. */
export type Helpers = HelperSet | readonly HelperSet[]
type HelperSet = Record<string, Helper> | HelperProvider

export class PerRender<T = unknown> {
  readonly create: (context: HelperContext) => T

  constructor(create: PerRender<T>['create']) {
    this.create = create
  }
}

/**
 * A helper with state. `create` runs once in each render that uses it.
 *
 * @example
 * helpers: { nextId: perRender(() => { let n = 0; return () => `field-${++n}` }) }
 */
export function perRender<T>(create: (context: HelperContext) => T): PerRender<T> {
  if (typeof create !== 'function') throw new OptionError('helpers', 'has a perRender() that was given no function.')
  return new PerRender(create)
}

export interface HelperEntry {
  readonly isCustom: boolean
  resolve(frame: Frame): unknown
}

const IDENTIFIER = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u

export class HelperRegistry {
  /** What the providers returned, which for an async one is a promise. */
  readonly provided: unknown[] = []
  readonly #entries = new Map<string, HelperEntry>()
  readonly #services = new Map<string, string>()
  readonly #container: () => ServiceLocator | undefined

  constructor(builtIn: ReadonlyMap<string, HelperEntry['resolve']>, container: () => ServiceLocator | undefined) {
    this.#container = container
    for (const [name, resolve] of builtIn) this.#entries.set(name, { isCustom: false, resolve })
  }

  get(name: string): HelperEntry | undefined {
    return this.#entries.get(name)
  }

  customNames(): string[] {
    return [...this.#entries].filter(([, { isCustom }]) => isCustom).map(([name]) => name)
  }

  addAll(helpers: Helpers): void {
    for (const set of [helpers].flat()) {
      if (typeof set === 'function') this.#addProvider(set)
      else for (const [name, helper] of Object.entries(set)) this.#add(name, helper)
    }
  }

  #addProvider(provider: HelperProvider): void {
    const result: unknown = provider({ add: (name, helper) => this.#add(name, helper) })
    silence(result)
    this.provided.push(result)
  }

  /** Makes sure that the container has every service that a helper names. */
  checkServices(): void {
    const container = this.#container()
    for (const [name, service] of this.#services) {
      if (container === undefined) throw missingContainer(name)
      if (container.has?.(service) === false) {
        throw new OptionError(`helpers.${name}`, `names the service ${quote(service)}, which the container lacks.`)
      }
    }
  }

  #add(name: string, helper: Helper): void {
    const option = `helpers.${name}`
    if (!IDENTIFIER.test(name))
      throw new OptionError(option, 'needs a name that a template can call, such as "myHelper".')
    if (name === 'include') throw new OptionError(option, 'cannot replace include(), which is part of EJS.')
    if (typeof helper !== 'function' && (typeof helper !== 'object' || helper === null)) {
      throw new OptionError(option, 'must be a function or an object. A plain value belongs in "defaultContext".')
    }
    this.#services.delete(name)
    this.#entries.set(name, { isCustom: true, resolve: this.#resolverOf(name, helper) })
  }

  #resolverOf(name: string, helper: Helper): HelperEntry['resolve'] {
    if (helper instanceof PerRender) {
      return ({ render }) => {
        const { request = null, reply = null } = render.http ?? {}
        return render.once(helper, () => helper.create({ request, reply } as HelperContext))
      }
    }
    silence(helper)
    if (helper instanceof Promise) return ({ render }) => render.watch(helper)
    if (!isServiceName(helper)) return () => helper

    this.#services.set(name, helper.service)
    return ({ render }) => {
      const container = render.http?.request.container ?? this.#container()
      if (container === undefined) throw missingContainer(name)
      return render.once(helper, () => container.get(helper.service))
    }
  }
}

function isServiceName(helper: Helper): helper is { service: string } {
  const isPlain = Object.getPrototypeOf(helper) === Object.prototype && Object.keys(helper).length === 1
  return isPlain && 'service' in helper && typeof helper.service === 'string'
}

function missingContainer(name: string): Error {
  return new OptionError(
    `helpers.${name}`,
    'names a service, but there is no container. Give the option "container", or add: ' +
      "await app.register(import('@pagewright/container'), { … })",
  )
}
