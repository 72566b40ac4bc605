import { format } from 'node:util'
import { type AwilixContainer, createContainer, Lifetime } from 'awilix'
import { type Definition, REQUEST } from './definitions.ts'
import { Disposal, type Report } from './disposal.ts'
import { AsyncError, ClosedError, CycleError, FactoryError, MissingError, via } from './errors.ts'
import { checkGraph, leak } from './graph.ts'
import { isRunningPromise, ServicePromise } from './service-promise.ts'

/** Stops a factory that asked for an async service which is not there yet. */
class NotSettled extends Error {
  readonly service: string

  constructor(service: string) {
    super(`The service "${service}" is still to be made.`)
    this.service = service
  }
}

/** awilix has uses of its own for names such as `toString` and `then`. */
const keyOf = (name: string) => `service ${name}`

/** What the scopes of one container share. */
interface Shared {
  readonly definitions: ReadonlyMap<string, Definition>
  readonly scopes: WeakMap<AwilixContainer, Scope>
  /** The async singletons that have been made. */
  readonly settled: Map<string, unknown>
  /** The names that are being made, outermost first. It is empty between two calls of `get`. */
  readonly path: string[]
}

/** The app's container, or the part of it that one request sees. awilix keeps the instances of each lifetime. */
export class Scope {
  readonly #shared: Shared
  readonly #awilix: AwilixContainer
  readonly #root: Scope
  readonly #request: object | undefined
  readonly #disposal: Disposal
  #isClosed = false

  private constructor(shared: Shared, root?: Scope, request?: object) {
    this.#shared = shared
    this.#awilix = root ? root.#awilix.createScope() : createContainer()
    this.#root = root ?? this
    this.#request = request
    this.#disposal = new Disposal(root ? root.#disposal : undefined)
    shared.scopes.set(this.#awilix, this)
    if (request) this.#disposal.add(REQUEST, request, { kind: 'value' } as Definition)
  }

  static root(definitions: ReadonlyMap<string, Definition>): Scope {
    checkGraph(definitions)
    const shared: Shared = { definitions, scopes: new WeakMap(), settled: new Map(), path: [] }
    const root = new Scope(shared)
    for (const [name, definition] of definitions) {
      if (definition.kind === 'value') root.#disposal.add(name, definition.create(root.view), definition)
      const lifetime = definition.isPerRequest ? Lifetime.SCOPED : Lifetime.SINGLETON
      root.#awilix.register(keyOf(name), {
        lifetime,
        // A singleton sees the root alone, whichever request happens to ask for it first.
        resolve: (from) =>
          (definition.isPerRequest ? (shared.scopes.get(from) as Scope) : root).#make(name, definition),
      })
    }
    return root
  }

  /** What the app, the request and factories are given. */
  readonly view = {
    get: (name: string): unknown => this.#get(name),
    has: (name: string): boolean => this.#shared.definitions.has(name),
  }

  forRequest(request: object): Scope {
    return new Scope(this.#shared, this, request)
  }

  /** Runs the async factories in the order in which they are written, or sooner when another needs them. */
  async settle(): Promise<void> {
    for (const [name, { isAsync, isPerRequest }] of this.#shared.definitions) {
      if (isAsync && !isPerRequest) await this.#settle(name, [])
    }
  }

  async close(report: Report): Promise<void> {
    this.#isClosed = true
    await this.#disposal.run(report)
  }

  #get(name: string): unknown {
    const { definitions, settled, path } = this.#shared
    const definition = definitions.get(name)
    if (definition === undefined && name !== REQUEST) throw new MissingError(name, via([...path, name]))
    if (path.includes(name)) throw new CycleError([...path.slice(path.indexOf(name)), name].join(' -> '))
    if (definition === undefined || definition.isPerRequest) {
      if (this.#request === undefined) throw leak([...path, name])
      if (definition === undefined) return this.#request
      if (this.#isClosed) throw new ClosedError(name, 'request')
    } else if (definition.isAsync) {
      if (!settled.has(name)) throw new NotSettled(name)
      return settled.get(name)
    }

    path.push(name)
    try {
      return definition.kind === 'made' ? this.#awilix.resolve(keyOf(name)) : definition.create(this.view)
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
    return given
  }

  /** Fastify would take a thrown string or `undefined` for the answer. */
  #create(name: string, definition: Definition): unknown {
    try {
      return definition.create(this.view)
    } catch (cause) {
      throw typeof cause === 'object' && cause !== null ? cause : new FactoryError(name, String(cause), { cause })
    }
  }

  #follow(promise: Promise<unknown>): Promise<unknown> {
    promise.catch(() => {})
    // A promise with members of its own has to stay as it is.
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
        const service = await definition.create(this.view)
        this.#disposal.add(name, service, definition)
        settled.set(name, service)
      } catch (cause) {
        if (cause instanceof NotSettled) await this.#settle(cause.service, [...before, name])
        else throw new FactoryError(name, cause instanceof Error ? cause.message : format('%s', cause), { cause })
      }
    }
  }
}
