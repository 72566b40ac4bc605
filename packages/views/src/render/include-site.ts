import type { Linker } from '../resolve/linker.ts'
import type { Copier } from './scope.ts'
import type { Template } from './template.ts'

/** One `include(…)` in the source of a template. It mostly names the same template each time. */
export class IncludeSite {
  /** Set when the data is written out in the call, and so has keys that are known. */
  readonly copy: Copier | undefined
  #linker: Linker | undefined
  #name = ''
  #template: Template | undefined

  constructor(copy?: Copier) {
    this.copy = copy
  }

  find(linker: Linker, name: string, from: string | undefined): Template {
    if (linker === this.#linker && name === this.#name) return this.#template as Template
    const template = linker.known('include', name, from)
    if (template === undefined) return linker.find('include', name, from)
    this.#linker = linker
    this.#name = name
    this.#template = template
    return template
  }
}
