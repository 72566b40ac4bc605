// Turns a snapshot back into what the checks read. Templates are found and parsed by the server's own copy of views.
import { existsSync } from 'node:fs'
import { extname } from 'node:path'
import type { I18nInspection, PageInspection, TemplateOptions, ViewsInspection } from '@pagewright/core'
import { type AppDescription, listFiles } from '@pagewright/core/tools'
import { inspectOptions } from '@pagewright/views/internal'
import type { AnyNode } from 'acorn'
import { parseLoosely, scanLoosely } from '../syntax/half-typed.ts'
import { suggestFields } from './fields.ts'
import { addNewPages } from './guess.ts'
import type { CatalogSnapshot, PageSnapshot, Snapshot, ViewsSnapshot } from './snapshot.ts'

export function restoreApp(snapshot: Snapshot, root: string): AppDescription {
  const views = snapshot.views.map((each) => restoreViews(each, listTemplates(each, root)))
  const files = views.flatMap((each) => each.files)
  return {
    ...snapshot,
    views,
    sites: snapshot.sites
      .map((site) => addNewPages(site, files))
      .map((site) => ({ ...site, pages: site.pages.map(restorePage), list: () => [] })),
    catalogs: snapshot.catalogs.map(restoreCatalog),
  }
}

export function restoreViews(snapshot: ViewsSnapshot, files: readonly string[]): ViewsInspection<AnyNode> {
  const own = inspectOptions(omitMissingPaths(snapshot.options))
  return {
    ...own,
    ...snapshot,
    files,
    scanTags: (text) => scanLoosely(text, own),
    parseCode: parseLoosely,
  }
}

/** Lists the EJS templates that are on disk now. */
export function listTemplates({ options, extensions, files }: ViewsSnapshot, root: string): string[] {
  // Views takes the whole app for its folder only if it was given none, and then does not scan it either.
  const dirs = [...options.dir.filter((dir) => dir !== root), ...Object.values(options.folders).flat()]
  const found = new Set(dirs.filter(existsSync).flatMap(listFiles))
  const others = files.filter((file) => !found.has(file) && existsSync(file))
  return [...found, ...others].filter((file) => extensions.includes(extname(file).slice(1)))
}

/** Views refuses a folder that does not exist, and one may have been deleted since the app started. */
function omitMissingPaths({ dir, folders, maps, options, ...rest }: TemplateOptions): TemplateOptions {
  const keep = (paths: unknown) => (Array.isArray(paths) ? paths.filter(existsSync) : [])
  return {
    ...rest,
    dir: keep(dir),
    folders: Object.fromEntries(Object.entries(folders).map(([name, dirs]) => [name, keep(dirs)])),
    maps: Object.fromEntries(Object.entries(maps).filter(([, file]) => existsSync(file))),
    options: { ...options, root: keep(options.root), views: keep(options.views) },
  }
}

function restorePage(page: PageSnapshot): PageInspection {
  return {
    ...page,
    listLayoutCode: () => page.layoutCode.filter(existsSync),
    suggestFields: (action, name) => suggestFields(page.fields.get(action), name),
  }
}

function restoreCatalog(catalog: CatalogSnapshot): I18nInspection {
  return {
    ...catalog,
    listKeys: (locale) => [...(catalog.messages.get(locale)?.keys() ?? [])],
    findMessage: (locale, key) => catalog.messages.get(locale)?.get(key),
  }
}
