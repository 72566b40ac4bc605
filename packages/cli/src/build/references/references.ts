// Finds what the app's scripts load or name without an `import` of a fixed name, and adds it to the build.
import { realpathSync } from 'node:fs'
import { basename, extname, isAbsolute } from 'node:path'
import { SCRIPT } from '@pagewright/core/tools'
import type { Plugin, PluginContext } from 'rolldown'
import { type FileReference, findFileReferences, listNamedFiles } from './files.ts'
import { followLoads } from './loads.ts'
import type { LoadKind, Target } from './lookup.ts'
import { nameCommonJs, nameModule } from './names.ts'
import { followPackagePaths } from './package-paths.ts'
import { Source } from './source.ts'

export interface ReferenceOptions {
  readonly inputs: readonly string[]
  /** The scripts that Node may be started with. Workers are added to it. */
  readonly started: Set<string>
  readonly included: readonly string[]
  readonly warnings: Set<string>
  isExcluded(path: string): boolean
  /** Whether the build writes this script, which is then not on the disk. */
  isGenerated(file: string): boolean
}

/** Most scripts have none of these, and are not parsed. */
const MAY_REFER = /\b(import\s*[.(]|require|module|exports?\s*=|exports|__dirname|__filename)/
const IS_MAIN = /\b(?:require\.main\s*([!=])==?\s*module|module\s*([!=])==?\s*require\.main)\b/g

export class References {
  readonly files: FileReference[] = []
  /** The scripts that are loaded by a name that Rolldown does not see. */
  readonly loaded = new Set<string>()
  /** The edited text of each CommonJS script. */
  readonly commonJs = new Map<string, string>()
  readonly requiredJson = new Set<string>()
  /** Other files that are loaded or resolved, such as native addons. */
  readonly copies = new Set<string>()
  readonly #options: ReferenceOptions
  readonly #sources = new Map<string, Source>()

  constructor(options: ReferenceOptions) {
    this.#options = options
  }

  createPlugin(): Plugin {
    const references = this
    return {
      name: 'references',
      // Each `require()` has been followed already, and is left to Node, which runs the module only when it gets there.
      resolveId: (id, _, { kind }) => (kind === 'require-call' && id.startsWith('.') ? { id, external: true } : null),
      async transform(text, id) {
        if (!isAbsolute(id) || !SCRIPT.test(id) || !MAY_REFER.test(text) || references.#options.isGenerated(id))
          return null
        return { code: await references.#follow(references.#read(id), this), map: null }
      },
    }
  }

  async #follow(source: Source, bundler: PluginContext): Promise<string> {
    const lookup = await followLoads(source, {
      ...this.#options,
      resolve: (specifier, kind) =>
        bundler.resolve(specifier, source.file, {
          kind: kind.startsWith('require') ? 'require-call' : 'dynamic-import',
        }),
      add: (file, kind) => this.#add(file, kind, bundler),
    })
    for (const reference of findFileReferences(source)) this.#followFile(source, reference, bundler)

    const helpers = lookup + followPackagePaths(source)

    if (!source.isCommonJs) {
      const code = source.applyEdits() + helpers
      return code.replace(IS_MAIN, (_, a, b) => `(import.meta.main ${a ?? b}== true)`)
    }
    addMainCheck(source)
    this.commonJs.set(source.file, source.applyEdits() + helpers)
    return `module.exports = require(${JSON.stringify(`./${basename(nameCommonJs(source.file))}`)})`
  }

  #followFile(source: Source, reference: FileReference, bundler: PluginContext): void {
    const { started, isExcluded } = this.#options
    const { use, root, ending } = reference
    const named = use === 'start' ? listNamedFiles(reference, isExcluded) : []
    const scripts = named.filter((file) => SCRIPT.test(file))
    for (const file of scripts) {
      started.add(realpathSync(file))
      this.#emit(realpathSync(file), bundler)
    }

    const script = scripts[0] ?? (use === 'other' && started.has(root) ? root : undefined)
    if (script === undefined) return void this.files.push(reference)
    const extension = extname(script)
    const start = (ending?.end ?? 0) - 1 - extension.length
    if (ending && source.text.startsWith(extension, start))
      source.replace(start, ending.end - 1, nameModule(script).slice(script.length - extension.length))
  }

  #add(file: string, kind: LoadKind, bundler: PluginContext): Target {
    const isJson = file.endsWith('.json')
    if (isJson && kind === 'require') {
      this.requiredJson.add(file)
      return { path: nameCommonJs(file) }
    }
    if (!SCRIPT.test(file) && !(isJson && kind === 'import')) {
      if (!kind.endsWith('resolve') || isJson) this.copies.add(file)
      return { path: file }
    }

    // What is resolved is often given to a worker.
    if (kind.endsWith('resolve')) this.#options.started.add(file)
    this.#emit(file, bundler)
    const isCommonJs = !isJson && !this.#options.isGenerated(file) && this.#read(file).isCommonJs
    return { path: isCommonJs && kind === 'require' ? nameCommonJs(file) : nameModule(file), isCommonJs }
  }

  #emit(file: string, bundler: PluginContext): void {
    if (!this.loaded.has(file) && !this.#options.inputs.includes(file))
      bundler.emitFile({ type: 'chunk', id: file, preserveSignature: 'strict' })
    this.loaded.add(file)
  }

  #read(file: string): Source {
    const source = this.#sources.get(file) ?? new Source(file)
    this.#sources.set(file, source)
    return source
  }
}

/** Node is started with the ES module that stands for a CommonJS script, so the script is told whether it is the main one. */
function addMainCheck(source: Source): void {
  const first = source.program.body.find((node) => !('directive' in node && node.directive))
  if (first === undefined || !/\b(__filename|main|parent)\b/.test(source.text)) return
  const code = `__filename = __filename.replace(/commonjs$/, 'js');
    require.main = { filename: process.argv[1], path: process.getBuiltinModule('node:path').dirname(process.argv[1] ?? '') };
    try { if (require.resolve(process.argv[1]) === __filename) { require.main = module; module.parent = null } } catch {};`
  source.replace(first.start, first.start, `;${code.replace(/\n\s*/g, ' ')}`)
}
