// Installed packages are not built. The build imports them by name, as the source does.
import { existsSync, readFileSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { dirname, isAbsolute, join, sep } from 'node:path'
import type { Plugin } from 'rolldown'
import { isInPackage } from '../files/sources.ts'
import { formatPath } from '../output/path.ts'

const PACKAGE_NAME = /^(?:@[^/]+\/)?[^./#\0][^/]*/

type Dependencies = Record<string, string | undefined>

export function readPackageJson(): {
  name?: string
  version?: string
  dependencies?: Dependencies
  devDependencies?: Dependencies
} {
  return existsSync('package.json') ? JSON.parse(readFileSync('package.json', 'utf8').replace(/^\uFEFF/, '')) : {}
}

/** `warnings` gets one for each package that will be missing in production. */
export function leavePackages(warnings: Set<string>): Plugin {
  const { dependencies, devDependencies } = readPackageJson()
  const reported = new Set<string>()

  return {
    name: 'leave-packages',
    async resolveId(specifier, importer, { kind }) {
      const name = isAbsolute(specifier) ? undefined : PACKAGE_NAME.exec(specifier)?.[0]
      if (isBuiltin(specifier)) return { id: specifier, external: true }
      // Any other name is an alias of tsconfig.json.
      if (name === undefined || importer === undefined || !isInstalled(name, dirname(importer))) return null

      const file = (await this.resolve(specifier, importer, { kind }))?.id ?? ''
      // A package of the same workspace may offer only its source.
      if (/\.[cm]?tsx?$/.test(file) && !isInPackage(file)) return null
      if (kind === 'import-statement' && devDependencies?.[name] && !dependencies?.[name] && !reported.has(name)) {
        reported.add(name)
        warnings.add(`${formatPath(importer)} imports ${name}, which package.json has only in devDependencies.`)
      }
      return { id: completeSpecifier(specifier, name, file), external: true }
    },
  }
}

function isInstalled(name: string, dir: string): boolean {
  return existsSync(join(dir, 'node_modules', name)) || (dir !== dirname(dir) && isInstalled(name, dirname(dir)))
}

/** Unlike jiti and tsx, Node adds nothing to `lodash/get` if the package has no `exports`. */
function completeSpecifier(specifier: string, name: string, file: string): string {
  const path = file.replaceAll(sep, '/')
  const ending = ['.js', '/index.js'].find((each) => path.endsWith(`/node_modules/${specifier}${each}`))
  if (specifier === name || ending === undefined) return specifier
  const manifest = `${path.slice(0, -(specifier + ending).length)}${name}/package.json`
  return JSON.parse(readFileSync(manifest, 'utf8')).exports ? specifier : specifier + ending
}
