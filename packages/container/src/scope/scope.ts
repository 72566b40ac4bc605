import { format } from 'node:util'
import { isRunningPromise } from '@pagewright/core'
import { type Definition, REQUEST } from '../definitions/definitions.ts'
import { checkGraph, createLifetimeError } from '../definitions/graph.ts'
import { AsyncError, ClosedError, CycleError, FactoryError, formatChain, MissingError } from '../errors.ts'
import { Disposal, type Report } from './disposal.ts'
import { ServicePromise } from './service-promise.ts'

/**
 * Thrown to interrupt a factory that needs an async service which does not exist yet. That service is then created, and
 * the factory runs again.
 */
class PendingDependency extends Error {
  readonly service: string

  constructor(service: string) {
    super(`The service "${service}" is still to be made.`)
    this.service = service
  }
}

/** What the scopes of one container share. */
interface Shared {
  readonly definitions: ReadonlyMap<string, Definition>
  /** The async singletons that have been created. */
  readonly settled: Map<string, unknown>
  /** The services that are being created right now, outermost first. It is empty whenever no `get()` is running. */
  readonly path: string[]
}

/** The app's root container, or the scope of one request. Each keeps the services that it has created. */
export class Scope {
  readonly #shared: Shared
  readonly #root: Scope
  readonly #request: object | undefined
  readonly #disposal: Disposal
  #services: Map<string, unknown> | undefined
  #isClosed = false

  private constructor(shared: Shared, root?: Scope, request?: object) {
    this.#shared = shared
    this.#root = root ?? this
    this.#request = request
    this.#disposal = new Disposal(root ? root.#disposal : undefined, request)
  }

  static root(definitions: ReadonlyMap<string, Definition>): Scope {
    checkGraph(definitions)
    const root = new Scope({ definitions, settled: new Map(), path: [] })
    for (const [name, definition] of definitions) {
      if (definition.kind === 'value') root.#disposal.add(name, definition.create(root.container), definition)
    }
    return root
  }

  /** The public `Container` that the app, requests and factories get. */
  readonly container = {
    get: (name: string): unknown => this.#get(name),
    has: (name: string): boolean => this.#shared.definitions.has(name),
  }

  forRequest(request: object): Scope {
    return new Scope(this.#shared, this, request)
  }

  /** Runs the async singleton factories in the order they were declared, or earlier if another factory needs them. */
  async settle(): Promise<void> {
    for (const [name, { isAsync, isPerRequest }] of this.#shared.definitions) {
      if (isAsync && !isPerRequest) await this.#settle(name, [])
    }
  }

  /** Returns a promise only if a disposal has to be waited for. */
  close(report: Report): Promise<void> | undefined {
    this.#isClosed = true
    return this.#disposal.run(report)
  }

  #get(name: string): unknown {
    const { definitions, settled, path } = this.#shared
    const definition = definitions.get(name)
    if (definition === undefined && name !== REQUEST) throw new MissingError(name, formatChain([...path, name]))
    if (path.includes(name)) throw new CycleError([...path.slice(path.indexOf(name)), name].join(' -> '))
    if (definition === undefined || definition.isPerRequest) {
      if (this.#request === undefined) throw createLifetimeError([...path, name])
      if (definition === undefined) return this.#request
      if (this.#isClosed) throw new ClosedError(name, 'request')
    } else if (definition.isAsync) {
      if (!settled.has(name)) throw new PendingDependency(name)
      return settled.get(name)
    }

    // A singleton is always created in the root scope, even when a request is the first to ask for it.
    const owner = definition.isPerRequest ? this : this.#root
    const existing = owner.#services?.get(name)
    if (existing !== undefined || owner.#services?.has(name)) return existing

    path.push(name)
    try {
      return definition.kind === 'made' ? owner.#make(name, definition) : definition.create(this.container)
    } finally {
      path.pop()
    }
  }

  #make(name: string, definition: Definition): unknown {
    if (this.#root.#isClosed) throw new ClosedError(name, 'app')
    const service = this.#create(name, definition)
    if (service instanceof Promise && !definition.isPerRequest) {
      service.catch(() => {})
      throw new AsyncError(name, 'is a promise, but its factory is not async. Make it async, so that it runs at boot.')
    }
    const given = isRunningPromise(service) && !this.#disposal.owns(service) ? this.#follow(service) : service
    this.#disposal.add(name, given, definition)
    this.#services ??= new Map()
    this.#services.set(name, given)
    return given
  }

  /**
   * Wraps a thrown primitive in an error, because Fastify would send a thrown string or `undefined` as the response.
   */
  #create(name: string, definition: Definition): unknown {
    try {
      return definition.create(this.container)
    } catch (cause) {
      throw typeof cause === 'object' && cause !== null ? cause : new FactoryError(name, String(cause), { cause })
    }
  }

  #follow(promise: Promise<unknown>): Promise<unknown> {
    promise.catch(() => {})
    // A promise subclass, or a promise with extra properties, is returned unwrapped so that it keeps its own API.
    if (promise.constructor !== Promise || Object.keys(promise).length > 0) return promise
    this.#disposal.claim(promise)
    return ServicePromise.follow(promise)
  }

  async #settle(name: string, before: readonly string[]): Promise<void> {
    const { definitions, settled } = this.#shared
    if (before.includes(name)) throw new CycleError([...before.slice(before.indexOf(name)), name].join(' -> '))
    const definition = definitions.get(name) as Definition
    while (!settled.has(name)) {
      try {
        const service = await definition.create(this.container)
        this.#disposal.add(name, service, definition)
        settled.set(name, service)
      } catch (cause) {
        if (cause instanceof PendingDependency) await this.#settle(cause.service, [...before, name])
        else throw new FactoryError(name, cause instanceof Error ? cause.message : format('%s', cause), { cause })
      }
    }
  }
}
