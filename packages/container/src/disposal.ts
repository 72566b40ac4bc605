import type { Definition } from './definitions.ts'
import { ServicePromise } from './service-promise.ts'

export type Report = (error: unknown, message: string) => void

const METHODS = [Symbol.asyncDispose, Symbol.dispose, 'dispose', 'close']

/** What a container or one request's scope has made, and has to end. */
export class Disposal {
  readonly #made: { name: string; service: unknown; definition: Definition }[] = []
  /** Everything that is someone's already. A factory may hand on a value, or another service. */
  readonly #owned = new Set<unknown>()
  readonly #parent: Disposal | undefined

  constructor(parent?: Disposal) {
    this.#parent = parent
  }

  add(name: string, service: unknown, definition: Definition): void {
    const isTaken = this.owns(service)
    this.#owned.add(service)
    if (definition.kind === 'made' && (!isTaken || definition.dispose)) this.#made.push({ name, service, definition })
  }

  /** Notes a service that is ended under another identity. */
  claim(service: unknown): void {
    this.#owned.add(service)
  }

  owns(service: unknown): boolean {
    return this.#owned.has(service) || this.#parent?.owns(service) === true
  }

  /** The last made goes first, while what it needs still works. One failure does not stop the others. */
  async run(report: Report): Promise<void> {
    for (const { name, service, definition } of this.#made.splice(0).reverse()) {
      try {
        // The failure of an async factory is for whoever awaited it to report.
        const isUnseen = service instanceof ServicePromise && !service.isAwaited
        const onFailure = (error: unknown) => {
          if (isUnseen) report(error, `The service "${name}" could not be made, and nothing awaited it.`)
        }
        const settled = service instanceof Promise ? await service.catch(onFailure) : service
        if (settled !== undefined && settled !== null) await end(settled, definition)
      } catch (error) {
        report(error, `Disposing of "${name}" failed.`)
      }
    }
  }
}

function end(service: object, { dispose }: Definition): unknown {
  if (dispose !== undefined) return dispose ? dispose(service as never) : undefined
  const method = METHODS.map((key) => (service as Record<PropertyKey, unknown>)[key]).find(
    (each) => typeof each === 'function',
  )
  return method?.call(service)
}
