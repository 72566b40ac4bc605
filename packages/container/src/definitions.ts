import { OptionError } from './errors.ts'
import { type ContainerOptions, Marked } from './options.ts'

export type Get = (name: string) => unknown

/** A service, whichever option it was written in. */
export interface Definition {
  readonly option: string
  /** A value or an alias gives something that is not the container's to keep or to end. */
  readonly kind: 'value' | 'alias' | 'made'
  readonly isPerRequest: boolean
  readonly isAsync: boolean
  /** Those that are known without running it. */
  readonly needs: readonly string[]
  readonly dispose?: ((service: never) => unknown) | false | undefined
  create(container: { get: Get; has(name: string): boolean }): unknown
}

/** The name under which a per-request service finds its request. */
export const REQUEST = 'request'

const OPTIONS = ['values', 'factories', 'classes', 'aliases'] as const
const FASTIFY_OPTIONS = ['prefix', 'logLevel', 'logSerializers']
const PLAIN = { isPerRequest: false, isAsync: false, needs: [] }

export function definitionsOf(options: ContainerOptions): Map<string, Definition> {
  const unknown = Object.keys(options).find((key) => ![...OPTIONS, ...FASTIFY_OPTIONS].includes(key))
  if (unknown !== undefined) throw new OptionError(unknown, `does not exist. The options are: ${OPTIONS.join(', ')}.`)

  const definitions = new Map<string, Definition>()
  for (const option of OPTIONS) {
    for (const [name, given] of Object.entries(options[option] ?? {})) {
      const refuse = (reason: string) => new OptionError(`${option}.${name}`, reason)
      if (name === REQUEST) throw refuse('has the name of the request itself. Choose another.')
      if (definitions.has(name)) throw refuse(`has a name that is in "${definitions.get(name)?.option}" too.`)
      definitions.set(name, { option, ...READERS[option](given, refuse) })
    }
  }
  return definitions
}

type Reader = (given: unknown, refuse: (reason: string) => Error) => Omit<Definition, 'option'>

const READERS: Record<(typeof OPTIONS)[number], Reader> = {
  values(value, refuse) {
    if (value instanceof Marked) throw refuse('has a lifetime, so it belongs in "factories" or "classes".')
    return { ...PLAIN, kind: 'value', create: () => value }
  },

  aliases(target, refuse) {
    if (typeof target !== 'string') throw refuse('must be the name of a service.')
    return { ...PLAIN, kind: 'alias', needs: [target], create: ({ get }) => get(target) }
  },

  factories(given, refuse) {
    const { recipe, ...lifetime } = unmark(given)
    if (typeof recipe !== 'function') throw refuse('must be a function. What exists already belongs in "values".')
    if (/^class\b/.test(String(recipe)))
      throw refuse(`is a class. Move it to "classes", as [${recipe.name}, ...names].`)
    const isAsync = recipe.constructor.name === 'AsyncFunction'
    return { ...PLAIN, ...lifetime, kind: 'made', isAsync, create: (container) => recipe(container) }
  },

  classes(given, refuse) {
    const { recipe, ...lifetime } = unmark(given)
    const [Class, ...needs] = [recipe].flat()
    if (typeof Class !== 'function' || !Class.prototype || !needs.every((need) => typeof need === 'string')) {
      throw refuse("must be a class and the names of its arguments, as in [UserMapper, 'db'].")
    }
    return { ...PLAIN, ...lifetime, kind: 'made', needs, create: ({ get }) => Reflect.construct(Class, needs.map(get)) }
  },
}

function unmark(given: unknown): Marked<unknown> {
  return given instanceof Marked ? given : new Marked(given, false, {})
}
