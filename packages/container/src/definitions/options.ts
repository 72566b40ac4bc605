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
type ServiceType<N> = N extends keyof Services ? Services[N] : N extends 'request' ? FastifyRequest : unknown

/** `app.container` and `request.container` */
export interface Container {
  get<N extends Name>(name: N): ServiceType<N>
  has(name: string): boolean
}

export type Factory<T = unknown> = (container: Container) => T | Promise<T>

/** A class, and the names of the services that its constructor takes. */
export type ClassRecipe<T = unknown> = readonly [new (...args: never[]) => T, ...dependencies: string[]]

export interface ServiceOptions<T> {
  /**
   * Disposes of the service. By default, its own `Symbol.asyncDispose`, `Symbol.dispose`, `dispose` or `close` is
   * called.
   */
  dispose?: ((service: T) => unknown) | false
}

/** A factory or a class, with its lifetime. */
export class WithLifetime<Recipe> {
  readonly recipe: Recipe
  readonly isPerRequest: boolean
  readonly dispose: ServiceOptions<never>['dispose']

  constructor(recipe: Recipe, isPerRequest: boolean, { dispose }: ServiceOptions<never>) {
    this.recipe = recipe
    this.isPerRequest = isPerRequest
    this.dispose = dispose
  }
}

interface LifetimeWrapper {
  <T>(factory: Factory<T>, options?: ServiceOptions<T>): WithLifetime<Factory<T>>
  <T>(wiring: ClassRecipe<T>, options?: ServiceOptions<T>): WithLifetime<ClassRecipe<T>>
}

const createLifetimeWrapper = (isPerRequest: boolean) =>
  ((recipe: unknown, options = {}) => new WithLifetime(recipe, isPerRequest, options)) as LifetimeWrapper

/**
 * Defines a service that is created once for each request that uses it, and disposed of when the request ends.
 *
 * @example
 * factories: { cart: perRequest((c) => new Cart(c.get('request').session)) }
 */
export const perRequest: LifetimeWrapper = createLifetimeWrapper(true)

/**
 * Defines a service that is created once for the app. That is the default, so this is only needed to pass options.
 *
 * @example
 * factories: { db: singleton(() => new Pool(), { dispose: (pool) => pool.end() }) }
 */
export const singleton: LifetimeWrapper = createLifetimeWrapper(false)

export interface ContainerOptions {
  /** Services that exist already. The container does not dispose of them. */
  values?: Partial<Services> & Record<string, unknown>
  /** Each runs when its service is first requested. An `async` factory runs at startup, unless it is per request. */
  factories?: { [N in keyof Services]?: Factory<Services[N]> | WithLifetime<Factory<Awaited<Services[N]>>> } & Record<
    string,
    Factory | WithLifetime<Factory>
  >
  /** `[Class, ...names of its constructor's arguments]` */
  classes?: { [N in keyof Services]?: ClassRecipe<Services[N]> | WithLifetime<ClassRecipe<Services[N]>> } & Record<
    string,
    ClassRecipe | WithLifetime<ClassRecipe>
  >
  /** Other names for services. */
  aliases?: Record<string, string>
}
