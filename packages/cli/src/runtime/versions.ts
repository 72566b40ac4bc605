// Compiled templates and recorded results are no stable format, so a build runs only with the plugins that made it.
import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import type { PluginVersion } from './manifest.ts'

/** The plugins that read a build, under both of their names. */
const PLUGINS = ['views', 'pages', 'i18n'].flatMap((name) => [`@pagewright/${name}`, `pagewright/${name}`])

/** Lists those of them that the file `from` can import. */
export function listPluginVersions(from: string): PluginVersion[] {
  return PLUGINS.flatMap((name) => findVersion(name, from) ?? [])
}

/** Returns what is wrong, if a plugin is installed in another version. */
export function findVersionConflict(built: readonly PluginVersion[], from: string): string | undefined {
  for (const { name, version, hash } of built) {
    const installed = findVersion(name, from)
    if (installed === undefined || (installed.version === version && installed.hash === hash)) continue
    const other = installed.version === version ? `other code of version ${version}` : `version ${installed.version}`
    return `This build was made with version ${version} of ${name}, but ${other} is installed. Run "pagewright build" again.`
  }
  return undefined
}

function findVersion(name: string, from: string): PluginVersion | undefined {
  const require = createRequire(from)
  try {
    const hash = createHash('sha256')
      .update(readFileSync(require.resolve(name)))
      .digest('base64url')
    const manifest = require.resolve(`${name.startsWith('@') ? name : 'pagewright'}/package.json`)
    return { name, version: JSON.parse(readFileSync(manifest, 'utf8')).version, hash }
  } catch {
    // It is not installed, as one that only the development tools depend on is not in production.
    return undefined
  }
}
