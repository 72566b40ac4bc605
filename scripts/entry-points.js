// A package's code is one CommonJS file, which Jest can load. Its ES module only exports that file's values again, so a
// process has one copy of a package however it is imported.
import { writeFileSync } from 'node:fs'
import { writePluginTypes } from './plugin-types.js'

/** The last lines of a plugin's code. As with Fastify's own plugins, the module is the plugin, with the exports on it. */
export const EXPORT_PLUGIN =
  'module.exports = Object.defineProperty(Object.assign(exports.default, exports), "__esModule", { value: true });'

/** Writes what leads to dist/index.js, whose exports are `values`. */
export function writeEntryPoints(values) {
  const isPlugin = values.includes('default')
  const names = values.filter((name) => name !== 'default')
  const taken = names.find((name) => isPlugin && name in Function.prototype)
  if (taken) throw new Error(`A plugin cannot export "${taken}", because every function has a member of that name.`)

  // It makes the declarations CommonJS too. Both kinds of file then share them, and Fastify's types are extended once.
  writeFileSync('dist/package.json', '{ "type": "commonjs" }\n')
  // Node searches a CommonJS file for its exports before an `import` runs it, and would follow a plain re-export.
  writeFileSync('dist/load.cjs', "const code = require('./index.js')\nmodule.exports = { code }\n")
  const lines = [
    "import { code } from './load.cjs'",
    `export const { ${names.join(', ')} } = code`,
    ...(isPlugin ? ['export default code.default'] : []),
  ]
  writeFileSync('dist/index.mjs', `${lines.join('\n')}\n`)
  if (isPlugin) writePluginTypes()
  else writeFileSync('dist/index.d.mts', "export * from './index.js';\n")
}
