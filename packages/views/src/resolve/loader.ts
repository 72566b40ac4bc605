import { extname } from 'node:path'
import { compileEjs } from '../compile/compile.ts'
import { compileWithAdapter } from '../engines/bridge.ts'
import type { Template } from '../render/template.ts'
import type { Settings } from '../settings.ts'
import { readText } from './read.ts'

/** Turns files and strings into compiled templates, and compiles no text twice. */
export class Loader {
  readonly #settings: Settings
  readonly #files = new Map<string, Template>()
  readonly #strings = new Map<string, Template>()

  constructor(settings: Settings) {
    this.#settings = settings
  }

  file(file: string): Template {
    const { cache, engines, resolver } = this.#settings
    const known = this.#files.get(file)
    if (known !== undefined && cache) return known

    const source = { file, text: readText(file) }
    const adapter = engines.get(extname(file).slice(1))
    // Other engines build their includes in, so for them the same text may not be the same template.
    if (adapter === undefined && known?.text === source.text) return known
    const template = adapter ? compileWithAdapter(adapter, source, resolver) : compileEjs(source, this.#settings)
    this.#files.set(file, template)
    return template
  }

  /** Compiles EJS from memory. Only the newest are kept, as there is no end to the strings that an app can make. */
  string(text: string, file?: string): Template {
    let template = this.#strings.get(text)
    if (template === undefined || template.file !== file) {
      template = compileEjs({ file, text: text.replace(/^\uFEFF/, '') }, this.#settings)
      this.#strings.set(text, template)
      if (this.#strings.size > this.#settings.maxStrings) this.#strings.delete(this.#strings.keys().next().value ?? '')
    }
    return template
  }
}
