import type { Page, Param } from '../page.ts'

export type Params = Record<string, unknown>

const FORMATS = { int: /^-?\d+$/, number: /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i }

/** The fewest and the most segments that a page takes after its own path. */
export function rangeOf({ leftovers }: Page): { min: number; max: number } {
  const min = leftovers.filter((param) => param.count === 'one').length
  return { min, max: leftovers.at(-1)?.count === 'rest' ? Number.POSITIVE_INFINITY : leftovers.length }
}

/** Names and converts the segments of a URL. Gives nothing if one does not fit. Schemas are left for later. */
export function readParams(page: Page, segments: readonly string[]): Params | undefined {
  const captured = segments.filter((_, index) => page.fullPath[index]?.isCapture ?? true)
  const params: Params = {}
  for (const [index, param] of [...page.captures, ...page.leftovers].entries()) {
    const text = captured[index]
    if (text !== undefined && !fits(param, text)) return undefined
    if (param.count === 'rest') params[param.name] = captured.slice(index)
    else
      params[param.name] = text !== undefined && (param.type === 'int' || param.type === 'number') ? Number(text) : text
  }
  return params
}

export function fits({ type }: Param, text: string): boolean {
  if (type === 'int') return FORMATS.int.test(text) && Number.isSafeInteger(Number(text))
  return type !== 'number' || (FORMATS.number.test(text) && Number.isFinite(Number(text)))
}

/** Puts the output of each schema in place of its text. Gives `false` if one refuses. */
export async function applySchemas(page: Page, params: Params): Promise<boolean> {
  for (const { name, type } of [...page.captures, ...page.leftovers]) {
    if (typeof type === 'string') continue
    const result = await type['~standard'].validate(params[name])
    if (result.issues) return false
    params[name] = result.value
  }
  return true
}
