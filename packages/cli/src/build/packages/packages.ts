// Installed packages are not built. The build imports them by name, as the source does.
import { isBuiltin } from 'node:module'
import { dirname, join } from 'node:path'
import { describeError, formatPath, isInPackage, UsageError } from '@pagewright/core/tools'
import type { Plugin } from 'rolldown'
import {
  findDependencyChain,
  findOwnPackage,
  findPackageOf,
  type InstalledPackage,
  readPackageJson,
} from './installed.ts'
import { createProxy, isProxy, type PackageProxy } from './proxies.ts'

/** `warnings` gets one for each package that will be missing in production. */
export function leavePackages(warnings: Set<string>): Plugin {
  const { dependencies, devDependencies } = readPackageJson()
  const reported = new Set<string>()
  const proxies = new Map<string, string>()

  return {
    name: 'leave-packages',
    load: (id) => proxies.get(id),
    async resolveId(given, importer, { kind }) {
      if (isBuiltin(given)) return { id: given, external: true }
      if (isProxy(given)) return given
      if (importer === undefined) return null
      const findFile = async (name: string) => (await this.resolve(name, importer, { kind }))?.id ?? ''
      const specifier = given.startsWith('#') ? await findImportsTarget(given, importer, findFile) : given
      const installed = findPackageOf(specifier, dirname(importer))
      // Any other name is a path, or an alias of tsconfig.json.
      if (installed === undefined) return null

      const { name } = installed
      const file = await findFile(specifier)
      // A package of the same workspace may offer only its source.
      if (/\.[cm]?tsx?$/.test(file) && !isInPackage(file)) return null
      const isShared = isSeenFromApp(installed)
      // jiti and tsx import JSON without the attribute that Node asks for.
      if (file !== '' && (!isShared || (file.endsWith('.json') && kind !== 'require-call'))) {
        const { id, code } = await reachPackage(installed, file, importer, isShared)
        proxies.set(id, code)
        return id
      }
      if (kind === 'import-statement' && devDependencies?.[name] && !dependencies?.[name] && !reported.has(name)) {
        reported.add(name)
        warnings.add(`${formatPath(importer)} imports ${name}, which package.json has only in devDependencies.`)
      }
      return { id: completeSpecifier(specifier, installed, file), external: true }
    },
  }
}

/** Whether an import in dist/ finds this package, and not none or another version. */
function isSeenFromApp({ name, dir }: InstalledPackage): boolean {
  const seen = findPackageOf(name, process.cwd())?.dir
  return seen === dir || (seen !== undefined && isSameVersion(seen, dir))
}

function isSameVersion(...dirs: string[]): boolean {
  const [a, b] = dirs.map((dir) => readPackageJson(dir))
  return a?.version !== undefined && a.version === b?.version && a.name === b.name
}

async function reachPackage(
  { name, dir }: InstalledPackage,
  file: string,
  importer: string,
  isShared: boolean,
): Promise<PackageProxy> {
  const refuse = (reason: string) =>
    new UsageError(
      `${formatPath(importer)} imports ${name}, which the build cannot reach from dist/: ${reason} Add the same version of ${name} to the dependencies of the app.`,
    )
  const chain = isShared ? [] : findDependencyChain(importer)
  if (chain === undefined || (chain.length === 0 && !isShared)) throw refuse('no dependency of the app leads to it.')
  return createProxy([...chain, name], dir, file).catch((error) => {
    throw refuse(`require() fails with "${describeError(error).split('\n')[0]}".`)
  })
}

/** Returns the package that the `imports` of package.json choose for a name such as `#db`, or else that name. */
async function findImportsTarget(
  specifier: string,
  importer: string,
  findFile: (specifier: string) => Promise<string>,
): Promise<string> {
  const file = await findFile(specifier)
  for (const [key, value] of Object.entries(readPackageJson(findOwnPackage(importer)).imports ?? {})) {
    const [start = '', end] = key.split('*')
    if (end === undefined ? key !== specifier : !specifier.startsWith(start) || !specifier.endsWith(end)) continue
    const star = specifier.slice(start.length, specifier.length - (end?.length ?? 0))
    for (const target of listStrings(value).map((each) => each.replaceAll('*', star)))
      if (file !== '' && !target.startsWith('.') && (await findFile(target)) === file) return target
  }
  return specifier
}

function listStrings(value: unknown): string[] {
  return typeof value === 'string' ? [value] : Object.values(value ?? {}).flatMap(listStrings)
}

/** Unlike jiti and tsx, Node adds nothing to `lodash/get` if the package has no `exports`. */
function completeSpecifier(specifier: string, { name, dir }: InstalledPackage, file: string): string {
  const ending = ['.js', '/index.js'].find((each) => file === join(dir, specifier.slice(name.length) + each))
  return specifier === name || ending === undefined || readPackageJson(dir).exports ? specifier : specifier + ending
}
