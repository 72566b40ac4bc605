// Node takes longer to load a small module than to run it, so the code of the pages is merged into one.
import { realpathSync } from 'node:fs'
import { dirname, relative, resolve, sep } from 'node:path'
import type { Plugin } from 'rolldown'
import { BUILD_FOLDER, FILES, type Manifest } from '../runtime/manifest.ts'
import { PortablePaths } from '../runtime/portable-paths.ts'
import { bundle, type Script } from './bundle.ts'
import { toImportPath } from './layout.ts'

const PATH = `${BUILD_FOLDER}/${FILES.code}`
/** Code with `import.meta` or `import()` depends on the folder that it is in. */
const NEEDS_OWN_FILE = /\bimport\s*[.(]/

export interface PageCode {
  /** The module that has the code of most pages. Each runs only when it is asked for, so its errors are its own. */
  readonly merged: readonly Script[]
  readonly paths: Manifest['code']
}

/** `loaded` are the sources that other code loads while it runs. They are not merged, or they would run twice. */
export async function mergePageCode(
  scripts: readonly Script[],
  pageCode: readonly string[],
  loaded: ReadonlySet<string>,
): Promise<PageCode> {
  const bySource = new Map(scripts.map((script) => [script.source, script]))
  const portable = new PortablePaths(process.cwd())
  const pages = pageCode.map((file) => ({
    key: portable.write(file),
    script: bySource.get(realpathSync(file)) as Script,
  }))
  const imported = new Set(scripts.flatMap(({ imports }) => imports))
  const mergeable = pages.filter(
    ({ script }) => !imported.has(script.path) && !loaded.has(script.source ?? '') && !NEEDS_OWN_FILE.test(script.code),
  )
  const merged = new Map(mergeable.map(({ script }) => [resolve('dist', script.path), script]))

  const entry = resolve('dist', PATH)
  const loaders = mergeable.map(
    ({ key, script }) => `${JSON.stringify(key)}: () => import(${JSON.stringify(toImportPath(PATH, script.path))})`,
  )
  const plugin: Plugin = {
    name: 'page-code',
    resolveId(specifier, importer) {
      if (importer === undefined) return specifier
      if (!specifier.startsWith('.')) return { id: specifier, external: true }
      const file = resolve(dirname(importer), decodeURIComponent(specifier))
      const path = relative('dist', file).replaceAll(sep, '/')
      return merged.has(file) ? file : { id: toImportPath(PATH, path), external: true }
    },
    load(id) {
      const script = merged.get(id)
      return script
        ? { code: script.code.replace(/^\/\/# sourceMappingURL=.*\s*$/m, ''), map: script.map }
        : `export default { ${loaders.join(',\n')} }`
    },
  }
  const all = await bundle(
    { input: entry, plugins: [plugin], tsconfig: false },
    { entryFileNames: PATH, codeSplitting: false },
  )
  return { merged: all, paths: Object.fromEntries(pages.map(({ key, script }) => [key, script.path])) }
}
