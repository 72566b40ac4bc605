import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { type AssetsInspection, findBuild, findCommand, isWithin, type PathLike, toWellFormed } from '@pagewright/core'
import { isFile, toPath } from '@pagewright/templates'
import { HelperError, quote } from '../errors.ts'
import { Manifest, type ManifestData } from './manifest.ts'

/** How `asset()` and `vite()` build URLs. */
export interface AssetOptions {
  /** What every URL starts with: a path, or the address of a CDN. Default `/`. */
  base?: string
  /** Added as `?v=` to the files that are not in the manifest, so that browsers download them again after a release. */
  version?: string
  /** A manifest, or the path of its JSON file. A name that is neither in it nor a file of its build is an error. */
  manifest?: ManifestData | PathLike
}

const MAX_URLS = 2000
const ABSOLUTE_URL = /^(https?:)?\/\//i

/** Turns the names of static files into URLs. */
export class Assets {
  readonly manifest: Manifest | undefined
  readonly #manifestFile: string | undefined
  /** Under `pagewright dev`, the path below which Vite's server answers. */
  readonly viteServer = findCommand()?.viteBase
  readonly #base: string
  readonly #version: string | undefined
  /** Whether that server takes the place of a manifest of Vite's, which may be old or missing. */
  readonly #isServedByVite: boolean
  readonly #urls = new Map<string, string>()
  readonly #publicFiles = new Set<string>()

  constructor({ base = '/', version, manifest }: AssetOptions = {}) {
    this.#base = base.endsWith('/') ? base : `${base}/`
    this.#version = version
    const file =
      typeof manifest === 'string' || manifest instanceof URL ? toPath(manifest, 'assets.manifest') : undefined
    const isUnbuilt = this.viteServer !== undefined && file !== undefined && !existsSync(file)
    const built = findBuild()?.viteManifest
    this.#manifestFile = file
    if (manifest && !isUnbuilt) this.manifest = file === undefined ? new Manifest(manifest) : Manifest.read(file)
    else if (built) this.manifest = new Manifest(built.data, built.dir)
    this.#isServedByVite = this.viteServer !== undefined && (isUnbuilt || this.manifest?.isFromVite === true)
  }

  /** The URL of a name that a template gives. */
  resolve(name: string): string {
    const known = this.#urls.get(name)
    if (known !== undefined) return known
    const url = this.#createUrl(name)
    // A name may come from a visitor, and a substring would keep their whole request alive.
    if (this.#urls.size < MAX_URLS && name.length < 200) this.#urls.set(structuredClone(name), structuredClone(url))
    return url
  }

  #createUrl(name: string): string {
    if (ABSOLUTE_URL.test(name)) return toWellFormed(name)
    if (this.#isServedByVite) return joinUrl(this.viteServer as string, name)
    const built = this.manifest?.find(normalizeName(name))
    // With `?v=`, a module that other modules import would have two URLs, and run twice.
    if (built !== undefined) return this.toUrl(built.file)
    if (this.manifest && !this.#isPublicFile(name)) {
      const { dir } = this.manifest
      throw new HelperError('asset', `found no ${quote(name)} in the manifest${dir ? `, and none in ${dir}` : ''}.`)
    }
    return this.#addVersion(this.toUrl(name))
  }

  toUrl(file: string): string {
    return joinUrl(this.#base, file)
  }

  inspect(): AssetsInspection {
    const manifest = this.manifest && { names: this.manifest.listNames(), dir: this.manifest.dir }
    return { base: this.#base, manifestFile: this.#manifestFile, manifest, isServedByVite: this.#isServedByVite }
  }

  /** The paths at which browsers, or a CDN, ask for the files that never change. */
  listImmutablePaths(): Set<string> {
    const files = this.manifest?.isFromVite ? this.manifest.listHashedFiles() : []
    return new Set(files.map((file) => this.toUrl(file).replace(/^(https?:)?\/\/[^/]*/i, '')))
  }

  /** Bundlers copy the public folder beside what they build, and leave it out of the manifest. */
  #isPublicFile(name: string): boolean {
    const dir = this.manifest?.dir
    if (dir === undefined) return false
    const file = join(dir, name.replace(/[?#].*/s, ''))
    if (!this.#publicFiles.has(file) && isWithin(dir, file) && isFile(file)) this.#publicFiles.add(file)
    return this.#publicFiles.has(file)
  }

  #addVersion(url: string): string {
    if (this.#version === undefined) return url
    const version = encodeURIComponent(toWellFormed(String(this.#version)))
    return url.replace(/(?=#)|$/, `${url.includes('?') ? '&' : '?'}v=${version}`)
  }
}

/** `/a.js` and `./a.js` both mean `a.js`. */
export function normalizeName(name: string): string {
  return name.replace(/^\.?\/+/, '')
}

export function joinUrl(base: string, file: string): string {
  const url = ABSOLUTE_URL.test(file) ? file : base + file.replace(/^[/\\]+/, '')
  return toWellFormed(url).replace(/[\s"<>\\`\P{ASCII}]/gu, encodeURIComponent)
}
