import { existsSync, readFileSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { findViewsFolder } from '@pagewright/analysis'
import { listFiles, readWithImports } from '@pagewright/core/tools'
import { findAnyEntry } from '@pagewright/launcher'

/** The nearest folder with a `package.json`, or else the folder of templates that the file is in. */
export function findRoot(file: string): string {
  for (let dir = dirname(file); dir !== dirname(dir); dir = dirname(dir))
    if (existsSync(join(dir, 'package.json'))) return dir
  return findViewsFolder(file)
}

const PAGEWRIGHT = /['"]@?pagewright['"/]/
const PLUGINS = /['"](pagewright|@?pagewright\/(views|pages))['"]/
const HOSTS = /"(ejs|express|@fastify\/view)"\s*:/

/** Returns the module that the `pagewright` command would start, unless the project has nothing to do with Pagewright. */
export function findEntry(root: string): string | undefined {
  const manifest = readManifest(root)
  const given = /\bpagewright \w[^"&|;]*--app[ =](?:\\"([^"]+)\\"|'([^']+)'|([^\s"]+))/
    .exec(manifest)
    ?.slice(1)
    .find(Boolean)
  const entry = given ? [resolve(root, given)].find(existsSync) : findAnyEntry(root)
  return entry && (PAGEWRIGHT.test(manifest) || imports(entry, PAGEWRIGHT)) ? entry : undefined
}

/** Whether our views seem to render the project's templates. A project may also have installed us only for the tools. */
export function usesViews(root: string): boolean {
  const entry = findEntry(root)
  const manifest = readManifest(root)
  if (entry && imports(entry, PLUGINS)) return true
  const hasPageCode = () =>
    [join(root, 'pages'), join(root, 'src', 'pages')]
      .filter(existsSync)
      .flatMap(listFiles)
      .some((file) => /\.ejs\.m?[jt]s$/.test(file))
  return (PLUGINS.test(manifest) && !HOSTS.test(manifest)) || hasPageCode()
}

function imports(entry: string, pattern: RegExp): boolean {
  return [...readWithImports([entry]).values()].some((text) => pattern.test(text))
}

function readManifest(root: string): string {
  const file = join(root, 'package.json')
  return existsSync(file) ? readFileSync(file, 'utf8') : ''
}
