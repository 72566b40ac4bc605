import { existsSync, readFileSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { readWithImports } from '@pagewright/core/tools'
import { DEFAULT_ENTRIES } from '@pagewright/launcher'

/** The nearest folder with a `package.json`, or else the file's own. */
export function findRoot(file: string): string {
  for (let dir = dirname(file); dir !== dirname(dir); dir = dirname(dir))
    if (existsSync(join(dir, 'package.json'))) return dir
  return dirname(file)
}

/** Returns the module that the `pagewright` command would start, unless the project has nothing to do with Pagewright. */
export function findEntry(root: string): string | undefined {
  const file = join(root, 'package.json')
  const manifest = existsSync(file) ? readFileSync(file, 'utf8') : ''
  const given = /\bpagewright \w[^"&|;]*--app[ =](?:\\"([^"]+)\\"|'([^']+)'|([^\s"]+))/
    .exec(manifest)
    ?.slice(1)
    .find(Boolean)
  const entry = (given ? [given] : DEFAULT_ENTRIES).map((name) => resolve(root, name)).find(existsSync)
  const usesPagewright = (text: string) => /['"]@?pagewright['"/]/.test(text)
  return entry && (usesPagewright(manifest) || [...readWithImports([entry]).values()].some(usesPagewright))
    ? entry
    : undefined
}
