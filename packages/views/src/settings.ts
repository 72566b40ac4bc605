import { extname } from 'node:path'
import type { FastifyRequest } from 'fastify'
import { type Dialect, dialectOf, type EjsOptions } from './compile/ejs-options.ts'
import type { EngineAdapter } from './engines/adapter.ts'
import type { AdoptedEngine } from './engines/adopted.ts'
import { describeThrown, OptionError } from './errors.ts'
import { createAsset } from './helpers/asset.ts'
import { builtInHelpers } from './helpers/built-in.ts'
import { escapeHtml } from './helpers/escape.ts'
import { Formatter } from './helpers/format.ts'
import { HelperRegistry } from './helpers/registry.ts'
import { isMarkup } from './markup.ts'
import type { ViewsOptions } from './options.ts'
import { findPromisesInData } from './render/find-promises.ts'
import type { Frame } from './render/frame.ts'
import { refusePromise } from './render/pending.ts'
import { type Log, logIfUnseen } from './render/rejections.ts'
import type { ServiceLocator } from './render/render-options.ts'
import { toFolders } from './resolve/paths.ts'
import { Resolver } from './resolve/resolver.ts'

/** The options, checked and with their defaults. */
export interface Settings {
  readonly resolver: Resolver
  readonly helpers: HelperRegistry
  /** The option `engine`, unless that is ejs. */
  readonly engine: AdoptedEngine | undefined
  /** Gives nothing for a file of EJS. */
  readonly findAdapter: (file: string) => EngineAdapter | undefined
  readonly extensions: readonly string[]
  readonly ejs: EjsOptions
  readonly dialect: Dialect
  /** What `<%= %>` does to a value. */
  readonly escape: (value: unknown) => unknown
  readonly layout: string | false
  readonly defaultContext: object | undefined
  readonly strictVariables: boolean
  readonly cache: boolean
  readonly maxStrings: number
  /** For what fails outside a request. */
  readonly log: Log
}

/** What the plugin adds to the options. */
interface Host {
  readonly container?: () => ServiceLocator | undefined
  readonly engine?: AdoptedEngine | undefined
  readonly log: Log
}

/** A renderer that is on its own has no logger. */
const STANDALONE: Host = {
  log: { error: ({ err }, message) => process.emitWarning(message, { detail: describeThrown(err) }) },
}

/** Every option, with the type of those that have a simple one. The last three are Fastify's. */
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

export function settingsOf(options: ViewsOptions, { container, engine, log }: Host = STANDALONE): Settings {
  findPromisesInData(options.defaultContext, { add: (promise) => logIfUnseen(promise, log) })
  checkTypes(options)
  const ejs = checkEjsOptions(options.options ?? {})
  const engines = enginesOf(options)
  const preferred = withoutDot(options.extension || options.viewExt || engine?.extension || 'ejs')
  const extensions = [...new Set([preferred, ...engines.keys()])]
  const escapeValue = ejs.escape ?? ejs.escapeFunction ?? escapeHtml

  return {
    resolver: resolverOf(options, extensions),
    helpers: helpersOf(options, () => options.container ?? container?.()),
    engine,
    findAdapter(file) {
      const extension = extname(file).slice(1)
      return engines.get(extension) ?? (extension === 'ejs' && preferred !== 'ejs' ? undefined : engine)
    },
    extensions,
    ejs,
    dialect: dialectOf(ejs),
    escape: (value) => (isMarkup(value) ? value : escapeValue(value)),
    layout: options.layout ?? false,
    defaultContext: options.defaultContext,
    strictVariables: options.strictVariables ?? true,
    cache: isCacheOn(options),
    maxStrings: options.maxCache || 100,
    log,
  }
}

export function isCacheOn({ cache, production }: ViewsOptions): boolean {
  return cache ?? (typeof production === 'boolean' ? production : process.env.NODE_ENV === 'production')
}

function checkTypes(options: ViewsOptions): void {
  for (const [name, value] of Object.entries(options)) {
    const type = OPTION_TYPES[name as keyof ViewsOptions]
    // @fastify/view ignores what it does not know, and an app that comes from it must still start.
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

/** These names are written into compiled code. */
function checkEjsOptions(ejs: EjsOptions): EjsOptions {
  for (const option of ['localsName', 'outputFunctionName', 'destructuredLocals'] as const) {
    if ([ejs[option] || []].flat().some((name) => !/^[a-zA-Z_$][\w$]*$/.test(name))) {
      throw new OptionError(`options.${option}`, 'must be a JavaScript identifier.')
    }
  }
  return ejs
}

function enginesOf(options: ViewsOptions): Map<string, EngineAdapter> {
  const engines = new Map<string, EngineAdapter>()
  for (const [extension, adapter] of Object.entries(options.engines ?? {})) {
    // An engine itself has a compile() too, but no adapter has any of these.
    if (typeof adapter?.compile !== 'function' || ['render', 'registerHelper'].some((key) => key in adapter)) {
      throw new OptionError(`engines.${extension}`, 'must be an adapter, such as handlebarsAdapter(Handlebars).')
    }
    engines.set(withoutDot(extension), adapter)
  }
  return engines
}

function resolverOf(options: ViewsOptions, extensions: string[]): Resolver {
  const option = (['dir', 'root', 'templates'] as const).find((name) => options[name])
  const dirsAreImplied = option === undefined && options.engine !== undefined
  const resolver = new Resolver({
    dirs: toFolders(dirsAreImplied ? '.' : option && options[option], option ?? 'dir'),
    dirsAreImplied,
    extensions,
    forcesExtension: Boolean(options.viewExt || options.includeViewExtension),
    includeRoots: toFolders(options.options?.root, 'options.root'),
    includeDirs: toFolders(options.options?.views, 'options.views'),
  })
  for (const [name, paths] of Object.entries(options.folders ?? {})) resolver.addFolder(name, paths)
  for (const [name, path] of Object.entries(options.maps ?? {})) resolver.addMap(name, path)
  return resolver
}

function helpersOf(options: ViewsOptions, container: () => ServiceLocator | undefined): HelperRegistry {
  const { locale, timeZone = 'UTC', currency = 'USD' } = options
  const defaults = { locale: typeof locale === 'string' ? locale.replaceAll('_', '-') : 'en-US', timeZone, currency }
  // Intl is slow to load, so it is asked only about what the app chose.
  if (typeof locale === 'string') checkIntl('locale', () => new Intl.Locale(defaults.locale))
  if (options.timeZone) checkIntl('timeZone', () => new Intl.DateTimeFormat('en', { timeZone }))
  if (options.currency) checkIntl('currency', () => new Intl.NumberFormat('en', { currency }))

  const localeOf = ({ render }: Frame): string | undefined => {
    const request = render.http?.request as FastifyRequest | undefined
    if (render.options.locale !== undefined || typeof locale !== 'function' || !request) return render.options.locale
    return render.once(localeOf, () =>
      refusePromise(
        locale(request),
        'The option "locale" gave',
        'It cannot be async. Find the locale in a hook, and read it from the request.',
      ),
    )
  }
  const builtIn = builtInHelpers(createAsset(options.assets), new Formatter(defaults), localeOf)
  const helpers = new HelperRegistry(builtIn, container)
  helpers.addAll(options.helpers ?? {})
  return helpers
}

function checkIntl(option: string, attempt: () => unknown): void {
  try {
    attempt()
  } catch (cause) {
    throw new OptionError(option, `is not one that Intl knows: ${(cause as Error).message}`, { cause })
  }
}

function withoutDot(extension: string): string {
  return extension.replace(/^\./, '')
}
