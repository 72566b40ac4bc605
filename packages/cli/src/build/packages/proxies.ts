// A package of the workspace is compiled into dist/, where it no longer sees its own node_modules. A proxy is a module
// that finds such a dependency when it runs, by going from the app's node_modules through each package on the way. That
// holds wherever the app is installed.
import { createHash } from 'node:crypto'
import { createRequire } from 'node:module'
import { relative, resolve, sep } from 'node:path'
import { pathToFileURL } from 'node:url'
import { types } from 'node:util'
import { BUILD_FOLDER } from '../../runtime/manifest.ts'

export interface PackageProxy {
  readonly id: string
  readonly code: string
}

/** `chain` has the names of the packages that lead to `dir`, which has `file`. Throws if `require()` cannot load that. */
export async function createProxy(chain: readonly string[], dir: string, file: string): Promise<PackageProxy> {
  const path = relative(dir, file).replaceAll(sep, '/')
  // `require()` keeps the order of the imports. A top-level await would let the later ones run first.
  const loaded = createRequire(file)(file)
  const exported = file.endsWith('.json') ? Object(loaded) : await import(pathToFileURL(file).href)
  const names = Object.keys(exported).filter((name) => name !== 'default' && name !== 'module.exports')
  const code = `import { existsSync, realpathSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'

let dir = import.meta.dirname
for (const name of ${JSON.stringify(chain)}) {
  while (!existsSync(join(dir, 'node_modules', name))) {
    if (dir === dirname(dir)) throw new Error(${JSON.stringify(`Cannot find the package ${chain.join(' > ')}. Install the app's dependencies.`)})
    dir = dirname(dir)
  }
  dir = realpathSync(join(dir, 'node_modules', name))
}
const loaded = createRequire(import.meta.url)(join(dir, ${JSON.stringify(path)}))
export default ${types.isModuleNamespaceObject(loaded) ? 'loaded.default' : 'loaded'}
export { loaded as 'module.exports' }
${names.map((name, at) => `const export${at} = loaded[${JSON.stringify(name)}]\nexport { export${at} as ${JSON.stringify(name)} }`).join('\n')}`
  const hash = createHash('sha256')
    .update([...chain, path].join())
    .digest('hex')
    .slice(0, 12)
  return { id: resolve(BUILD_FOLDER, 'packages', `${hash}.js`), code }
}

export function isProxy(file: string): boolean {
  return file.startsWith(resolve(BUILD_FOLDER, 'packages') + sep)
}
