import { types } from 'node:util'
import { isPlainObject } from '@pagewright/core'
import { ValueError } from '../errors.ts'
import { ignoreNestedRejections, quote } from '../input/invalid-value.ts'
import { decodeFieldName } from './field-names.ts'

// Values are stored as JSON, with a date written as {"$date":milliseconds}. A property name that starts with "$" gets a
// second "$", so that user data can never be mistaken for a date.

const MAX_DEPTH = 100

/** Throws for a value that would not survive a round trip. Like JSON, it omits properties that are `undefined`. */
export function encode(root: unknown, field: string): string {
  const parents: object[] = []
  const path: (string | number)[] = []

  function throwInvalid(what: string, options?: ErrorOptions): never {
    const steps = path.slice(0, 10).map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`))
    const reason = `${steps.length > 0 ? decodeFieldName(field) + steps.join('') : 'it'} is ${what}`
    throw Object.assign(new ValueError(quote(decodeFieldName(field)), reason), options)
  }

  function write(value: unknown): string {
    if (typeof value === 'string' || typeof value === 'boolean' || value === null) return JSON.stringify(value)
    if (typeof value === 'number') return Number.isFinite(value) ? String(value) : throwInvalid(String(value))
    if (typeof value !== 'object') return throwInvalid(value === undefined ? 'undefined' : `a ${typeof value}`)
    if (parents.includes(value)) return throwInvalid('a circular reference')
    if (parents.length === MAX_DEPTH) return throwInvalid(`nested more than ${MAX_DEPTH} levels deep`)
    if (Array.isArray(value)) return writeArray(value)
    if (isPlainObject(value)) return writeObject(value as Record<string, unknown>)
    if (types.isDate(value)) {
      return Number.isNaN(value.getTime()) ? throwInvalid('an invalid date') : `{"$date":${value.getTime()}}`
    }
    // The `catch` below does not call getters, so it would miss a promise that one returned.
    ignoreNestedRejections(value)
    return throwInvalid(`an instance of ${value.constructor?.name || 'a class'}`)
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
    ignoreNestedRejections(root)
    if (cause instanceof ValueError) throw cause
    return throwInvalid('an object with a getter that failed', { cause })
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
