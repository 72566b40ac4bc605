import { randomBytes } from 'node:crypto'
import { ArgumentError, quote } from '../errors.ts'

// A session is stored as named fields, each written on its own:
//   d:<key>           a value
//   f:<stamp>:<type>  one flash message, so that adding and reading in parallel lose none.
//                     The stamp is its position, a random part, and a "~" for each response that missed it.
//   maxAge            the lifetime from setMaxAge()

export const MAX_AGE_FIELD = 'maxAge'

const DATA = 'd:'
const FLASH = 'f:'

/** JSON's escapes keep line breaks, NUL and half surrogate pairs away from the stores. */
function escaped(key: unknown): string {
  if (typeof key === 'string') return JSON.stringify(key).slice(1, -1)
  if (typeof key === 'number') return String(key)
  throw new ArgumentError('A session key', `must be a string, not ${quote(key)}.`)
}

const unescaped = (text: string): string => JSON.parse(`"${text}"`)

export const dataField = (key: string) => DATA + escaped(key)
export const isDataField = (field: string) => field.startsWith(DATA)
export const isFlashField = (field: string) => field.startsWith(FLASH)

/** A name that sorts by `position`, and that no parallel request picks. */
export function flashField(type: string, position: number): string {
  const stamp = position.toString(36).padStart(4, '0') + randomBytes(6).toString('base64url')
  return `${FLASH}${stamp}:${escaped(type)}`
}

export const readPosition = (field: string) => Number.parseInt(field.slice(FLASH.length, FLASH.length + 4), 36)
export const markMissed = (field: string) => field.replace(/^f:[^:]*/, '$&~')
export const countMisses = (field: string) => /^f:[^:~]*(~*)/.exec(field)?.[1]?.length ?? 0

/** The key or flash type that the app knows a field by. */
export function keyOf(field: string): string {
  if (isFlashField(field)) return unescaped(field.slice(field.indexOf(':', FLASH.length) + 1))
  return isDataField(field) ? unescaped(field.slice(DATA.length)) : field
}

export function largestKeyOf(fields: Readonly<Record<string, string>>): string {
  const [largest] = Object.entries(fields).sort(([, a], [, b]) => b.length - a.length)
  return keyOf(largest?.[0] ?? '')
}
