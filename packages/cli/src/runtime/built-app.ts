import { existsSync, readFileSync } from 'node:fs'
import { isAbsolute, join, relative, resolve, sep } from 'node:path'
import { pathToFileURL } from 'node:url'
import { constants, runInThisContext } from 'node:vm'
import { type Build, type BuiltTemplate, isWithin, type PathLike, toAbsolutePath } from '@pagewright/core'
import { BUILD_FOLDER, FILES, type Manifest, nameTemplateScript } from './manifest.ts'
import { PortablePaths } from './portable-paths.ts'
import { Snapshot } from './snapshot.ts'

/** Gives the plugins what is in a dist/ folder. */
export class BuiltApp implements Build {
  readonly viteManifest: Build['viteManifest']
  readonly #dist: string
  readonly #root: string
  readonly #paths: PortablePaths
  readonly #records: Manifest['records']
  readonly #templates: Manifest['templates']
  readonly #templateScripts: Buffer
  readonly #snapshot: Snapshot
  readonly #code: Manifest['code']
  readonly #modules = new Map<string, Promise<{ default: unknown }>>()

  constructor(dist: string, { root, records, templates, texts, code, vite }: Manifest) {
    this.#dist = dist
    this.#root = resolve(dist, root)
    this.#paths = new PortablePaths(this.#root)
    this.#records = records
    this.viteManifest = vite && { data: vite.data, dir: this.#paths.read(vite.dir) }
    this.#templates = templates
    // Read now, so that a server keeps its own templates when the next build replaces the folder.
    this.#templateScripts = readFileSync(join(dist, BUILD_FOLDER, FILES.templates))
    this.#snapshot = new Snapshot(dist, texts)
    this.#code = code
  }

  locate(path: PathLike): string {
    const given = toAbsolutePath(path)
    const isRelative = typeof path === 'string' && !isAbsolute(path) && !path.startsWith('file:')
    if (!isRelative && this.contains(given)) return given
    const fromHere = relative('.', given)
    const copy = resolve(this.#root, fromHere)
    if (!this.contains(copy) || fromHere.split(sep).includes('node_modules')) return given
    return existsSync(copy) || (isRelative && !existsSync(given)) ? copy : given
  }

  contains(path: string): boolean {
    return isWithin(this.#dist, path) && !isWithin(join(this.#dist, 'node_modules'), path)
  }

  recall(key: readonly unknown[]): unknown {
    const json = this.#records[this.#paths.stringify(key)]
    return json === undefined ? undefined : this.#paths.parse(json)
  }

  hasFile(path: string): boolean | undefined {
    return this.contains(path) ? this.#snapshot.has(path) : undefined
  }

  readFile(path: string): Buffer | undefined {
    return this.contains(path) ? this.#snapshot.read(path) : undefined
  }

  findTemplate(file: string): BuiltTemplate | undefined {
    const path = this.#paths.write(file)
    if (!Object.hasOwn(this.#templates, path)) return undefined
    const script = this.#templateScripts.toString('utf8', ...(this.#templates[path] as [number, number]))
    return runInThisContext(script, {
      filename: join(this.#dist, nameTemplateScript(path)),
      // For a template that calls `import()`.
      importModuleDynamically: constants.USE_MAIN_CONTEXT_DEFAULT_LOADER,
    })
  }

  async importCode(file: string): Promise<{ default: unknown } | undefined> {
    const key = this.#paths.write(file)
    const code = Object.hasOwn(this.#code, key) ? this.#code[key] : undefined
    if (code === undefined) return undefined
    // Even for a module that is loaded, `import()` takes longer than a page's code does.
    const loading = this.#modules.get(code.path) ?? import(pathToFileURL(join(this.#dist, code.path)).href)
    this.#modules.set(code.path, loading)
    const module = await loading
    return code.isMerged ? module.default[key]() : module
  }
}
