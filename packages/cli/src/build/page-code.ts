// Node takes longer to load a small module than to run it, so the code of the pages is merged into one.
import { realpathSync } from 'node:fs'
import { dirname, relative, resolve, sep } from 'node:path'
import type { Plugin } from 'rolldown'
import { BUILD_FOLDER, FILES } from '../runtime/manifest.ts'
import { PortablePaths } from '../runtime/portable-paths.ts'
import { bundle, type Script } from './bundle.ts'
import { toImportPath } from './layout.ts'

const PATH = `${BUILD_FOLDER}/${FILES.code}`
/** Code with `import.meta` or `import()` depends on the folder that it is in. */
const NEEDS_OWN_FILE = /\bimport\s*[.(]/

/** Adds the module that exports the code of every page by its path, and removes the scripts that are now in it. */
export async function mergePageCode(scripts: readonly Script[], pageCode: readonly string[]): Promise<Script[]> {
  const bySource = new Map(scripts.map((script) => [script.source, script]))
  const pages = pageCode.map((file) => ({ file, script: bySource.get(realpathSync(file)) as Script }))
  const imported = new Set(scripts.flatMap(({ imports }) => imports))
  const merged = new Map(
    pages
      .filter(({ script }) => !imported.has(script.path) && !NEEDS_OWN_FILE.test(script.code))
      .map(({ script }) => [resolve('dist', script.path), script]),
  )

  const paths = new PortablePaths(process.cwd())
  const entry = resolve('dist', PATH)
  const index = [
    ...pages.map(({ script }, at) => `import page${at} from ${JSON.stringify(toImportPath(PATH, script.path))}`),
    `export default { ${pages.map(({ file }, at) => `${JSON.stringify(paths.write(file))}: page${at}`)} }`,
  ]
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
        : index.join('\n')
    },
  }
  // Two pages may each have a class or a middleware of one name, which errors and `app.pages.list()` show.
  const all = await bundle(
    { input: entry, plugins: [plugin], tsconfig: false },
    { entryFileNames: PATH, keepNames: true },
  )
  return [...scripts.filter(({ path }) => !merged.has(resolve('dist', path))), ...all]
}
