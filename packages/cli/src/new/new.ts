import { randomBytes } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { basename, dirname, join, relative, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { listFiles, UsageError } from '@pagewright/core/tools'
import { findInstallSource } from './install-source.ts'

/** npm and other tools omit or act on files with these names, so the starter stores them under different ones. */
const RENAMED: Record<string, string> = {
  gitignore: '.gitignore',
  'package.starter.json': 'package.json',
  'tsconfig.starter.json': 'tsconfig.json',
}

export function createApp(dir: string, from = findInstallSource()): number {
  if (existsSync(dir) && readdirSync(dir).length > 0)
    throw new UsageError(`${dir} is not empty. Name a new folder, or an empty one.`)

  // This code runs from dist/, which has no subfolders.
  const starter = fileURLToPath(new URL('../starter', import.meta.url))
  for (const file of listFiles(starter)) {
    const path = relative(starter, file)
    const target = join(dir, RENAMED[path] ?? path)
    let text = readFileSync(file, 'utf8')
    if (basename(target) === 'package.json') text = createManifest(JSON.parse(text), dir, from)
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

/** Creates the app's package.json. With `from`, the root package `pagewright` replaces all the `@pagewright/*` ones. */
function createManifest(manifest: Manifest, dir: string, from: string | undefined): string {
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
