import type { Template, TemplateFinder } from './runtime.ts'
import type { Copier } from './scope.ts'

/** One `include(…)` call in a template. It usually names the same template every time, so the result is cached. */
export class IncludeSite {
  /** A faster way to copy the data. See compile/copier.ts. */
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
