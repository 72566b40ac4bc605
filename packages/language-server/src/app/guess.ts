// What an app is taken to be from its files alone: before it has started, while it is broken, or if it may not be run.
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { NO_APP } from '@pagewright/analysis'
import { usesViews } from './find-app.ts'
import type { Snapshot, ViewsSnapshot } from './snapshot.ts'

export function guessApp(root: string): Snapshot {
  const findFolders = (...names: string[]) =>
    names.flatMap((name) => [join(root, 'src', name), join(root, name)]).filter(existsSync)
  const dirs = findFolders('pages')
  const app: Snapshot = {
    ...NO_APP,
    views: [guessViews(findFolders('views', 'templates'), dirs)],
    sites: [{ kind: 'pages', dirs, extensions: ['ejs'], pages: [], layouts: [] }],
    catalogs: [{ kind: 'i18n', dir: undefined, files: [], locales: [], messages: new Map() }],
  }
  return usesViews(root) ? app : { ...app, views: [], sites: [], catalogs: [], hosts: [{ dirs: [root] }] }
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
