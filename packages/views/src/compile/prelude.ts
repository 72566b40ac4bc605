import type { CallExpression } from 'acorn'
import { createFreeName, MISSING } from '../render/free-name.ts'
import { IncludeSite } from '../render/include-site.ts'
import type { RenderSettings } from '../render/render-settings.ts'
import { emptyData, isCopied } from '../render/scope.ts'

/**
 * The constants that are created once for a template, for its free names, its includes and its text. Each method adds a constant
 * and returns its name.
 */
export class Prelude {
  readonly #constants = new Map<string, string>()

  /** See render/free-name.ts. */
  freeName(name: string): string {
    const inData = `(scope) => {
      for (; scope !== undefined; scope = scope.parent) if ("${name}" in scope.values) return scope.values.${name};
      return __MISSING;
    }`
    return this.#add(`__name_${name}`, `__freeName("${name}", ${inData}, () => globalThis.${name})`)
  }

  /** See render/include-site.ts. */
  includeSite(call: CallExpression): string {
    const stores = findLiteralKeys(call)?.map((key) => `to.${key} = render.watch(from.${key});`)
    const copy = stores ? `(to, from, render) => { ${stores.join(' ')} return to }` : ''
    return this.#add(`__include_${call.start}`, `new __IncludeSite(${copy})`)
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
    __MISSING: MISSING,
    __noData: emptyData(),
  }
}

/** Returns the keys in `include(name, { a, b: 2 })`, or undefined if they are not all known at compile time. */
function findLiteralKeys({ arguments: [name, data] }: CallExpression): string[] | undefined {
  if (name?.type === 'SpreadElement' || data?.type !== 'ObjectExpression') return undefined
  const keys = data.properties.map((each) =>
    each.type === 'Property' && !each.computed && each.key.type === 'Identifier' ? each.key.name : undefined,
  )
  return keys.every((key) => key !== undefined) ? [...new Set(keys)].filter(isCopied) : undefined
}
