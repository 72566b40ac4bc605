import { types } from 'node:util'
import { quote, ValueError } from '../errors.ts'
import { ignoreRejections } from '../maybe-promise.ts'
import { keyOf } from './field-names.ts'

// A value is stored as JSON. A date is {"$date":milliseconds}, and a property
// whose name starts with "$" gets one more, so that no data can pose as a date.

const MAX_DEPTH = 100

/** Refuses what would not come back as it went in. Like JSON, it leaves out properties that are `undefined`. */
export function encode(root: unknown, field: string): string {
  const parents: object[] = []
  const path: (string | number)[] = []

  function refuse(what: string, options?: ErrorOptions): never {
    const steps = path.slice(0, 10).map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`))
    const reason = `${steps.length > 0 ? keyOf(field) + steps.join('') : 'it'} is ${what}`
    throw Object.assign(new ValueError(quote(keyOf(field)), reason), options)
  }

  function write(value: unknown): string {
    if (typeof value === 'string' || typeof value === 'boolean' || value === null) return JSON.stringify(value)
    if (typeof value === 'number') return Number.isFinite(value) ? String(value) : refuse(String(value))
    if (typeof value !== 'object') return refuse(value === undefined ? 'undefined' : `a ${typeof value}`)
    if (parents.includes(value)) return refuse('a circular reference')
    if (parents.length === MAX_DEPTH) return refuse(`nested more than ${MAX_DEPTH} levels deep`)
    if (Array.isArray(value)) return writeArray(value)
    if (isPlain(value)) return writeObject(value as Record<string, unknown>)
    if (types.isDate(value)) {
      return Number.isNaN(value.getTime()) ? refuse('an invalid date') : `{"$date":${value.getTime()}}`
    }
    // What a getter gave is not found from the root.
    ignoreRejections(value)
    return refuse(`an instance of ${value.constructor?.name || 'a class'}`)
  }

  function writeChild(parent: object, step: string | number, child: unknown): string {
    parents.push(parent)
    path.push(step)
    const text = write(child)
    parents.pop()
    path.pop()
    return text
  }

  function writeArray(array: unknown[]): string {
    let text = ''
    for (let index = 0; index < array.length; index++) text += (text && ',') + writeChild(array, index, array[index])
    return `[${text}]`
  }

  function writeObject(object: Record<string, unknown>): string {
    let text = ''
    for (const name of Object.keys(object)) {
      const value = object[name]
      if (value === undefined) continue
      const label = JSON.stringify(name.startsWith('$') ? `$${name}` : name)
      text += `${text && ','}${label}:${writeChild(object, name, value)}`
    }
    return `{${text}}`
  }

  try {
    return write(root)
  } catch (cause) {
    ignoreRejections(root)
    if (cause instanceof ValueError) throw cause
    return refuse('an object with a getter that failed', { cause })
  }
}

export function decode(text: string): unknown {
  return text.includes('"$') ? JSON.parse(text, revive) : JSON.parse(text)
}

function revive(_name: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value
  if ('$date' in value) return new Date(value.$date as number)
  return Object.fromEntries(Object.entries(value).map(([name, each]) => [name.replace(/^\$/, ''), each]))
}

/** Also true of objects from another realm, and of those that query string parsers make. */
function isPlain(object: object): boolean {
  const prototype = Object.getPrototypeOf(object)
  return prototype === null || Object.getPrototypeOf(prototype) === null
}
