import { type PathLike, toWellFormed } from '@pagewright/core'
import { HelperError, OptionError, quote } from '../errors.ts'
import { checkArgument } from '../promises/pending.ts'
import { toPath } from '../resolve/paths.ts'
import { readText } from '../source/read.ts'

/** Maps the names used in templates to built files. A Vite manifest works too. */
type Manifest = Record<string, string | { file: string }>

/** How `asset()` builds URLs. */
export interface AssetOptions {
  /** What every URL starts with: a path, or the address of a CDN. Default `/`. */
  base?: string
  /** Added as `?v=`, so that browsers download the files again after a release. */
  version?: string
  /** A manifest, or the path of its JSON file. A name that is not in it is an error. */
  manifest?: Manifest | PathLike
}

const ABSOLUTE_URL = /^(https?:)?\/\//i

export function createAsset({ base = '/', version, manifest }: AssetOptions = {}): (name: string) => string {
  const entries = typeof manifest === 'string' || manifest instanceof URL ? readManifest(manifest) : manifest
  const prefix = base.endsWith('/') ? base : `${base}/`

  return (name) => {
    checkArgument('asset', name)
    if (typeof name !== 'string') throw new HelperError('asset', `takes a path, but got ${quote(name)}.`)
    if (ABSOLUTE_URL.test(name)) return toWellFormed(name)
    const built = entries ? lookUp(entries, name) : name
    const url = ABSOLUTE_URL.test(built) ? built : prefix + built.replace(/^[/\\]+/, '')
    const encoded = toWellFormed(url).replace(/[\s"<>\\`\P{ASCII}]/gu, encodeURIComponent)
    if (version === undefined) return encoded
    return encoded.replace(
      /(?=#)|$/,
      `${encoded.includes('?') ? '&' : '?'}v=${encodeURIComponent(toWellFormed(String(version)))}`,
    )
  }
}

function lookUp(manifest: Manifest, name: string): string {
  const bare = name.replace(/^\/+/, '')
  const key = [bare, `/${bare}`].find((each) => Object.hasOwn(manifest, each))
  const entry = key === undefined ? undefined : manifest[key]
  if (entry === undefined) throw new HelperError('asset', `found no ${quote(name)} in the manifest.`)
  return typeof entry === 'string' ? entry : entry.file
}

function readManifest(path: PathLike): Manifest {
  const file = toPath(path, 'assets.manifest')
  try {
    return JSON.parse(readText(file))
  } catch (cause) {
    throw new OptionError('assets.manifest', `names ${file}, which cannot be read: ${(cause as Error).message}`, {
      cause,
    })
  }
}
