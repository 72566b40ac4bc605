import { readFileSync } from 'node:fs'
import type { Jiti, ModuleCache } from 'jiti'
import { createJitiWithGraph, withDefaultExport } from './jiti.ts'
import { isOwnScript, isTypeScript, type ModuleGraph } from './module-graph.ts'
import { importNatively, type Module } from './native-import.ts'

/**
 * Ignores any error from Node, because jiti accepts more, such as `__dirname` in an ES module. If the error is real,
 * jiti throws it again.
 */
const tryNativeImport = (file: string) => importNatively(file).catch(() => undefined)

/**
 * Loads files with jiti. Node and jiti have separate module caches, so a file loaded by both would run twice. For each
 * imported file, this class therefore picks the same loader that the app itself used or would use.
 */
export class Transformer {
  readonly #graph: ModuleGraph
  readonly #jiti: Jiti
  /** In an app started by jiti, the files that Node loaded: the app's JavaScript files and everything they import. */
  readonly #loadedByNode: ReadonlySet<string> | undefined

  /** `appFiles` are the files that jiti has already loaded. The list is empty unless jiti started the app. */
  constructor(appFiles: readonly string[]) {
    const { jiti, graph } = createJitiWithGraph()
    this.#jiti = jiti
    this.#graph = graph
    if (appFiles.length === 0) return
    const imported = appFiles.filter(isOwnScript).flatMap((file) => this.#graph.findImports(file).files)
    this.#loadedByNode = this.#graph.findReachable(imported.filter((file) => !isTypeScript(file) && !this.#find(file)))
  }

  /** Loads a code-behind. */
  async import(path: string): Promise<Module> {
    const file = this.#jiti.resolve(path)
    return this.#load(file, Object.create(null), importNatively)
  }

  /** `cache` holds the modules that are still loading, which lets jiti resolve circular imports. */
  async #load(file: string, cache: ModuleCache, tryNode: typeof importNatively): Promise<Module> {
    const loaded = this.#find(file)
    if (loaded) return loaded.exports
    return (this.#belongsToNode(file) && (await tryNode(file))) || this.#evaluate(file, cache)
  }

  #find(file: string): NodeJS.Module | undefined {
    const module = this.#jiti.cache[file]
    // Node's own CommonJS modules are in the same cache. A module that jiti loaded has a jiti instance as its
    // `require`.
    return module?.loaded && (isTypeScript(file) || 'evalModule' in module.require) ? module : undefined
  }

  #belongsToNode(file: string): boolean {
    if (this.#loadedByNode === undefined || this.#loadedByNode.has(file)) return true
    if (!isTypeScript(file) && !this.#graph.findImports(file).isModule) return true
    return ![...this.#graph.findReachable([file])].some((each) => isTypeScript(each) || this.#find(each))
  }

  async #evaluate(filename: string, cache: ModuleCache): Promise<Module> {
    const { files, packages, jiti } = this.#graph.findImports(filename)
    for (const file of packages) if (!(file in cache)) this.#addDefaultExport(file, cache)
    // jiti looks up each import in `cache` first. These entries are lazy, so imports still run in source order.
    for (const file of files.filter((each) => !this.#find(each))) {
      const load = () => this.#load(file, cache, tryNativeImport)
      cache[file] ??= {
        get exports() {
          return load()
        },
      } as ModuleCache[string]
    }
    // `jiti.import()` would add each file name as a key to a new `{}`. V8 tracks only about 1,500 object shapes derived
    // from `{}`, and beyond that every plain object in the process becomes slower.
    const options = { filename, cache, async: true, forceTranspile: true }
    return (await jiti.evalModule(readFileSync(filename, 'utf8'), options)) as Module
  }

  /** jiti imports a CommonJS package that Node has loaded already as its bare `module.exports`, with no default export. */
  #addDefaultExport(file: string, cache: ModuleCache): void {
    const get = () => {
      const module = this.#jiti.cache[file]
      if (!module?.loaded || this.#find(file) || 'default' in Object(module.exports)) return undefined
      return { exports: withDefaultExport(module.exports) }
    }
    const set = (value: unknown) => Object.defineProperty(cache, file, { value, writable: true })
    Object.defineProperty(cache, file, { get, set, configurable: true })
  }
}
