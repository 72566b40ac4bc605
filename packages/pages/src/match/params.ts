import { callSchema } from '@pagewright/core'
import type { Page, Param } from '../page/page.ts'

export type Params = Record<string, unknown>

const FORMATS = { int: /^-?\d+$/, number: /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i }

/** Returns the minimum and maximum number of segments that a page accepts after its own path. */
export function countSegments({ trailingParams }: Page): { min: number; max: number } {
  const min = trailingParams.filter((param) => param.count === 'one').length
  return { min, max: trailingParams.at(-1)?.count === 'rest' ? Number.POSITIVE_INFINITY : trailingParams.length }
}

/** Converts URL segments to named params. Returns `undefined` if one has the wrong type. Schemas are applied later. */
export function readParams(page: Page, segments: readonly string[]): Params | undefined {
  const params: Params = {}
  let index = 0
  for (const param of page.params) {
    while (page.fullPath[index]?.isCapture === false) index++
    const text = segments[index]
    if (text !== undefined && !matchesType(param, text)) return undefined
    const isNumber = text !== undefined && (param.type === 'int' || param.type === 'number')
    params[param.name] = param.count === 'rest' ? segments.slice(index) : isNumber ? Number(text) : text
    index++
  }
  return params
}

export function matchesType({ type }: Param, text: string): boolean {
  if (type === 'int') return FORMATS.int.test(text) && Number.isSafeInteger(Number(text))
  return type !== 'number' || (FORMATS.number.test(text) && Number.isFinite(Number(text)))
}

export function hasSchema({ type }: Param): boolean {
  return typeof type !== 'string'
}

/** Replaces each param that has a schema with the schema's output. Returns `false` if a param is invalid. */
export async function applySchemas(page: Page, params: Params): Promise<boolean> {
  for (const { name, type } of page.params) {
    if (typeof type === 'string') continue
    const result = await callSchema(type, params[name])
    if (result.issues) return false
    params[name] = result.value
  }
  return true
}
