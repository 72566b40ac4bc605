import type { Copier } from './scope.ts'
import type { Template, TemplateFinder } from './template.ts'

/** One `include(…)` in the source of a template. It mostly names the same template each time. */
export class IncludeSite {
  /** Set when the data is written out in the call, and so has keys that are known. */
  readonly copy: Copier | undefined
  #finder: TemplateFinder | undefined
  #name = ''
  #template: Template | undefined

  constructor(copy?: Copier) {
    this.copy = copy
  }

  find(finder: TemplateFinder, name: string, from: string | undefined): Template {
    if (finder === this.#finder && name === this.#name) return this.#template as Template
    const template = finder.findCached('include', name, from)
    if (template === undefined) return finder.find('include', name, from)
    this.#finder = finder
    this.#name = name
    this.#template = template
    return template
  }
}
