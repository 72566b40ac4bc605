// Node takes longer to load a small module than to run it, so the code of the pages is merged into few.
import { realpathSync } from 'node:fs'
import { dirname, relative, resolve, sep } from 'node:path'
import type { Plugin } from 'rolldown'
import { BUILD_FOLDER, type Manifest } from '../runtime/manifest.ts'
import { PortablePaths } from '../runtime/portable-paths.ts'
import { bundle, type Script } from './bundle.ts'
import { toImportPath } from './layout.ts'

/** Code with `import.meta` or `import()` depends on the folder that it is in. */
const NEEDS_OWN_FILE = /\bimport\s*[.(]/

interface Page {
  readonly key: string
  readonly script: Script
}

/**
 * Adds the merged modules, and removes the scripts that are now in one. `pageCode` is in the order in which it loads.
 * `loaded` are the sources that other code loads while it runs, which would run twice if they were merged.
 */
export async function mergePageCode(
  scripts: readonly Script[],
  pageCode: readonly string[],
  loaded: ReadonlySet<string>,
): Promise<{ scripts: Script[]; code: Manifest['code'] }> {
  const bySource = new Map(scripts.map((script) => [script.source, script]))
  const paths = new PortablePaths(process.cwd())
  const pages = pageCode.map((file) => ({ key: paths.write(file), script: bySource.get(realpathSync(file)) as Script }))
  const imported = new Set(scripts.flatMap(({ imports }) => imports))
  const uses = new Map<Script, number>()
  for (const { script } of pages) uses.set(script, (uses.get(script) ?? 0) + 1)
  const isShared = (script: Script) =>
    imported.has(script.path) || loaded.has(script.source ?? '') || uses.get(script) !== 1

  const result = new Set(scripts)
  const code = Object.fromEntries(pages.map(({ key, script }) => [key, { path: script.path, isMerged: false }]))
  for (const [index, group] of groupPages(pages, isShared).entries()) {
    const path = `${BUILD_FOLDER}/pages-${index + 1}.js`
    for (const script of await merge(group, path)) result.add(script)
    for (const { key, script } of group) {
      result.delete(script)
      code[key] = { path, isMerged: true }
    }
  }
  return { scripts: [...result], code }
}

/**
 * A merged module imports what all its pages import, before the first of them runs. So a page that is the first to import
 * something keeps its own file, and ends a group. Everything then runs in the order of the source.
 */
function groupPages(pages: readonly Page[], isShared: (script: Script) => boolean): Page[][] {
  const groups: Page[][] = [[]]
  const seen = new Set<string>()
  for (const page of pages) {
    const { code, imports } = page.script
    if (NEEDS_OWN_FILE.test(code) || isShared(page.script)) continue
    if (imports.every((each) => seen.has(each))) groups.at(-1)?.push(page)
    else groups.push([])
    for (const each of imports) seen.add(each)
  }
  return groups.filter(({ length }) => length > 1)
}

/** The module exports a function for each page, which runs only that page's code. So an error is blamed on the right file. */
function merge(pages: readonly Page[], path: string): Promise<Script[]> {
  const merged = new Map(pages.map(({ script }) => [resolve('dist', script.path), script]))
  const loaders = pages.map(
    ({ key, script }) => `${JSON.stringify(key)}: () => import(${JSON.stringify(toImportPath(path, script.path))})`,
  )
  const plugin: Plugin = {
    name: 'page-code',
    resolveId(specifier, importer) {
      if (importer === undefined) return specifier
      if (!specifier.startsWith('.')) return { id: specifier, external: true }
      const file = resolve(dirname(importer), decodeURIComponent(specifier))
      const target = relative('dist', file).replaceAll(sep, '/')
      return merged.has(file) ? file : { id: toImportPath(path, target), external: true }
    },
    load(id) {
      const script = merged.get(id)
      return script
        ? { code: script.code.replace(/^\/\/# sourceMappingURL=.*\s*$/m, ''), map: script.map }
        : `export default { ${loaders.join(',\n')} }`
    },
  }
  return bundle(
    { input: resolve('dist', path), plugins: [plugin], tsconfig: false },
    { entryFileNames: path, codeSplitting: false },
  )
}
