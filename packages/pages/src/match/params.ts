import { callSchema } from '@pagewright/core'
import type { Page, Param } from '../page/page.ts'

export type Params = Record<string, unknown>

const FORMATS = { int: /^-?\d+$/, number: /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i }

/** The fewest and the most segments that a page takes after its own path. */
export function countSegments({ trailingParams }: Page): { min: number; max: number } {
  const min = trailingParams.filter((param) => param.count === 'one').length
  return { min, max: trailingParams.at(-1)?.count === 'rest' ? Number.POSITIVE_INFINITY : trailingParams.length }
}

/** Names and converts the segments of a URL. Gives nothing if one does not fit. Schemas are left for later. */
export function readParams(page: Page, segments: readonly string[]): Params | undefined {
  const params: Params = {}
  let index = 0
  for (const param of page.params) {
    while (page.fullPath[index]?.isCapture === false) index++
    const text = segments[index]
    if (text !== undefined && !fits(param, text)) return undefined
    const isNumber = text !== undefined && (param.type === 'int' || param.type === 'number')
    params[param.name] = param.count === 'rest' ? segments.slice(index) : isNumber ? Number(text) : text
    index++
  }
  return params
}

export function fits({ type }: Param, text: string): boolean {
  if (type === 'int') return FORMATS.int.test(text) && Number.isSafeInteger(Number(text))
  return type !== 'number' || (FORMATS.number.test(text) && Number.isFinite(Number(text)))
}

export function hasSchema({ type }: Param): boolean {
  return typeof type !== 'string'
}

/** Puts the output of each schema in place of its text. Gives `false` if one refuses. */
export async function applySchemas(page: Page, params: Params): Promise<boolean> {
  for (const { name, type } of page.params) {
    if (typeof type === 'string') continue
    const result = await callSchema(type, params[name])
    if (result.issues) return false
    params[name] = result.value
  }
  return true
}
