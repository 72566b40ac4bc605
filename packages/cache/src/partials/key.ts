import { createHash } from 'node:crypto'
import { isMarkup, isPlainObject, type PartialToCache } from '@pagewright/core'
import { PolicyError } from '../errors.ts'

const MAX_DEPTH = 50
const MAX_PLAIN_LENGTH = 512

/** All of a partial's data is in its key, so two visitors share it only if they pass the same. */
export function createPartialKey({ identity, options, data, identifyFunction }: PartialToCache): string {
  let text = `${identity}${write((options as { key?: unknown }).key, 'key', 0)}`
  for (const [name, value] of Object.entries(data)) {
    text += JSON.stringify(name)
    text += typeof value === 'function' ? `function ${JSON.stringify(identifyFunction(value))}` : write(value, name, 0)
  }
  return `partial ${text.length > MAX_PLAIN_LENGTH ? createHash('sha256').update(text, 'utf16le').digest('base64') : text}`
}

/** No two values that a template could tell apart give the same text. */
function write(value: unknown, name: string, depth: number): string {
  if (typeof value === 'string') return JSON.stringify(value)
  if (typeof value === 'bigint') return `${value}n;`
  if (value === null || value === undefined || typeof value === 'number' || typeof value === 'boolean')
    return `${value};`
  if (value instanceof Date) return `date ${value.getTime()};`
  if (isMarkup(value) && value instanceof String) return `markup ${JSON.stringify(String(value))}`
  if (value instanceof URL) return `url ${JSON.stringify(value.href)}`
  const writeAll = (items: Iterable<unknown>) => Array.from(items, (item) => write(item, name, depth + 1)).join('')
  if (depth < MAX_DEPTH) {
    if (Array.isArray(value)) return `[${writeAll(value)}]`
    if (value instanceof Map || value instanceof Set) return `${value.constructor.name}[${writeAll(value)}]`
    if (isPlainObject(value)) return `{${writeAll(Object.entries(value))}}`
  }
  if (value instanceof Promise) value.catch(() => {})
  throw new PolicyError(
    'cached()',
    `"${name}" is not plain data, so it cannot be part of the key. Pass a function that returns it, and a "key" that tells it apart.`,
  )
}
