import { ERROR_STEM, LAYOUT_STEM, NOT_FOUND_STEM } from '@pagewright/core'
import { loadCodeBehind } from '../code/code-behind.ts'
import { importDefault } from '../code/import.ts'
import { ConflictError, ExportError } from '../errors.ts'
import { LocalePrefix } from '../match/locale-prefix.ts'
import { Matcher } from '../match/matcher.ts'
import type { RouterOptions } from '../match/url.ts'
import { flattenMiddleware, type Layer } from '../page/middleware.ts'
import { getMainFile, type Page, type PageFiles, type Param, type Segment } from '../page/page.ts'
import type { SiteFiles } from '../scan/scan.ts'
import { findTextFormat } from '../scan/text-formats.ts'

/** The loaded pages of one registration of the plugin. It does not depend on Fastify. */
export interface Site extends Pick<SiteOptions, 'namespace' | 'prefix' | 'dirs' | 'extensions'> {
  /** The pages that are reachable by some URL, highest priority first. */
  readonly pages: readonly Page[]
  readonly notFoundPages: readonly Page[]
  readonly errorPages: readonly Page[]
  /** By template. A layout is loaded as a page is, but has no routes. */
  readonly layouts: ReadonlyMap<string, Page>
  readonly localePrefix: LocalePrefix | undefined
  readonly matcher: Matcher
}

export interface SiteOptions {
  readonly namespace: string
  readonly prefix: readonly Segment[]
  readonly dirs: readonly string[]
  readonly extensions: readonly string[]
  /** Set if the site's URLs name their locale. */
  readonly locales: readonly [string, ...string[]] | undefined
  readonly prefixEndsInSlash: boolean
  readonly routerOptions: RouterOptions
  readonly middleware: readonly Layer[]
  readonly knownMethods: readonly string[]
}

export async function loadSite(files: SiteFiles, options: SiteOptions): Promise<Site> {
  const { namespace, prefix, dirs, extensions, routerOptions, knownMethods } = options
  const errorPages = new Map<string, Page>()
  const notFoundPages = new Map<string, Page>()
  const layoutFiles = new Map(outermostFirst(files[LAYOUT_STEM]))
  const guards = new Map<string, Layer[]>()

  const localePrefix = options.locales && new LocalePrefix(options.locales, prefix.length)

  async function load(page: PageFiles, isLayout = false): Promise<Page> {
    for (const file of page.guards) if (!guards.has(file)) guards.set(file, await loadGuard(file))
    const codeBehind = await loadCodeBehind(page, knownMethods, isLayout)
    const { middleware = [] } = codeBehind
    const fullPath = [...prefix, ...page.path]
    // V8 takes many times as long for a literal with several spreads, which a large site feels at its start.
    return Object.assign({}, page, codeBehind, splitParams(codeBehind.params, fullPath, getMainFile(page)), {
      fullPath,
      // A `_middleware` file that exports an empty list is not a guard.
      guards: page.guards.filter((file) => guards.get(file)?.length),
      endsInSlash: options.prefixEndsInSlash && page.path.length === 0,
      middleware: [...options.middleware, ...page.guards.flatMap((file) => guards.get(file) ?? []), ...middleware],
      format: page.template === undefined ? undefined : findTextFormat(page.template),
      layouts: findUpwards(page.folder, layoutFiles).flatMap(({ template }) => template ?? []),
      hasSiteLayout: layoutFiles.has(''),
      notFoundPages: findUpwards(page.folder, notFoundPages),
      errorPages: findUpwards(page.folder, errorPages),
    })
  }

  // Load pages one at a time, so that their modules run in the same order at every start.
  for (const [folder, page] of outermostFirst(files[ERROR_STEM])) errorPages.set(folder, await load(page))
  for (const [folder, page] of outermostFirst(files[NOT_FOUND_STEM])) notFoundPages.set(folder, await load(page))
  const layouts = new Map<string, Page>()
  for (const each of layoutFiles.values()) layouts.set(each.template ?? '', checkLayout(await load(each, true)))
  const matcher = new Matcher(routerOptions, localePrefix)
  const pages: Page[] = []
  for (const each of files.pages.toSorted(byPriority)) {
    const page = await load(each)
    const locale = localePrefix?.find(page.fullPath.map(({ text, isCapture }) => (isCapture ? '' : text)))
    if (locale) throw new ConflictError(getMainFile(page), `the locale "${locale}"`, `/${locale}`)
    if (matcher.add(page)) pages.push(page)
  }
  return {
    namespace,
    prefix,
    dirs,
    extensions,
    pages,
    notFoundPages: [...notFoundPages.values()],
    errorPages: [...errorPages.values()],
    layouts,
    localePrefix,
    matcher,
  }
}

function checkLayout(layout: Page): Page {
  const param = layout.trailingParams.find(({ count }) => count === 'one')
  if (param === undefined) return layout
  const reason = `"${param.name}" is not a [name] in the path of this layout's folder, and a layout has no other parameters.`
  throw new ExportError(getMainFile(layout), reason)
}

async function loadGuard(file: string): Promise<Layer[]> {
  const exported = await importDefault(file)
  if (exported === undefined) throw new ExportError(file, 'it has no default export. Export a middleware, or a list.')
  const layers = flattenMiddleware(exported, file)
  return layers.map((layer) => (layer === layers.at(-1) ? { ...layer, endsGuard: file } : layer))
}

/**
 * Pairs each page with its folder, such as `''` or `'admin/users'`. Outer error pages are loaded first, because an inner
 * one refers to them as its fallback.
 */
function outermostFirst(pages: readonly PageFiles[]): [string, PageFiles][] {
  return pages.toSorted((a, b) => a.folder.length - b.folder.length).map((page) => [page.folder.join('/'), page])
}

/** Sorts by source. Within one source, `blog` comes before `blog/index`. */
function byPriority(a: PageFiles, b: PageFiles): number {
  return a.source - b.source || Number(a.name.endsWith('/index')) - Number(b.name.endsWith('/index'))
}

/** Collects the entries of a folder and of each of its parents, innermost first. */
function findUpwards<T>(folder: readonly string[], byFolder: ReadonlyMap<string, T>): T[] {
  const keys = [...folder.map((_, index) => folder.slice(0, folder.length - index).join('/')), '']
  return keys.flatMap((key) => byFolder.get(key) ?? [])
}

function splitParams(params: readonly Param[], path: readonly Segment[], file: string) {
  const captures = path
    .filter((segment) => segment.isCapture)
    .map(({ text }): Param => params.find(({ name }) => name === text) ?? { name: text, type: 'string', count: 'one' })
  const trailingParams = params.filter((param) => !captures.includes(param))

  const greedy = captures.find((param) => param.count === 'rest')
  if (greedy) throw new ExportError(file, `[${greedy.name}] is one segment, so it cannot take the rest of the URL.`)
  for (const [index, param] of trailingParams.entries()) {
    const before = trailingParams[index - 1]
    if (before?.count === 'rest' || (before?.count === 'optional' && param.count === 'one')) {
      const order = 'Put the required ones first, then the optional ones, then the one that takes the rest.'
      throw new ExportError(file, `the parameter "${param.name}" cannot follow "${before.name}". ${order}`)
    }
  }
  return { captures, trailingParams, params: [...captures, ...trailingParams] }
}
