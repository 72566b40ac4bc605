// Support for the options of @fastify/view that are not simply aliases of ours.

import { type EjsOptions, toPaths } from '@pagewright/templates'
import type { FastifyReply } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { type AdoptedEngine, adoptEngine } from '../engines/adopted.ts'
import { OptionError } from '../errors.ts'
import type { Html } from '../render/output.ts'
import type { ViewsOptions } from '../settings/options.ts'
import { isCacheOn } from '../settings/settings.ts'

/** Validates the `engine` option, and converts the options that depend on it to ours. */
export async function adoptOptions(given: ViewsOptions): Promise<{ options: ViewsOptions; engine?: AdoptedEngine }> {
  const options: ViewsOptions = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== null))
  const [name, promised] = Object.entries(options.engine ?? {})[0] ?? []
  if (name === undefined) return { options }
  const module = (await promised) as { default?: unknown } | undefined
  const loaded = module?.default ?? module
  if (name === 'ejs') return { options: loaded ? adoptEjsSettings(options, loaded) : options }

  const option = (['dir', 'root', 'templates'] as const).find((each) => options[each]) ?? 'dir'
  const listed = toPaths(options[option], option)
  // In a list of folders, @fastify/view prefers the first and we prefer the last.
  const dirs = option === 'dir' ? listed.toReversed() : listed
  const [first = process.cwd(), ...rest] = dirs
  const own = options.options ?? {}
  const engine = await adoptEngine(name, loaded, { dirs: [first, ...rest], cache: isCacheOn(options), options: own })
  if (engine === undefined) {
    throw new OptionError(
      'engine',
      `takes the module ejs, handlebars, nunjucks or pug, or an instance of Eta, Liquid or Edge. Give ${name} an adapter in the option "engines".`,
    )
  }
  // The remaining `options` belong to the other engine, and must not be read as ejs options.
  const root = typeof own.basedir === 'string' ? own.basedir : undefined
  const { default: dir = dirs.length > 0 ? dirs.toReversed() : undefined, ...named } = engine.folders ?? {}
  return { engine, options: { ...options, dir, folders: { ...named, ...options.folders }, options: { root } } }
}

/** Copies the settings that the app made on its own ejs module, such as `ejs.delimiter = '?'`. */
function adoptEjsSettings(options: ViewsOptions, ejs: EjsOptions): ViewsOptions {
  const { delimiter, openDelimiter, closeDelimiter, localsName } = ejs
  return { ...options, options: { delimiter, openDelimiter, closeDelimiter, localsName, ...options.options } }
}

/** An empty plugin, whose name satisfies a plugin that has `dependencies: ['@fastify/view']`. */
export const fastifyViewAlias = fastifyPlugin(async () => {}, { name: '@fastify/view' })

interface MinifierOptions {
  useHtmlMinifier?: { minify?: (html: string, options: unknown) => Html }
  htmlMinifierOptions?: unknown
  pathsToExcludeHtmlMinifier?: string[]
}

/** Returns a function that applies the app's HTML minifier to a page, if the app has one. */
export function createMinifier({ options }: ViewsOptions): ((html: Html, reply?: FastifyReply) => Html) | undefined {
  const { useHtmlMinifier, htmlMinifierOptions, pathsToExcludeHtmlMinifier } = (options ?? {}) as MinifierOptions
  const minify = useHtmlMinifier?.minify
  if (typeof minify !== 'function') return undefined
  const excluded = new Set<string | undefined>(pathsToExcludeHtmlMinifier)
  return async (html, reply) => (excluded.has(reply?.routeOptions.url) ? html : minify(await html, htmlMinifierOptions))
}
