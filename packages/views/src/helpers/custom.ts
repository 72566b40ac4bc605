// The kinds of helper that an app can register.
import type { FastifyReply, FastifyRequest } from 'fastify'
import { OptionError } from '../errors.ts'

/** The argument of a `perRender()` factory. Both properties are `null` outside a request. */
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
