import { isBundled, listModules, toLibraryPath } from './libraries.js'

const FILE = 'require.cjs'
/** The groups are a name in full, and the folder of a name that is computed. Both are empty for any other name. */
const CALL = /\.require\)\((?:"([^"]+)"|`([^`$]+\/)\$)?/g
const THROW_MISSING = `throw Object.assign(new Error('Cannot find module ' + name), { code: 'MODULE_NOT_FOUND' })`

/**
 * A plugin for the build, which leads each use of a library to the installed one or to the package's own copy, and adds
 * the latter to `bundled`. An app's bundler does not follow a function from `createRequire()`, so the libraries that are
 * loaded on first use are listed in a file that has the real `require`.
 */
export function lazyRequire(bundled) {
  function locate(id) {
    if (!isBundled(id)) return id
    bundled.add(id)
    return toLibraryPath(id)
  }

  return {
    name: 'lazy-require',
    resolveId(id, importer) {
      const isCoreRequire = id === './require.ts' && /core[\\/]src[\\/]index\.ts$/.test(importer)
      if (!isCoreRequire && !isBundled(id)) return null
      return { id: isCoreRequire ? `./${FILE}` : locate(id), external: true, moduleSideEffects: false }
    },
    generateBundle(_, bundle) {
      const code = Object.values(bundle)
        .map((chunk) => chunk.code)
        .join('\n')
      if (!code.includes(`"./${FILE}"`)) return
      const calls = [...code.matchAll(CALL)]
      const ids = new Set(calls.flatMap(([, id, folder]) => id ?? (folder ? listModules(folder) : [])))
      const cases = [...ids].map((id) => `    case "${id}": return require("${locate(id)}")\n`)
      const other = calls.some(([, id, folder]) => !id && !folder) ? 'return require(name)' : THROW_MISSING
      const source = `exports.require = (name) => {\n  switch (name) {\n${cases.join('')}  }\n  ${other}\n}\n`
      this.emitFile({ type: 'asset', fileName: FILE, source })
    },
  }
}
