import type { FastifyRequest } from 'fastify'

/**
 * The types of your services, by name.
 *
 * @example
 * declare module '@pagewright/container' {
 *   interface Services { users: UserMapper }
 * }
 */
// biome-ignore lint/suspicious/noEmptyInterface: the app fills it
export interface Services {}

/** Any string, until the app has declared its services. */
type Name = [keyof Services] extends [never] ? string : keyof Services | 'request'
type ServiceOf<N> = N extends keyof Services ? Services[N] : N extends 'request' ? FastifyRequest : unknown

/** `app.container` and `request.container` */
export interface Container {
  get<N extends Name>(name: N): ServiceOf<N>
  has(name: string): boolean
}

export type Factory<T = unknown> = (container: Container) => T | Promise<T>

/** A class, and the names of the services that its constructor takes. */
export type Wiring<T = unknown> = readonly [new (...args: never[]) => T, ...dependencies: string[]]

export interface ServiceOptions<T> {
  /** Ends the service. By default its own `Symbol.asyncDispose`, `Symbol.dispose`, `dispose` or `close` does. */
  dispose?: ((service: T) => unknown) | false
}

/** A factory or a class, with its lifetime. */
export class Marked<Recipe> {
  readonly recipe: Recipe
  readonly isPerRequest: boolean
  readonly dispose: ServiceOptions<never>['dispose']

  constructor(recipe: Recipe, isPerRequest: boolean, { dispose }: ServiceOptions<never>) {
    this.recipe = recipe
    this.isPerRequest = isPerRequest
    this.dispose = dispose
  }
}

interface Mark {
  <T>(factory: Factory<T>, options?: ServiceOptions<T>): Marked<Factory<T>>
  <T>(wiring: Wiring<T>, options?: ServiceOptions<T>): Marked<Wiring<T>>
}

const mark = (isPerRequest: boolean) =>
  ((recipe: unknown, options = {}) => new Marked(recipe, isPerRequest, options)) as Mark

/**
 * A service that is made once for each request that uses it, and disposed of when that ends.
 *
 * @example
 * factories: { cart: perRequest((c) => new Cart(c.get('request').session)) }
 */
export const perRequest: Mark = mark(true)

/**
 * A service that is made once, as any is that has no mark. This gives it options.
 *
 * @example
 * factories: { db: singleton(() => new Pool(), { dispose: (pool) => pool.end() }) }
 */
export const singleton: Mark = mark(false)

export interface ContainerOptions {
  /** Services that exist already. The container does not dispose of them. */
  values?: Partial<Services> & Record<string, unknown>
  /** Each runs when its service is first asked for. An `async` one runs at boot. */
  factories?: { [N in keyof Services]?: Factory<Services[N]> | Marked<Factory<Awaited<Services[N]>>> } & Record<
    string,
    Factory | Marked<Factory>
  >
  /** `[Class, ...names of its constructor's arguments]` */
  classes?: { [N in keyof Services]?: Wiring<Services[N]> | Marked<Wiring<Services[N]>> } & Record<
    string,
    Wiring | Marked<Wiring>
  >
  /** Other names for services. */
  aliases?: Record<string, string>
}
