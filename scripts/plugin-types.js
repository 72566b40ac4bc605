// Writes the types that `import` and `require` get for a plugin. Both lead to the same declarations.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { parseSync } from 'rolldown/utils'

/** The interfaces that an app adds to with `declare module`. */
const EXTENDED = ['Services', 'SessionData', 'ViewLocals']

/** Lists all that a declaration file exports, values and types. */
function listExports(file) {
  const entries = parseSync(file, readFileSync(file, 'utf8')).module.staticExports.flatMap((each) => each.entries)
  return entries.flatMap(({ exportName, moduleRequest }) => {
    if (exportName.kind !== 'None') return exportName.name ?? 'default'
    return listExports(join(dirname(file), moduleRequest.value.replace(/\.[jt]s$/, '.d.ts')))
  })
}

/**
 * If an app adds to an interface through both entry points, TypeScript gives each its own copy, and the package sees only
 * one. So the app gets `App<name>`, and the interface that the package uses extends it as each entry point has it.
 * Returns the path that imports the interface.
 */
function splitInterface(name) {
  const declaration = new RegExp(`^export interface ${name}\\b`, 'm')
  const files = readdirSync('dist', { recursive: true }).filter((file) => /^[^_].*\.d\.ts$/.test(file))
  const file = files.find((each) => declaration.test(readFileSync(join('dist', each), 'utf8')))
  const text = readFileSync(join('dist', file), 'utf8').replace(declaration, `export interface App${name}`)
  const used = `export interface ${name} extends App${name} {}\n`
  writeFileSync(join('dist', file), text.replace(/(?=\/\/# sourceMappingURL=)/, used))
  return `./${file.replaceAll('\\', '/').replace(/\.d\.ts$/, '.js')}`
}

export function writePluginTypes() {
  const names = [...new Set(listExports('dist/index.d.ts'))].filter((name) => name !== 'default')
  const extended = names.filter((name) => EXTENDED.includes(name)).map((name) => [name, splitInterface(name)])
  const joinFrom = (entry) =>
    extended.map(([name, path]) => `declare module '${path}' {\n    interface ${name} extends ${entry}.${name} {}\n}\n`)

  let exports = readFileSync('dist/index.d.ts', 'utf8').replace(/^\/\/# sourceMappingURL=.*/m, '')
  for (const [name] of extended) exports = exports.replace(new RegExp(`\\b${name}\\b`), `App${name} as ${name}`)
  const self = extended.length > 0 ? "import type * as self from './index.mjs';\n" : ''
  writeFileSync('dist/index.d.mts', exports + self + joinFrom('self').join(''))

  // With `module: node16`, a CommonJS file cannot import the file above.
  writeFileSync('dist/exports.d.ts', exports)
  writeFileSync(
    'dist/index.d.ts',
    `import { default as Plugin, ${names.join(', ')} } from './exports.js';
declare function plugin(...args: Parameters<typeof Plugin>): ReturnType<typeof Plugin>;
declare namespace plugin {
    export { Plugin as default, ${names.join(', ')} };
}
export = plugin;
${joinFrom('plugin').join('')}`,
  )
  rmSync('dist/index.d.ts.map')
}
