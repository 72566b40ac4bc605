import { statSync } from 'node:fs'
import { basename, dirname, resolve } from 'node:path'
import { listViewsFolders } from './finder.ts'
import { findPackageRoot } from './host.ts'
import { describeHostViews, type HostViews, listHostTemplates } from './views.ts'

/** The templates that use such a folder are beside it. */
const PARTS_FOLDER = /^_?(partials?|includes?|layouts|components|pages)$/i

/**
 * Describes the templates in and around these absolute paths, once for each package. Those around them are read too,
 * because a footer may close what a header has opened.
 */
export function findHostViews(paths: readonly string[]): HostViews[] {
  const packages = new Map<string | undefined, { dirs: Set<string>; files: string[] }>()
  function add(root: string | undefined, dir: string | undefined, file?: string): void {
    const entry = packages.get(root) ?? { dirs: new Set(), files: [] }
    packages.set(root, entry)
    if (dir) entry.dirs.add(dir)
    if (file) entry.files.push(file)
  }

  for (const path of paths) {
    const isFolder = statSync(path).isDirectory()
    const dir = isFolder ? path : dirname(path)
    const root = findPackageRoot(dir)
    add(root, findTop(dir, root), isFolder ? undefined : path)
    // A folder may hold whole packages, each with a host of its own.
    for (const file of isFolder ? listHostTemplates({ dirs: [dir] }) : []) {
      const inner = findPackageRoot(dirname(file))
      if (inner !== root) add(inner, inner)
    }
  }
  // The first to list a template owns it, so the innermost package comes first.
  return [...packages]
    .sort(([a = ''], [b = '']) => b.length - a.length)
    .map(([, { dirs, files }]) => describeHostViews({ dirs: [...dirs] }, files))
}

/** The folder of templates that a file is in. */
export function findViewsFolder(file: string): string {
  return findTop(dirname(file), findPackageRoot(dirname(file)))
}

/** Without a package to end the search, the nearest folder with a name such as `views` is taken. */
function findTop(dir: string, root: string | undefined): string {
  const own = dir !== root && PARTS_FOLDER.test(basename(dir)) ? dirname(dir) : dir
  if (root) return listViewsFolders(dir, root).at(-1) ?? own
  const folders = listViewsFolders(dir, resolve(dir, '../../..'))
  return folders.find((each) => !/^_?layouts$/i.test(basename(each))) ?? own
}
