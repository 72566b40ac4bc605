// Chooses the files that go into a build as they are.
import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { isWithin } from '@pagewright/core'
import { isInPackage, SCRIPT } from '../files/sources.ts'
import type { Contents } from './contents.ts'

export interface Copies {
  readonly files: readonly string[]
  /** Folders that the app's options name, which must exist even if they are empty. */
  readonly dirs: readonly string[]
  readonly publicDirs: readonly string[]
}

export function listCopies(contents: Contents, included: readonly string[], excluded: readonly string[]): Copies {
  const { views, sites, catalogs } = contents.inspection
  const root = process.cwd()
  const isOwn = (path: string) => !isInPackage(path) && existsSync(path) && !isWithin(resolve('dist'), path)
  const isExcluded = (path: string) => excluded.some((each) => isWithin(each, path))
  // The app's own folder also has its secrets and its data, so it is never copied whole.
  const isPart = (dir: string) => isOwn(dir) && !isWithin(dir, root)

  const templateDirs = [...views, ...sites].flatMap(({ dirs }) => dirs).filter(isPart)
  const realDirs = templateDirs.map((dir) => realpathSync(dir))
  // Views refuses a link that leaves its folders, and a copy would be no link.
  const mayBeIncluded = (file: string, name: string) =>
    !name.startsWith('.') && !SCRIPT.test(name) && realDirs.some((dir) => isWithin(dir, realpathSync(file)))
  const publicDirs = [...new Set([resolve('public'), ...contents.staticRoots])].filter(
    (dir) => isPart(dir) && isWithin(root, dir) && !isExcluded(dir),
  )

  const files = [
    ...contents.templateFiles,
    ...templateDirs.flatMap((dir) => walk(dir, mayBeIncluded)),
    ...publicDirs.flatMap((dir) => walk(dir, (file) => !isExcluded(file))),
    ...catalogs.flatMap(({ files }) => files).filter(isOwn),
    ...views.flatMap(({ assets }) => assets.manifestFile ?? []).filter((file) => isOwn(file) && !isExcluded(file)),
    ...included,
  ]
  return { files: [...new Set(files)], dirs: [...templateDirs, ...publicDirs], publicDirs }
}

/** Lists the files under a folder, and follows links. */
function walk(dir: string, accepts: (path: string, name: string) => boolean, above: readonly string[] = []): string[] {
  const real = realpathSync(dir)
  if (above.includes(real)) return []
  return readdirSync(dir).flatMap((name) => {
    const path = join(dir, name)
    if (name === 'node_modules' || !existsSync(path) || !accepts(path, name)) return []
    const stats = statSync(path)
    return stats.isDirectory() ? walk(path, accepts, [...above, real]) : stats.isFile() ? path : []
  })
}
