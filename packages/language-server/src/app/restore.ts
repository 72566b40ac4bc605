// Turns a snapshot back into what the checks read.
import { existsSync } from 'node:fs'
import { extname } from 'node:path'
import { describeHostViews } from '@pagewright/analysis'
import type { I18nInspection, PageInspection, ViewsDescription } from '@pagewright/core'
import { type AppDescription, listFiles } from '@pagewright/core/tools'
import { restoreResolver } from '@pagewright/templates'
import { ANY_FIELDS } from './fields.ts'
import { addNewPages } from './new-pages.ts'
import type { CatalogSnapshot, PageSnapshot, Snapshot, ViewsSnapshot } from './snapshot.ts'

export function restoreApp(snapshot: Snapshot, root: string): AppDescription {
  const views = snapshot.views.map((each) => restoreViews(each, listTemplates(each, root)))
  const files = views.flatMap((each) => each.files)
  return {
    ...snapshot,
    views: [...views, ...(snapshot.hosts ?? []).map((folders) => describeHostViews(folders))],
    sites: snapshot.sites
      .map((site) => addNewPages(site, files))
      .map((site) => ({ ...site, pages: site.pages.map(restorePage), list: () => [] })),
    catalogs: snapshot.catalogs.map(restoreCatalog),
  }
}

export function restoreViews(snapshot: ViewsSnapshot, files: readonly string[]): ViewsDescription {
  const resolver = restoreResolver(snapshot.options)
  return { ...snapshot, files, resolve: (role, name, from) => resolver.resolve(role, name, from) }
}

/** Lists the EJS templates that are on disk now. */
export function listTemplates({ options, extensions, files }: ViewsSnapshot, root: string): string[] {
  // Views takes the whole app for its folder only if it was given none, and then does not scan it either.
  const dirs = [...options.dir.filter((dir) => dir !== root), ...Object.values(options.folders).flat()]
  const found = new Set(dirs.filter(existsSync).flatMap(listFiles))
  const others = files.filter((file) => !found.has(file) && existsSync(file))
  return [...found, ...others].filter((file) => extensions.includes(extname(file).slice(1)))
}

function restorePage(page: PageSnapshot): PageInspection {
  return {
    ...page,
    listLayoutCode: () => page.layoutCode.filter(existsSync),
    listFields: (action) => page.fields.get(action) ?? ANY_FIELDS,
    listQuery: () => page.query,
  }
}

function restoreCatalog(catalog: CatalogSnapshot): I18nInspection {
  return {
    ...catalog,
    listKeys: (locale) => [...(catalog.messages.get(locale)?.keys() ?? [])],
    findMessage: (locale, key) => catalog.messages.get(locale)?.get(key),
  }
}
