import { OptionError } from '../errors.ts'
import type { EjsOptions } from '../source/ejs-options.ts'
import type { ViewsOptions } from './options.ts'

/** Every option, with its `typeof` where a single one applies. The last three are options of Fastify's `register()`. */
const OPTION_TYPES: Record<keyof ViewsOptions | 'prefix' | 'logLevel' | 'logSerializers', string | null> = {
  dir: null,
  folders: 'object',
  maps: 'object',
  layout: null,
  extension: 'string',
  strictVariables: 'boolean',
  cache: 'boolean',
  helpers: null,
  defaultContext: 'object',
  engines: 'object',
  locale: null,
  timeZone: 'string',
  currency: 'string',
  assets: 'object',
  container: null,
  options: 'object',
  propertyName: 'string',
  asyncPropertyName: 'string',
  charset: 'string',
  engine: 'object',
  root: null,
  templates: null,
  viewExt: 'string',
  includeViewExtension: null,
  production: null,
  maxCache: 'number',
  prefix: null,
  logLevel: null,
  logSerializers: null,
}

export function checkOptionTypes(options: ViewsOptions): void {
  for (const [name, value] of Object.entries(options)) {
    const type = OPTION_TYPES[name as keyof ViewsOptions]
    // @fastify/view ignores unknown options, and an app that migrates from it (it sets `engine`) must still start.
    if (type === undefined && options.engine === undefined) {
      throw new OptionError(
        name,
        `does not exist. The options are: ${Object.keys(OPTION_TYPES).slice(0, -3).join(', ')}.`,
      )
    }
    if (type && value !== undefined && typeof value !== type) {
      throw new OptionError(name, `must be of type ${type}, not ${typeof value}.`)
    }
  }
}

/** These options are inserted into compiled code, so they must be plain identifiers. */
export function checkEjsOptions(ejs: EjsOptions): EjsOptions {
  for (const option of ['localsName', 'outputFunctionName', 'destructuredLocals'] as const) {
    if ([ejs[option] || []].flat().some((name) => !/^[a-zA-Z_$][\w$]*$/.test(name))) {
      throw new OptionError(`options.${option}`, 'must be a JavaScript identifier.')
    }
  }
  return ejs
}
