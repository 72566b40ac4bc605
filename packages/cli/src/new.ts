import { randomBytes } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { basename, dirname, join, relative, resolve } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { Mistake } from './mistake.ts'
import { filesUnder } from './sources.ts'

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url))
const readJson = (file: string) => (existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : undefined)

/** npm leaves out or obeys files with these names, so the starter has them under others. */
const RENAMED: Record<string, string> = {
  gitignore: '.gitignore',
  'package.starter.json': 'package.json',
  'tsconfig.starter.json': 'tsconfig.json',
}

export function createApp(dir: string, from = originOfThis()): number {
  if (existsSync(dir) && readdirSync(dir).length > 0)
    throw new Mistake(`${dir} is not empty. Name a new folder, or an empty one.`)

  const starter = here('../starter')
  for (const file of filesUnder(starter)) {
    const path = relative(starter, file)
    const target = join(dir, RENAMED[path] ?? path)
    let text = readFileSync(file, 'utf8')
    if (basename(target) === 'package.json') text = manifestOf(JSON.parse(text), dir, from)
    else if (from !== undefined) text = text.replaceAll("'@pagewright/", "'pagewright/")
    mkdirSync(dirname(target), { recursive: true })
    writeFileSync(target, text)
  }
  writeFileSync(join(dir, '.env'), `SESSION_SECRET=${randomBytes(32).toString('base64url')}\n`, { mode: 0o600 })

  console.log(
    `The app is in ${dir}. Next:\n\n  cd ${/^[\w./-]+$/.test(dir) ? dir : JSON.stringify(dir)}\n  npm install\n  npm run dev`,
  )
  return 0
}

interface Manifest {
  dependencies: Record<string, string>
  devDependencies: Record<string, string>
}

/** With `from`, the one package `pagewright` stands in for all of ours. */
function manifestOf(manifest: Manifest, dir: string, from: string | undefined): string {
  const name =
    basename(resolve(dir))
      .toLowerCase()
      .replace(/[^a-z0-9]+/g, '-')
      .replace(/^-|-$/g, '') || 'site'
  if (from !== undefined) {
    for (const list of [manifest.dependencies, manifest.devDependencies]) {
      for (const each of Object.keys(list)) if (each.startsWith('@pagewright/')) delete list[each]
    }
    manifest.dependencies.pagewright = existsSync(from) ? `file:${resolve(from)}` : from
  }
  return `${JSON.stringify({ name, ...manifest }, null, 2)}\n`
}

/** Where the root package came from, if this command is part of it. */
function originOfThis(): string | undefined {
  const root = here('../../..')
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
