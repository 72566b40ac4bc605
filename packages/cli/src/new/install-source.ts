import { existsSync, readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'

const readJson = (file: string) => (existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : undefined)

/** Where the root package came from, if this command is part of it. */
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

/** pnpm and Bun do not leave npm's record, so this reads what the project that installed the package asked for. */
function findRequestedSpec(root: string): string | undefined {
  const [project = ''] = root.split(/[\\/]node_modules[\\/]/)
  const manifest = readJson(join(project, 'package.json'))
  const spec: string | undefined = manifest?.dependencies?.pagewright ?? manifest?.devDependencies?.pagewright
  const tarball = spec?.endsWith('gz') && resolve(project, spec.replace(/^file:/, ''))
  return tarball && existsSync(tarball) ? tarball : spec
}
