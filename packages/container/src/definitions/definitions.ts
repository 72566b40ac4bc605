import { OptionError } from '../errors.ts'
import { type ContainerOptions, WithLifetime } from './options.ts'

export type Get = (name: string) => unknown

/** A service definition in normalized form. */
export interface Definition {
  readonly option: string
  /** The container only caches and disposes of `made` services, which come from factories and classes. */
  readonly kind: 'value' | 'alias' | 'made'
  readonly isPerRequest: boolean
  readonly isAsync: boolean
  /** The dependencies that are known without running any code. A factory's dependencies are not. */
  readonly dependencies: readonly string[]
  readonly dispose?: ((service: never) => unknown) | false | undefined
  create(container: { get: Get; has(name: string): boolean }): unknown
}

/** The name with which a per-request service gets its request. */
export const REQUEST = 'request'

const OPTIONS = ['values', 'factories', 'classes', 'aliases'] as const
const FASTIFY_OPTIONS = ['prefix', 'logLevel', 'logSerializers']
const DEFAULTS = { isPerRequest: false, isAsync: false, dependencies: [] }

export function parseDefinitions(options: ContainerOptions): Map<string, Definition> {
  const unknown = Object.keys(options).find((key) => ![...OPTIONS, ...FASTIFY_OPTIONS].includes(key))
  if (unknown !== undefined) throw new OptionError(unknown, `does not exist. The options are: ${OPTIONS.join(', ')}.`)

  const definitions = new Map<string, Definition>()
  for (const option of OPTIONS) {
    for (const [name, given] of Object.entries(options[option] ?? {})) {
      const createError = (reason: string) => new OptionError(`${option}.${name}`, reason)
      if (name === REQUEST) throw createError('has the name of the request itself. Choose another.')
      if (definitions.has(name)) throw createError(`has a name that is in "${definitions.get(name)?.option}" too.`)
      definitions.set(name, { option, ...PARSERS[option](given, createError) })
    }
  }
  return definitions
}

type Parser = (given: unknown, createError: (reason: string) => Error) => Omit<Definition, 'option'>

const PARSERS: Record<(typeof OPTIONS)[number], Parser> = {
  values(value, createError) {
    if (value instanceof WithLifetime) throw createError('has a lifetime, so it belongs in "factories" or "classes".')
    return { ...DEFAULTS, kind: 'value', create: () => value }
  },

  aliases(target, createError) {
    if (typeof target !== 'string') throw createError('must be the name of a service.')
    return { ...DEFAULTS, kind: 'alias', dependencies: [target], create: ({ get }) => get(target) }
  },

  factories(given, createError) {
    const { recipe, ...lifetime } = readLifetime(given)
    if (typeof recipe !== 'function') throw createError('must be a function. What exists already belongs in "values".')
    if (/^class\b/.test(String(recipe)))
      throw createError(`is a class. Move it to "classes", as [${recipe.name}, ...names].`)
    const isAsync = recipe.constructor.name === 'AsyncFunction'
    return { ...DEFAULTS, ...lifetime, kind: 'made', isAsync, create: (container) => recipe(container) }
  },

  classes(given, createError) {
    const { recipe, ...lifetime } = readLifetime(given)
    const [Class, ...dependencies] = [recipe].flat()
    if (
      typeof Class !== 'function' ||
      !Class.prototype ||
      !dependencies.every((dependency) => typeof dependency === 'string')
    ) {
      throw createError("must be a class and the names of its arguments, as in [UserMapper, 'db'].")
    }
    return {
      ...DEFAULTS,
      ...lifetime,
      kind: 'made',
      dependencies,
      create: ({ get }) => Reflect.construct(Class, dependencies.map(get)),
    }
  },
}

function readLifetime(given: unknown): WithLifetime<unknown> {
  return given instanceof WithLifetime ? given : new WithLifetime(given, false, {})
}
