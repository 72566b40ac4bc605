import { readText } from '@pagewright/templates'
import { compileEjs, findBuiltTemplate } from '../compile/compile.ts'
import type { Template } from '../render/runtime.ts'
import { BoundedMap } from './bounded-map.ts'
import type { LoadSettings } from './load-settings.ts'
import { compileWithAdapter, compileWithEngine } from './other-engines.ts'

/** The cache is bounded because symbolic links and case-insensitive file systems give one file very many paths. */
const MAX_FILES = 10_000

/** Compiles files and strings into templates, and caches the results. */
export class Loader {
  readonly #settings: LoadSettings
  readonly #files = new BoundedMap<string, Template>(MAX_FILES)
  readonly #strings: Map<string, Template>

  constructor(settings: LoadSettings) {
    this.#settings = settings
    this.#strings = new BoundedMap(settings.maxStrings)
  }

  file(file: string): Template {
    const known = this.#files.get(file)
    if (known !== undefined && this.#settings.cache) return known
    const template = this.#load(file, known)
    this.#files.set(file, template)
    return template
  }

  #load(file: string, known: Template | undefined): Template {
    const { engine, resolver } = this.#settings
    const adapter = this.#settings.findAdapter(file)
    const built = adapter === undefined && findBuiltTemplate(file, this.#settings)
    if (built) return built

    const source = { file, text: readText(file) }
    // Only EJS can be reused when its text is unchanged. Other engines inline their includes, which may have changed.
    if (adapter === undefined) return known?.text === source.text ? known : compileEjs(source, this.#settings)
    return adapter === engine
      ? compileWithEngine(engine, source, resolver)
      : compileWithAdapter(adapter, source, resolver)
  }

  /** Compiles a string. Only the most recent ones are cached, because an app can generate any number of strings. */
  string(text: string, file?: string): Template {
    const { engine, resolver, cache } = this.#settings
    let template = this.#strings.get(text)
    if (template === undefined || template.file !== file || (engine && !cache)) {
      const source = { file, text: text.replace(/^\uFEFF/, '') }
      template = engine ? compileWithEngine(engine, source, resolver) : compileEjs(source, this.#settings)
      this.#strings.set(text, template)
    }
    return template
  }
}
