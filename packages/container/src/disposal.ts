import type { Definition } from './definitions.ts'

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

  owns(service: unknown): boolean {
    return this.#owned.has(service) || this.#parent?.owns(service) === true
  }

  /** The last made goes first, while what it needs still works. One failure does not stop the others. */
  async run(onError: (error: unknown, name: string) => void): Promise<void> {
    for (const { name, service, definition } of this.#made.splice(0).reverse()) {
      try {
        // The failure of an async factory is for whoever awaited it to report.
        const settled = service instanceof Promise ? await service.catch(() => undefined) : service
        if (settled !== undefined && settled !== null) await end(settled, definition)
      } catch (error) {
        onError(error, name)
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
