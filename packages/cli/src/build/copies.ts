// Chooses the files that go into a build as they are.
import { existsSync, realpathSync } from 'node:fs'
import { resolve } from 'node:path'
import { isSkippedName, isWithin } from '@pagewright/core'
import { isInPackage, SCRIPT } from '@pagewright/core/tools'
import { walk } from '../files/walk.ts'
import type { Contents } from './contents.ts'

export interface Copies {
  readonly files: readonly string[]
  /** Those of the files that a template may include. */
  readonly includable: readonly string[]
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
    !isSkippedName(name) && !SCRIPT.test(name) && realDirs.some((dir) => isWithin(dir, realpathSync(file)))
  const publicDirs = [...new Set([resolve('public'), ...contents.staticRoots])].filter(
    (dir) => isPart(dir) && isWithin(root, dir) && !isExcluded(dir),
  )

  const includable = templateDirs.flatMap((dir) => walk(dir, mayBeIncluded))
  const files = [
    ...contents.templateFiles,
    ...includable,
    ...publicDirs.flatMap((dir) => walk(dir, (file) => !isExcluded(file))),
    ...catalogs.flatMap(({ files }) => files).filter(isOwn),
    ...views.flatMap(({ assets }) => assets.manifestFile ?? []).filter((file) => isOwn(file) && !isExcluded(file)),
    ...included,
  ]
  return { files: [...new Set(files)], includable, dirs: [...templateDirs, ...publicDirs], publicDirs }
}
