// Finds installed packages on the disk, as Node does.
import { existsSync, readFileSync, realpathSync } from 'node:fs'
import { dirname, isAbsolute, join } from 'node:path'
import { isWithin } from '@pagewright/core'
import { isInPackage } from '@pagewright/core/tools'

const PACKAGE_NAME = /^(?:@[^/]+\/)?[^./#\0][^/]*/

type Dependencies = Record<string, string | undefined>

export interface PackageJson {
  readonly name?: string
  readonly version?: string
  readonly imports?: Record<string, unknown>
  readonly exports?: unknown
  readonly dependencies?: Dependencies
  readonly devDependencies?: Dependencies
}

export interface InstalledPackage {
  readonly name: string
  /** With links followed. */
  readonly dir: string
}

export function readPackageJson(dir = '.'): PackageJson {
  const file = join(dir, 'package.json')
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, '')) : {}
}

/** Returns the folder of the package.json that a file belongs to. */
export function findOwnPackage(file: string): string {
  const dir = dirname(file)
  return existsSync(join(dir, 'package.json')) || dir === file ? dir : findOwnPackage(dir)
}

/** Returns the package that a specifier names for a script in `dir`, if one is installed. */
export function findPackageOf(specifier: string, dir: string): InstalledPackage | undefined {
  const name = isAbsolute(specifier) ? undefined : PACKAGE_NAME.exec(specifier)?.[0]
  if (name === undefined) return undefined
  const path = join(dir, 'node_modules', name)
  if (existsSync(path)) return { name, dir: realpathSync(path) }
  return dir === dirname(dir) ? undefined : findPackageOf(name, dirname(dir))
}

/** Returns the names of the dependencies that lead from the app to the package of its workspace that has this file. */
export function findDependencyChain(file: string): string[] | undefined {
  const chains = new Map<string, string[]>([[process.cwd(), []]])
  for (const [dir, chain] of chains)
    for (const name of Object.keys(readPackageJson(dir).dependencies ?? {})) {
      const found = findPackageOf(name, dir)?.dir
      if (found !== undefined && !isInPackage(found) && !chains.has(found)) chains.set(found, [...chain, name])
    }
  const [nearest] = [...chains.keys()].filter((dir) => isWithin(dir, file)).sort((a, b) => b.length - a.length)
  return nearest === undefined ? undefined : chains.get(nearest)
}
