// A browser sends only text, nothing for an unticked box, and one value for a list of one.
// Schemas that were not made for forms get what they expect from that, by way of their description.
import { DATE, type Field } from './field.ts'
import { isRecord } from './names.ts'

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i
const DAY_OR_LOCAL_TIME = /^\d{4}-\d\d-\d\d(T\d\d:\d\d(:\d\d(\.\d+)?)?)?$/
const OFF = /^(|0|false|off|no)$/i

export function isTicked(value: unknown): boolean {
  // A hidden field may go before the box, to be sent when that is not.
  const last = [value].flat().at(-1) ?? ''
  return typeof last !== 'object' && !OFF.test(String(last))
}

/** Closes the gaps that deleted rows leave in a list, so that errors, values and names agree on each row's index. */
export function closeGaps(value: unknown, field: Field): unknown {
  if (!Array.isArray(value) && !isRecord(value)) return value
  const names = Object.keys(value)
  const hasGaps = !Array.isArray(value) && field.type === 'array' && names.every((name) => /^\d+$/.test(name))
  if (hasGaps) return closeGaps(Object.values(value), field)

  // Nearly every post has none, so only what changes is copied.
  let closed = value as Record<string, unknown>
  for (const name of names) {
    const each = closed[name]
    const changed = typeof each === 'string' ? each : closeGaps(each, field.child(name))
    if (changed === each) continue
    if (closed === value) closed = Object.assign(Array.isArray(value) ? [] : {}, value) as typeof closed
    closed[name] = changed
  }
  return closed
}

/** What cannot be converted stays as it is, for the schema to refuse in its own words. */
export function coerce(value: unknown, field: Field): unknown {
  if (field.type === 'boolean') return isRecord(value) ? value : isTicked(value)
  if (field.type === 'array') return coerceList(value, field)
  if (field.type === 'object') return coerceObject(value, field)
  if (value === undefined || (typeof value === 'string' && value.trim() === '')) return coerceBlank(value, field)
  if (typeof value !== 'string') return value

  const text = value.trim()
  if ((field.type === 'number' || field.type === 'integer') && NUMBER.test(text)) return Number(text)
  if (field.type === DATE && DAY_OR_LOCAL_TIME.test(text)) {
    // The browser names no zone. UTC gives the same moment on every server.
    const date = new Date(text.includes('T') ? `${text}Z` : text)
    if (!Number.isNaN(date.getTime()) && date.toISOString().startsWith(text.slice(0, 10))) return date
  }
  return value
}

function coerceBlank(value: unknown, field: Field): unknown {
  if (field.allowsBlank && value !== undefined) return ''
  if (!field.isRequired) return undefined
  if (field.isNullable) return null
  // Text with a rule that a blank breaks gets the message of that rule, which its author may have written.
  const { minLength = 0, format } = field.rules
  return field.type === 'string' && !field.isFile && (minLength > 0 || format !== undefined) ? '' : undefined
}

function coerceList(value: unknown, field: Field): unknown {
  if (value === undefined && !field.isRequired && field.rules.default === undefined) return undefined
  const items = [value ?? []].flat().filter((item) => item !== '')
  return items.map((item) => coerce(item, field.child()))
}

function coerceObject(value: unknown, field: Field): unknown {
  if (value !== undefined && !isRecord(value)) return value
  if (isEmpty(value) && (!field.isRequired || field.isNullable)) return field.isRequired ? null : undefined
  const given = new Map(Object.entries(value ?? {}))
  const names = new Set([...field.names, ...given.keys()])
  const entries = [...names].map((name) => [name, coerce(given.get(name), field.child(name))] as const)
  return Object.fromEntries(entries.filter(([, each]) => each !== undefined))
}

function isEmpty(value: unknown): boolean {
  if (isRecord(value) || Array.isArray(value)) return Object.values(value).every(isEmpty)
  return value === undefined || value === ''
}
