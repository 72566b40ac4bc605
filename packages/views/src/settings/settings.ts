import { extname } from 'node:path'
import { describeThrown, findBuild, findPromisesInData, type ServiceLocator } from '@pagewright/core'
import { createDialect, Resolver, toFolders } from '@pagewright/templates'
import { Assets } from '../assets/assets.ts'
import type { EngineAdapter } from '../engines/adapter.ts'
import type { AdoptedEngine } from '../engines/adopted.ts'
import { OptionError } from '../errors.ts'
import { escapeHtmlValue } from '../helpers/escape.ts'
import type { HelperRegistry } from '../helpers/registry.ts'
import { TEXT_ESCAPERS, unlessMarkup } from '../helpers/text-formats.ts'
import type { LoadSettings } from '../load/load-settings.ts'
import { type Log, logIfUnobserved } from '../promises/rejections.ts'
import { checkEjsOptions, checkOptions } from './check-options.ts'
import { createHelpers } from './create-helpers.ts'
import type { ViewsOptions } from './options.ts'

/** The validated options, with defaults applied. */
export interface Settings extends LoadSettings {
  readonly helpers: HelperRegistry
  readonly assets: Assets
  readonly extensions: readonly string[]
}

/** What the Fastify plugin supplies besides the options. */
interface Host {
  /** The Fastify instance, on which other plugins are found outside a request. */
  readonly app?: object
  readonly container?: () => ServiceLocator | undefined
  readonly engine?: AdoptedEngine | undefined
  readonly log: Log
  /** Makes a template folder that does not exist no error. */
  readonly onMissingFolder?: ((error: Error) => void) | undefined
}

/** A standalone renderer has no logger, so it reports errors as process warnings. */
const STANDALONE: Host = {
  log: { error: ({ err }, message) => process.emitWarning(message, { detail: describeThrown(err) }) },
}

export function createSettings(options: ViewsOptions, host: Host = STANDALONE): Settings {
  const { app, container, engine, log } = host
  findPromisesInData(options.defaultContext, { add: (promise) => logIfUnobserved(promise, log) })
  checkOptions(options)
  const ejs = checkEjsOptions(options.options ?? {})
  const engines = readEngines(options)
  const preferred = withoutDot(options.extension || options.viewExt || engine?.extension || 'ejs')
  const extensions = [...new Set([preferred, ...engines.keys()])]
  const escapeValue = ejs.escape ?? ejs.escapeFunction ?? escapeHtmlValue
  const assets = new Assets(options.assets)

  return {
    resolver: createResolver(options, extensions, host),
    helpers: createHelpers(options, assets, () => options.container ?? container?.(), app),
    assets,
    engine,
    findAdapter(file) {
      const extension = extname(file).slice(1)
      return engines.get(extension) ?? (extension === 'ejs' && preferred !== 'ejs' ? undefined : engine)
    },
    extensions,
    ejs,
    dialect: createDialect(ejs),
    escape: unlessMarkup(escapeValue),
    escapers: TEXT_ESCAPERS,
    output: readOutput(options),
    layout: options.layout ?? false,
    fieldTemplate: options.fieldTemplate,
    defaultContext: options.defaultContext,
    strictVariables: options.strictVariables ?? true,
    cache: isCacheOn(options),
    maxStrings: options.maxCache || 100,
    log,
  }
}

export function isCacheOn({ cache, production }: ViewsOptions): boolean {
  const isFixed = process.env.NODE_ENV === 'production' || findBuild() !== undefined
  return cache ?? (typeof production === 'boolean' ? production : isFixed)
}

function readOutput({ output = 'string' }: ViewsOptions): Settings['output'] {
  if (output === 'string' || output === 'bytes') return output
  throw new OptionError('output', "must be 'string' or 'bytes'.")
}

function readEngines(options: ViewsOptions): Map<string, EngineAdapter> {
  const engines = new Map<string, EngineAdapter>()
  for (const [extension, adapter] of Object.entries(options.engines ?? {})) {
    // Catches an engine that was passed without its adapter: both have compile(), but only engines have these methods.
    if (typeof adapter?.compile !== 'function' || ['render', 'registerHelper'].some((key) => key in adapter)) {
      throw new OptionError(`engines.${extension}`, 'must be an adapter, such as handlebarsAdapter(Handlebars).')
    }
    engines.set(withoutDot(extension), adapter)
  }
  return engines
}

function createResolver(options: ViewsOptions, extensions: string[], { onMissingFolder }: Host): Resolver {
  const option = (['dir', 'root', 'templates'] as const).find((name) => options[name])
  const dirsAreImplied = option === undefined && options.engine !== undefined
  const resolver = new Resolver({
    dirs: toFolders(dirsAreImplied ? '.' : option && options[option], option ?? 'dir', onMissingFolder),
    dirsAreImplied,
    extensions,
    forcesExtension: Boolean(options.viewExt || options.includeViewExtension),
    includeRoots: toFolders(options.options?.root, 'options.root', onMissingFolder),
    includeDirs: toFolders(options.options?.views, 'options.views', onMissingFolder),
  })
  for (const [name, paths] of Object.entries(options.folders ?? {})) resolver.addFolder(name, paths)
  for (const [name, path] of Object.entries(options.maps ?? {})) resolver.addMap(name, path)
  return resolver
}

function withoutDot(extension: string): string {
  return extension.replace(/^\./, '')
}
