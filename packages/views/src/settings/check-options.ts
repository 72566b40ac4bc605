import { checkOptionTypes } from '@pagewright/core'
import type { EjsOptions } from '@pagewright/templates'
import { OptionError } from '../errors.ts'
import type { ViewsOptions } from './options.ts'

const OPTION_TYPES: Record<keyof ViewsOptions, string | null> = {
  dir: null,
  folders: 'object',
  maps: 'object',
  layout: null,
  fieldTemplate: 'string',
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
  output: 'string',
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
}

export function checkOptions(options: ViewsOptions): void {
  // @fastify/view ignores unknown options, and an app that migrates from it (it sets `engine`) must still start.
  const checked = Object.entries(options).filter(([name]) => options.engine === undefined || name in OPTION_TYPES)
  checkOptionTypes(Object.fromEntries(checked), OPTION_TYPES, (name, reason) => new OptionError(name, reason))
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
