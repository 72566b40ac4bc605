// The options of @fastify/view that are more than another name for one of ours.
import type { FastifyReply } from 'fastify'
import { OptionError } from '../errors.ts'
import type { ViewsOptions } from '../options.ts'
import type { Html } from '../render/template.ts'

/** Checks `engine`, and takes over what the app set on its own copy of ejs, such as `ejs.delimiter = '?'`. */
export async function adoptEngine(options: ViewsOptions): Promise<ViewsOptions> {
  const other = Object.keys(options.engine ?? {}).find((name) => name !== 'ejs')
  if (other !== undefined) {
    throw new OptionError('engine', `takes only ejs. Give ${other} an adapter in the option "engines".`)
  }
  const loaded = (await options.engine?.ejs) as Record<string, string | undefined> | undefined
  if (!loaded) return options
  const { delimiter, openDelimiter, closeDelimiter, localsName } = (loaded.default ?? loaded) as typeof loaded
  return { ...options, options: { delimiter, openDelimiter, closeDelimiter, localsName, ...options.options } }
}

interface MinifierOptions {
  useHtmlMinifier?: { minify?: (html: string, options: unknown) => Html }
  htmlMinifierOptions?: unknown
  pathsToExcludeHtmlMinifier?: string[]
}

/** What happens to a page after it is rendered: nothing, unless the app gave a minifier. */
export function finisherOf({ options }: ViewsOptions): (html: Html, reply?: FastifyReply) => Html {
  const { useHtmlMinifier, htmlMinifierOptions, pathsToExcludeHtmlMinifier } = (options ?? {}) as MinifierOptions
  const minify = useHtmlMinifier?.minify
  if (typeof minify !== 'function') return (html) => html
  const excluded = new Set<string | undefined>(pathsToExcludeHtmlMinifier)
  return async (html, reply) => (excluded.has(reply?.routeOptions.url) ? html : minify(await html, htmlMinifierOptions))
}
