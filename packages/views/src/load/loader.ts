import { compileEjs } from '../compile/compile.ts'
import type { Template } from '../render/template.ts'
import { readText } from '../source/read.ts'
import { BoundedMap } from './bounded-map.ts'
import type { LoadSettings } from './load-settings.ts'
import { compileWithAdapter, compileWithEngine } from './other-engines.ts'

/** Where names ignore case, or through symbolic links, one file has very many paths. */
const MAX_FILES = 10_000

/** Turns files and strings into compiled templates, and compiles no text twice. */
export class Loader {
  readonly #settings: LoadSettings
  readonly #files = new BoundedMap<string, Template>(MAX_FILES)
  readonly #strings: Map<string, Template>

  constructor(settings: LoadSettings) {
    this.#settings = settings
    this.#strings = new BoundedMap(settings.maxStrings)
  }

  file(file: string): Template {
    const { cache, engine, resolver } = this.#settings
    const known = this.#files.get(file)
    if (known !== undefined && cache) return known

    const source = { file, text: readText(file) }
    const adapter = this.#settings.findAdapter(file)
    // Other engines build their includes in, so for them the same text may not be the same template.
    if (adapter === undefined && known?.text === source.text) return known
    let template: Template
    if (adapter === undefined) template = compileEjs(source, this.#settings)
    else if (adapter === engine) template = compileWithEngine(engine, source, resolver)
    else template = compileWithAdapter(adapter, source, resolver)
    this.#files.set(file, template)
    return template
  }

  /** Compiles a template from memory. Only the newest are kept, as there is no end to the strings that an app can make. */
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
