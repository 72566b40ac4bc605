const FILE = 'require.cjs'
/** The group is empty if the name is computed. */
const CALL = /(?<![\w#.])require\(("[^"]+"\))?/g

/**
 * A plugin for the build. An app's bundler does not follow a function from `createRequire()`, so the libraries that a
 * package loads on first use would be missing from the app. This lists them in a CommonJS file, with the real `require`.
 */
export const lazyRequire = {
  name: 'lazy-require',
  resolveId(id, importer) {
    const isCoreRequire = id === './require.ts' && /core[\\/]src[\\/]index\.ts$/.test(importer)
    return isCoreRequire ? { id: `./${FILE}`, external: true, moduleSideEffects: false } : null
  },
  generateBundle(_, bundle) {
    const chunks = Object.values(bundle).filter(({ code }) => code !== undefined)
    if (!chunks.some(({ code }) => code.includes(`from "./${FILE}"`))) return
    // A chunk may get the function from another chunk, so all are searched.
    const calls = new Set(chunks.flatMap(({ code }) => Array.from(code.matchAll(CALL), ([, call]) => call)))
    const cases = [...calls].map((call) =>
      call ? `    case ${call.slice(0, -1)}: return require(${call}` : '    default: return require(name)',
    )
    const source = `exports.require = (name) => {\n  switch (name) {\n${cases.join('\n')}\n  }\n}\n`
    this.emitFile({ type: 'asset', fileName: FILE, source })
  },
}
