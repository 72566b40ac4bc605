import { existsSync, readFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { createJiti, type Jiti, type ModuleCache } from 'jiti'
import { isOwnScript, isTypeScript, ModuleGraph } from './module-graph.ts'
import { importNatively, type Module } from './native-import.ts'

/** jiti runs more than Node does, such as `__dirname` in an ES module. A real error comes up again there. */
const importOrGiveUp = (file: string) => importNatively(file).catch(() => undefined)

/**
 * Loads files with jiti. Node and jiti each keep their own copy of a module, so this decides for every imported file of
 * the app which of the two loads it, and gives the same answer that the app got.
 */
export class Transformer {
  readonly #graph: ModuleGraph
  readonly #jiti = createTransformingJiti(import.meta.url, false)
  /** What an app that jiti started has left to Node: its JavaScript, and everything that this imports. */
  readonly #leftToNode: ReadonlySet<string> | undefined

  /** `appFiles` are the files that jiti has loaded for the app, if it started the app. */
  constructor(appFiles: readonly string[]) {
    const withPaths = new Map<string, Jiti>()
    this.#graph = new ModuleGraph(this.#jiti, (file) => {
      const jiti = withPaths.get(dirname(file)) ?? createTransformingJiti(file, true)
      withPaths.set(dirname(file), jiti)
      return jiti
    })
    if (appFiles.length === 0) return
    const imported = appFiles.filter(isOwnScript).flatMap((file) => this.#graph.findImports(file).files)
    this.#leftToNode = this.#graph.findReachable(imported.filter((file) => !isTypeScript(file) && !this.#find(file)))
  }

  /** Loads a code-behind. */
  async import(path: string): Promise<Module> {
    const file = this.#jiti.resolve(path)
    return this.#load(file, Object.create(null), importNatively)
  }

  /** `cache` has the modules that are being loaded, which is how jiti gets through a cycle. */
  async #load(file: string, cache: ModuleCache, tryNode: typeof importNatively): Promise<Module> {
    const loaded = this.#find(file)
    if (loaded) return loaded.exports
    return (this.#belongsToNode(file) && (await tryNode(file))) || this.#evaluate(file, cache)
  }

  #find(file: string): NodeJS.Module | undefined {
    const module = this.#jiti.cache[file]
    // Node lists CommonJS there too. Only a module of jiti's has a jiti for its require().
    return module?.loaded && (isTypeScript(file) || 'evalModule' in module.require) ? module : undefined
  }

  #belongsToNode(file: string): boolean {
    if (this.#leftToNode === undefined || this.#leftToNode.has(file)) return true
    if (!isTypeScript(file) && !this.#graph.findImports(file).isModule) return true
    return ![...this.#graph.findReachable([file])].some((each) => isTypeScript(each) || this.#find(each))
  }

  async #evaluate(filename: string, cache: ModuleCache): Promise<Module> {
    const { files, jiti } = this.#graph.findImports(filename)
    // jiti looks in `cache` first. Each entry loads its file when it is asked for, so imports run in their written order.
    for (const file of files.filter((each) => !this.#find(each))) {
      const load = () => this.#load(file, cache, importOrGiveUp)
      cache[file] ??= {
        get exports() {
          return load()
        },
      } as ModuleCache[string]
    }
    // Not jiti.import(), which would put each file name into a new `{}`. V8 tracks only about 1,500 shapes that start
    // from `{}`, and after that every plain object in the process is slower.
    const options = { filename, cache, async: true, forceTranspile: true }
    return (await jiti.evalModule(readFileSync(filename, 'utf8'), options)) as Module
  }
}

function createTransformingJiti(parent: string, tsconfigPaths: boolean) {
  // By default jiti may cache in the system's temporary folder, where other users can write.
  const fsCache = existsSync('node_modules') && resolve('node_modules/.cache/pagewright')
  return createJiti(parent, { tryNative: false, interopDefault: false, fsCache, tsconfigPaths })
}
