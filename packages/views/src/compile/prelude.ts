import type { CallExpression } from 'acorn'
import { checkData } from '../promises/pending.ts'
import { createFreeName, MISSING } from '../render/free-name.ts'
import { IncludeSite } from '../render/include-site.ts'
import type { RenderSettings } from '../render/runtime.ts'
import { emptyData, isCopied } from '../render/scope.ts'
import { ignoresThis } from '../render/this-binding.ts'
import { generateCopier } from './copier.ts'
import { generateFreeName, generateLookup } from './lookup.ts'
import type { Usage } from './usage.ts'

/**
 * The constants that are created once for a template, for its free names, its includes and its text. Each method adds a
 * constant and returns its name.
 */
export class Prelude {
  readonly #constants = new Map<string, string>()

  freeName(name: string): string {
    return this.#add(`__name_${name}`, generateFreeName(name))
  }

  lookup(name: string, usage: Usage, searchesData: boolean, isVar: boolean): string {
    return this.#add(`__${usage}_${name}`, generateLookup(this.freeName(name), usage, searchesData, isVar))
  }

  includeSite(call: CallExpression): string {
    return this.#add(`__include_${call.start}`, `new __IncludeSite(${generateCopier(call) ?? ''})`)
  }

  /** The text as UTF-8. */
  encoded(text: string): string {
    return this.#add(`__text_${this.#constants.size}`, `__encode(${JSON.stringify(text)})`)
  }

  toString(): string {
    return [...this.#constants].map(([name, code]) => `const ${name} = ${code};\n`).join('')
  }

  #add(name: string, code: string): string {
    this.#constants.set(name, code)
    return name
  }
}

/** The values that compiled code can use, besides its frame. */
export function createImports(settings: RenderSettings): Record<string, unknown> {
  return {
    __freeName: createFreeName.bind(undefined, settings),
    __encode: (text: string) => new TextEncoder().encode(text),
    __IncludeSite: IncludeSite,
    __checkData: checkData,
    __isCopied: isCopied,
    __ignoresThis: ignoresThis,
    __MISSING: MISSING,
    __noData: emptyData(),
  }
}
