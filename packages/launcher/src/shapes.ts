// Tells the things apart that an app's module may export.
import type { FastifyInstance } from 'fastify'

/** The public members of an Express app that the tools use. They are the same in versions 4 and 5. */
export interface ExpressApp {
  get(setting: string): unknown
  readonly locals: object
}

type Builder = () => unknown

const BUILDER_NAME = /^((build|create|make|init|setup|get)(App|Application|Server|Fastify|Express)|build|app|server)$/
const FIRST_PARAMETER = /^(?:async\b\s*)?(?:function\b[^(]*\(|[\w$]*\s*\(|)\s*([\w$]+|\.\.\.|[{)])/
const SETTINGS = /^_?(\{|\)|opts|options|config|cfg|settings|deps|dependencies|overrides|env)$/

export function isExpress(value: unknown): value is ExpressApp {
  return typeof value === 'function' && ['set', 'engine', 'listen'].every((name) => hasMethod(value, name))
}

export function isFastify(value: unknown): value is FastifyInstance {
  return ['register', 'ready', 'inject'].every((name) => hasMethod(value, name))
}

/**
 * A plugin is given the app, and a builder is given settings or nothing. Calling either in the other's way would fail
 * halfway, so this goes by the first parameter.
 */
export function isPlugin(value: unknown): boolean {
  if (typeof value !== 'function' || isExpress(value)) return false
  const source = Function.prototype.toString.call(value)
  return Symbol.for('skip-override') in value || !SETTINGS.test(FIRST_PARAMETER.exec(source)?.[1] ?? '...')
}

/** The default export comes first. In CommonJS, the names may be properties of that. */
export function listExports(module: unknown): [name: string, value: unknown][] {
  const main = Object(module).default ?? module
  const objects = [module, main].filter((each) => typeof each === 'object' && each !== null && !isFastify(each))
  return [['default', main], ...objects.flatMap((each) => Object.entries(each as object))]
}

export function findBuilder(exports: ReturnType<typeof listExports>): Builder | undefined {
  const isBuilder = ([name, value]: [string, unknown]) =>
    typeof value === 'function' && (name === 'default' || BUILDER_NAME.test(name))
  return exports.find(isBuilder)?.[1] as Builder | undefined
}

const hasMethod = (value: unknown, name: string) => typeof Object(value)[name] === 'function'
