import type { Definition } from '../definitions/definitions.ts'
import { ServicePromise } from './service-promise.ts'

export type Report = (error: unknown, message: string) => void

interface Made {
  readonly name: string
  readonly service: unknown
  readonly definition: Definition
}

const METHODS = [Symbol.asyncDispose, Symbol.dispose, 'dispose', 'close']

/** Tracks the services that one scope has created, and disposes of them when the scope closes. */
export class Disposal {
  readonly #made: Made[] = []
  /**
   * Every known service. A factory may return a value or another service, which it must not dispose of a second time.
   * A scope has few of them, and a list is cheaper to create than a set.
   */
  readonly #owned: unknown[]
  readonly #parent: Disposal | undefined

  constructor(parent?: Disposal, request?: object) {
    this.#parent = parent
    this.#owned = request ? [request] : []
  }

  add(name: string, service: unknown, definition: Definition): void {
    const isKnown = this.owns(service)
    this.#owned.push(service)
    if (definition.kind === 'made' && (!isKnown || definition.dispose)) this.#made.push({ name, service, definition })
  }

  /** Marks an object as known without disposing of it. This is for a promise that is tracked through a wrapper. */
  claim(service: unknown): void {
    this.#owned.push(service)
  }

  owns(service: unknown): boolean {
    return this.#owned.includes(service) || this.#parent?.owns(service) === true
  }

  /**
   * Disposes in reverse order of creation, so a service's dependencies still work. One error does not stop the rest.
   * Returns a promise only if a disposal has to be waited for.
   */
  run(report: Report): Promise<void> | undefined {
    return disposeAll(this.#made.splice(0), report)
  }
}

function disposeAll(remaining: Made[], report: Report): Promise<void> | undefined {
  while (remaining.length > 0) {
    const { name, service, definition } = remaining.pop() as Made
    const onFailure = (error: unknown) => report(error, `Disposing of "${name}" failed.`)
    try {
      const result =
        service instanceof Promise
          ? settle(service, name, report).then((settled) => disposeService(settled, definition))
          : disposeService(service, definition)
      // Any object may be a thenable.
      if (Object(result) === result) {
        return Promise.resolve(result)
          .catch(onFailure)
          .then(() => disposeAll(remaining, report))
      }
    } catch (error) {
      onFailure(error)
    }
  }
  return undefined
}

/** If an async factory failed and something awaited it, that code already got the error. Otherwise it is reported. */
function settle(service: Promise<unknown>, name: string, report: Report): Promise<unknown> {
  const wasNeverAwaited = service instanceof ServicePromise && !service.isAwaited
  return service.catch((error) => {
    if (wasNeverAwaited) report(error, `The service "${name}" could not be made, and nothing awaited it.`)
  })
}

function disposeService(service: unknown, { dispose }: Definition): unknown {
  if (service === undefined || service === null) return undefined
  if (dispose !== undefined) return dispose ? dispose(service as never) : undefined
  for (const key of METHODS) {
    const method = (service as Record<PropertyKey, unknown>)[key]
    if (typeof method === 'function') return method.call(service)
  }
  return undefined
}
