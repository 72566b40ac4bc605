import secureJson from 'secure-json-parse'
import { DepthError, JsonError } from '../errors.ts'
import { MAX_DEPTH } from '../limits.ts'
import { decodeDocument, sniffCharset, toAsciiCompatible } from '../text/charset.ts'

/** What to do with `__proto__` and with `constructor.prototype`. */
export type PoisoningOptions = Pick<secureJson.ParseOptions, 'protoAction' | 'constructorAction'>

export function parseJson(bytes: Buffer, declared: string | undefined, poisoning: PoisoningOptions): unknown {
  const text = decodeDocument(bytes, sniffCharset(bytes) ?? toAsciiCompatible(declared))
  if (text.trim() === '') return undefined

  let value: unknown
  try {
    value = secureJson.parse(text, null, poisoning)
  } catch (error) {
    throw new JsonError((error as Error).message)
  }
  // Each level takes two brackets, so a short text cannot be too deep.
  if (text.length > MAX_DEPTH * 2 && isDeeperThan(MAX_DEPTH, value)) throw new DepthError('The JSON', MAX_DEPTH)
  return value
}

function isDeeperThan(depth: number, value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false
  if (depth === 0) return true
  if (Array.isArray(value)) return value.some((item) => isDeeperThan(depth - 1, item))
  // Unlike Object.values(), for...in allocates no array.
  for (const key in value) {
    const item = (value as Record<string, unknown>)[key]
    if (typeof item === 'object' && Object.hasOwn(value, key) && isDeeperThan(depth - 1, item)) return true
  }
  return false
}
