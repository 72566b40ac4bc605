import { findContainer, ignoreRejection, type ServiceLocator } from '@pagewright/core'
import { OptionError, quote } from '../errors.ts'
import type { HelperEntry } from '../render/runtime.ts'
import { type Helper, type HelperContext, type HelperProvider, type Helpers, PerRender } from './custom.ts'

const IDENTIFIER = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u

export interface BuiltInHelper extends Omit<HelperEntry, 'isCustom'> {
  readonly name: string
}

export class HelperRegistry {
  /** The return values of the providers. An async provider returns a promise, which the plugin awaits. */
  readonly provided: unknown[] = []
  readonly #entries = new Map<string, HelperEntry>()
  readonly #services = new Map<string, string>()
  readonly #slots: string[] = []
  readonly #container: () => ServiceLocator | undefined

  constructor(builtIn: readonly BuiltInHelper[], container: () => ServiceLocator | undefined) {
    this.#container = container
    for (const { name, ...entry } of builtIn) this.#entries.set(name, { isCustom: false, ...entry })
  }

  get(name: string): HelperEntry | undefined {
    return this.#entries.get(name)
  }

  /** A small number for each helper that a render keeps, given out as templates are compiled, and -1 for any other name. */
  findSlot(name: string): number {
    if (!this.get(name)?.isPerRender) return -1
    return this.#slots.includes(name) ? this.#slots.indexOf(name) : this.#slots.push(name) - 1
  }

  listNames(test: (entry: HelperEntry) => boolean): string[] {
    return [...this.#entries].filter(([, entry]) => test(entry)).map(([name]) => name)
  }

  addAll(helpers: Helpers): void {
    for (const set of [helpers].flat()) {
      if (typeof set === 'function') this.#addProvider(set)
      else for (const [name, helper] of Object.entries(set)) this.#add(name, helper)
    }
  }

  #addProvider(provider: HelperProvider): void {
    const result: unknown = provider({ add: (name, helper) => this.#add(name, helper) })
    ignoreRejection(result)
    this.provided.push(result)
  }

  /** Makes sure that the container has every service that a helper names. */
  checkServices(): void {
    const container = this.#container()
    for (const [name, service] of this.#services) {
      if (container === undefined) throw createMissingContainerError(name)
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
    this.#entries.set(name, { isCustom: true, isPerRender: true, resolve: this.#createResolve(name, helper) })
  }

  #createResolve(name: string, helper: Helper): HelperEntry['resolve'] {
    if (helper instanceof PerRender) {
      return ({ render }) => {
        const { request = null, reply = null } = render.http ?? {}
        return render.once(helper, () => helper.create({ request, reply } as HelperContext))
      }
    }
    ignoreRejection(helper)
    if (helper instanceof Promise) return ({ render }) => render.watch(helper)
    if (!isServiceName(helper)) return () => helper

    this.#services.set(name, helper.service)
    return ({ render }) => {
      const container = (render.http && findContainer(render.http.request)) ?? this.#container()
      if (container === undefined) throw createMissingContainerError(name)
      return render.once(helper, () => container.get(helper.service))
    }
  }
}

function isServiceName(helper: Helper): helper is { service: string } {
  const isPlain = Object.getPrototypeOf(helper) === Object.prototype && Object.keys(helper).length === 1
  return isPlain && 'service' in helper && typeof helper.service === 'string'
}

function createMissingContainerError(name: string): Error {
  return new OptionError(
    `helpers.${name}`,
    'names a service, but there is no container. Give the option "container", or add: ' +
      "await app.register(import('@pagewright/container'), { … })",
  )
}
