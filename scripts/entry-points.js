// A package's code is one CommonJS file, which Jest can load. Its ES module only exports that file's values again, so a
// process has one copy of a package however it is imported.
import { existsSync, writeFileSync } from 'node:fs'
import { writePluginTypes } from './plugin-types.js'

/** The last lines of a plugin's code. As with Fastify's own plugins, the module is the plugin, with the exports on it. */
export const EXPORT_PLUGIN =
  'module.exports = Object.defineProperty(Object.assign(exports.default, exports), "__esModule", { value: true });'

const IMPORT_URL = 'importUrl = (url) => import(url)'

/**
 * A plugin for the build, which keeps pages' `import()` in a file where index.mjs can replace it with its own. Vitest's
 * `server.deps.inline` rewrites the `import()` of that module, but not that of a file that is loaded with `require()`.
 */
export const replaceableImport = {
  name: 'replaceable-import',
  resolveId(id) {
    if (id !== './import-url.ts') return null
    this.emitFile({ type: 'asset', fileName: 'import.cjs', source: `exports.${IMPORT_URL}\n` })
    return { id: './import.cjs', external: true }
  },
}

/** Writes what leads to dist/index.js, whose exports are `values`. */
export function writeEntryPoints(values) {
  const isPlugin = values.includes('default')
  const names = values.filter((name) => name !== 'default')
  const taken = names.find((name) => isPlugin && name in Function.prototype)
  if (taken) throw new Error(`A plugin cannot export "${taken}", because every function has a member of that name.`)

  // It makes the declarations CommonJS too. Both kinds of file then share them, and Fastify's types are extended once.
  writeFileSync('dist/package.json', '{ "type": "commonjs" }\n')
  // Node searches a CommonJS file for its exports before an `import` runs it, which takes longer than running it.
  const parts = { code: './index.js', ...(existsSync('dist/import.cjs') && { loader: './import.cjs' }) }
  const loads = Object.entries(parts).map(([name, file]) => `exports.${name} = require('${file}')\n`)
  writeFileSync('dist/load.cjs', loads.join(''))
  const lines = [
    `import { ${Object.keys(parts).join(', ')} } from './load.cjs'`,
    ...(parts.loader ? [`loader.${IMPORT_URL}`] : []),
    `export const { ${names.join(', ')} } = code`,
    ...(isPlugin ? ['export default code.default'] : []),
  ]
  writeFileSync('dist/index.mjs', `${lines.join('\n')}\n`)
  if (isPlugin) writePluginTypes()
  else writeFileSync('dist/index.d.mts', "export * from './index.js';\n")
}
