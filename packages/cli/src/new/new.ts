import { randomBytes } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { UsageError } from '@pagewright/core/tools'
import { findInstallSource } from './install-source.ts'
import { readStarter } from './starter-files.ts'

export function createApp(dir: string, hasAccounts: boolean, from = findInstallSource()): number {
  if (existsSync(dir) && readdirSync(dir).length > 0)
    throw new UsageError(`${dir} is not empty. Name a new folder, or an empty one.`)

  for (let [path, text] of readStarter(hasAccounts)) {
    if (path === 'package.json') text = createManifest(JSON.parse(text), dir, from)
    else if (from !== undefined) text = text.replaceAll("'@pagewright/", "'pagewright/")
    mkdirSync(dirname(join(dir, path)), { recursive: true })
    writeFileSync(join(dir, path), text)
  }
  writeFileSync(join(dir, '.env'), `SESSION_SECRET=${randomBytes(32).toString('base64url')}\n`, { mode: 0o600 })

  const quoted = /^[\w./-]+$/.test(dir) ? dir : JSON.stringify(dir)
  const next = hasAccounts
    ? `  npm run dev --prefix ${quoted}\n\nThat installs and serves it. Open the address that it prints, and sign up.`
    : `  cd ${quoted}\n  npm install\n  npm run dev`
  console.log(`The app is in ${dir}. Next:\n\n${next}`)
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
