import { existsSync, readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'

const readJson = (file: string) => (existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : undefined)

/**
 * Returns an npm spec for the source of the root `pagewright` package, or undefined if this command was installed
 * alone.
 */
export function findInstallSource(): string | undefined {
  // This code runs from packages/cli/dist/, which has no subfolders.
  const root = fileURLToPath(new URL('../../..', import.meta.url))
  const manifest = readJson(join(root, 'package.json'))
  if (manifest?.name !== 'pagewright') return undefined
  if (existsSync(join(root, '.git'))) return `git+${pathToFileURL(resolve(root))}`
  const resolved: string | undefined = readJson(join(root, '../.package-lock.json'))?.packages?.[
    'node_modules/pagewright'
  ]?.resolved
  if (resolved?.startsWith('file:')) return resolve(root, '../..', resolved.slice('file:'.length))
  if (resolved?.startsWith('git')) return resolved
  return findRequestedSpec(root) ?? `^${manifest.version}`
}

/**
 * pnpm and Bun do not write npm's .package-lock.json, so this reads the spec from the installing project's
 * package.json.
 */
function findRequestedSpec(root: string): string | undefined {
  const [project = ''] = root.split(/[\\/]node_modules[\\/]/)
  const manifest = readJson(join(project, 'package.json'))
  const spec: string | undefined = manifest?.dependencies?.pagewright ?? manifest?.devDependencies?.pagewright
  const tarball = spec?.endsWith('gz') && resolve(project, spec.replace(/^file:/, ''))
  return tarball && existsSync(tarball) ? tarball : spec
}
