// What an app is taken to be from its files alone: before it has started, while it is broken, or if it may not be run.
import { existsSync } from 'node:fs'
import { basename, dirname, join, relative } from 'node:path'
import { isWithin, type LayoutInspection } from '@pagewright/core'
import { findCodeBehind } from './code-behind.ts'
import type { PageSnapshot, SiteSnapshot, Snapshot, ViewsSnapshot } from './snapshot.ts'

export function guessApp(root: string): Snapshot {
  const findFolders = (...names: string[]) =>
    names.flatMap((name) => [join(root, 'src', name), join(root, name)]).filter(existsSync)
  const dirs = findFolders('pages')
  return {
    views: [guessViews(findFolders('views', 'templates'), dirs)],
    sites: [{ kind: 'pages', dirs, extensions: ['ejs'], pages: [], layouts: [] }],
    sessions: [],
    catalogs: [{ kind: 'i18n', dir: undefined, files: [], locales: [], messages: new Map() }],
    routes: [],
    staticFolders: [],
    autoloadFolders: [],
    vite: undefined,
    ignoresCase: false,
    rewritesUrls: true,
  }
}

/** The app's helpers and folders are not known, so a name or a template that is not found is no mistake. */
export function guessViews(dir: readonly string[], pages: readonly string[] = []): ViewsSnapshot {
  return {
    options: { dir, folders: pages.length > 0 ? { pages } : {}, maps: {}, options: {} },
    extensions: ['ejs'],
    dirs: [...dir, ...pages],
    files: [],
    layout: false,
    defaultContext: undefined,
    customHelpers: [],
    pluginHelpers: { pages: [], i18n: [] },
    strictVariables: false,
    hasIncluder: true,
    assets: { base: '/', manifestFile: undefined, manifest: undefined, isServedByVite: false },
  }
}

/** Adds the pages and layouts among `files` that the app did not have when it last started. */
export function addNewPages(site: SiteSnapshot, files: readonly string[]): SiteSnapshot {
  const known = new Set([...site.pages, ...site.layouts].map(({ template }) => template))
  const pages: PageSnapshot[] = []
  const layouts: LayoutInspection[] = []
  for (const template of files.filter((file) => !known.has(file))) {
    const dir = site.dirs.find((each) => isWithin(each, template))
    if (dir === undefined) continue
    if (basename(template) === '_layout.ejs') {
      const outerCode = listLayouts(dirname(dirname(template)), dir).flatMap((file) => findCodeBehind(file) ?? [])
      layouts.push({ template, code: findCodeBehind(template), outerCode })
    } else if (!/(^|[\\/])_/.test(relative(dir, template))) pages.push(guessPage(template, dir))
  }
  const withCode = <T extends PageSnapshot | LayoutInspection>(each: T): T =>
    each.template && !(each.code && existsSync(each.code)) ? { ...each, code: findCodeBehind(each.template) } : each
  return {
    ...site,
    pages: [...site.pages.map(withCode), ...pages],
    layouts: [...site.layouts.map(withCode), ...layouts],
  }
}

function guessPage(template: string, dir: string): PageSnapshot {
  const layouts = listLayouts(dirname(template), dir)
  const name = relative(dir, template)
    .replaceAll('\\', '/')
    .replace(/\.\w+$/, '')
  const isErrorPage = /(^|\/)(404|500)$/.test(name)
  const url = `/${name}`.replace(/\[(\w+)\]/g, ':$1').replace(/\/index$/, '') || '/'
  return {
    template,
    code: findCodeBehind(template),
    guards: [],
    layouts,
    layoutCode: layouts.flatMap((file) => findCodeBehind(file) ?? []),
    hasSiteLayout: layouts.includes(join(dir, '_layout.ejs')),
    isErrorPage,
    route: isErrorPage ? undefined : { url, names: [name], methods: ['GET'], actions: [], localePrefix: undefined },
    params: [],
    fields: new Map(),
  }
}

/** From a folder up to the top of the site. */
function listLayouts(folder: string, dir: string): string[] {
  if (!isWithin(dir, folder)) return []
  return [join(folder, '_layout.ejs')]
    .filter(existsSync)
    .concat(folder === dir ? [] : listLayouts(dirname(folder), dir))
}
