import { randomBytes } from 'node:crypto'
import { ArgumentError } from '../errors.ts'
import { quote } from '../input/invalid-value.ts'

// A session is stored as named fields, each written on its own:
//   d:<key>           a value
//   f:<stamp>:<type>  one flash message, so that adding and reading in parallel lose none.
//                     The stamp is its position, a random part, and a "~" for each response that missed it.
//   maxAge            the lifetime from setMaxAge()
//   remember          the option of login(): true, or the lifetime
//   shared            set while the processes of the app's old session plugin have this login too
//   paired            set while the key userId is a copy of a Passport login that has moved
//   lapsed            names the browser's previous login, if that ended without a logout
//   policy            the settings that it was issued under. It is optional, and counts towards no size limit.

export const MAX_AGE_FIELD = 'maxAge'
export const REMEMBER_FIELD = 'remember'
export const SHARED_FIELD = 'shared'
export const PAIRED_FIELD = 'paired'
export const LAPSED_FIELD = 'lapsed'
export const POLICY_FIELD = 'policy'

const DATA = 'd:'
const FLASH = 'f:'

/** JSON escaping keeps line breaks, NUL and lone surrogates out of the stores, some of which cannot hold them. */
function escapeKey(key: unknown): string {
  if (typeof key === 'string') return JSON.stringify(key).slice(1, -1)
  if (typeof key === 'number') return String(key)
  throw new ArgumentError('A session key', `must be a string, not ${quote(key)}.`)
}

const unescapeKey = (text: string): string => JSON.parse(`"${text}"`)

export const toDataField = (key: string) => DATA + escapeKey(key)
export const isDataField = (field: string) => field.startsWith(DATA)
export const isFlashField = (field: string) => field.startsWith(FLASH)

/** Creates a field name that sorts by `position`. Its random part keeps it distinct from those of parallel requests. */
export function createFlashField(type: string, position: number): string {
  const stamp = position.toString(36).padStart(4, '0') + randomBytes(6).toString('base64url')
  return `${FLASH}${stamp}:${escapeKey(type)}`
}

export const readPosition = (field: string) => Number.parseInt(field.slice(FLASH.length, FLASH.length + 4), 36)
export const markMissed = (field: string) => field.replace(/^f:[^:]*/, '$&~')
export const countMisses = (field: string) => /^f:[^:~]*(~*)/.exec(field)?.[1]?.length ?? 0

/** Returns the session key or flash type that a field name encodes. */
export function decodeFieldName(field: string): string {
  if (isFlashField(field)) return unescapeKey(field.slice(field.indexOf(':', FLASH.length) + 1))
  return isDataField(field) ? unescapeKey(field.slice(DATA.length)) : field
}

export function withoutPolicy(fields: Readonly<Record<string, string>>): Record<string, string> {
  const { [POLICY_FIELD]: _, ...others } = fields
  return others
}

export function findLargestKey(fields: Readonly<Record<string, string>>): string {
  const [largest] = Object.entries(withoutPolicy(fields)).sort(([, a], [, b]) => b.length - a.length)
  return decodeFieldName(largest?.[0] ?? '')
}
