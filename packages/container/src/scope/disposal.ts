import type { Definition } from '../definitions/definitions.ts'
import { ServicePromise } from './service-promise.ts'

export type Report = (error: unknown, message: string) => void

const METHODS = [Symbol.asyncDispose, Symbol.dispose, 'dispose', 'close']

/** Tracks the services that one scope has created, and disposes of them when the scope closes. */
export class Disposal {
  readonly #made: { name: string; service: unknown; definition: Definition }[] = []
  /**
   * Every known service. A factory may return a value or another service, which it must not dispose of a second time.
   */
  readonly #owned = new Set<unknown>()
  readonly #parent: Disposal | undefined

  constructor(parent?: Disposal) {
    this.#parent = parent
  }

  add(name: string, service: unknown, definition: Definition): void {
    const isKnown = this.owns(service)
    this.#owned.add(service)
    if (definition.kind === 'made' && (!isKnown || definition.dispose)) this.#made.push({ name, service, definition })
  }

  /** Marks an object as known without disposing of it. This is for a promise that is tracked through a wrapper. */
  claim(service: unknown): void {
    this.#owned.add(service)
  }

  owns(service: unknown): boolean {
    return this.#owned.has(service) || this.#parent?.owns(service) === true
  }

  /**
   * Disposes in reverse order of creation, so a service's dependencies still work. One error does not stop the rest.
   */
  async run(report: Report): Promise<void> {
    for (const { name, service, definition } of this.#made.splice(0).reverse()) {
      try {
        // If an async factory failed and something awaited it, that code already got the error. Otherwise report it
        // here.
        const wasNeverAwaited = service instanceof ServicePromise && !service.isAwaited
        const onFailure = (error: unknown) => {
          if (wasNeverAwaited) report(error, `The service "${name}" could not be made, and nothing awaited it.`)
        }
        const settled = service instanceof Promise ? await service.catch(onFailure) : service
        if (settled !== undefined && settled !== null) await disposeService(settled, definition)
      } catch (error) {
        report(error, `Disposing of "${name}" failed.`)
      }
    }
  }
}

function disposeService(service: object, { dispose }: Definition): unknown {
  if (dispose !== undefined) return dispose ? dispose(service as never) : undefined
  const method = METHODS.map((key) => (service as Record<PropertyKey, unknown>)[key]).find(
    (each) => typeof each === 'function',
  )
  return method?.call(service)
}
