// Calls the functions in a partial's data. They are the one part of a partial that can reach the visitor.
import type { IncomingMessage } from 'node:http'
import { findNotes } from '@pagewright/core'
import { watchObject } from '../nobody/watch.ts'

export interface Loading {
  readonly data: Promise<Record<string, unknown>>
  /** What the functions have read of the visitor, up to their first `await`. */
  readonly personal: string | undefined
}

const PERSONAL = ['session', 'user', 'cookies', 'ip', 'ips']
/** The host and the locale are in the key. */
const KEYED_HEADER = /^(?:host|:authority|x-forwarded-host|accept-language)$/

export function load(data: Readonly<Record<string, unknown>>, request: object | undefined): Loading {
  let personal: string | undefined
  function note(name: string): undefined {
    personal ??= `request.${name}`
  }
  const watchHeaders = (headers: unknown) =>
    watchObject(headers as object, {
      onName: (name) => KEYED_HEADER.test(name) || note('headers'),
      onAll: () => note('headers'),
    })
  const restores = request
    ? [
        ...PERSONAL.map((name) => intercept(request, name, (value) => note(name) ?? value)),
        intercept(request, 'headers', watchHeaders),
      ]
    : []
  const call = async ([name, value]: [string, unknown]) => [name, typeof value === 'function' ? await value() : value]
  // A function may have the session in a variable.
  const raw = (request as { raw?: IncomingMessage } | undefined)?.raw
  const countReads = (of: 'session' | 'guards') => (raw && findNotes(raw)?.[of]?.reads) ?? 0
  const before = { session: countReads('session'), guards: countReads('guards') }
  const loading = Object.entries(data).map(call)
  if (countReads('session') > before.session) note('session')
  if (countReads('guards') > before.guards) personal ??= "a guard's values"
  for (const restore of restores) restore()
  return { data: Promise.all(loading).then(Object.fromEntries), personal }
}

/** Passes each read of a property through `onRead`, until the returned function is called. */
function intercept(target: object, name: string, onRead: (value: unknown) => unknown): () => void {
  const own = Object.getOwnPropertyDescriptor(target, name)
  if (own?.configurable === false) return () => {}
  function read(): unknown {
    if (own === undefined) return Reflect.get(Object.getPrototypeOf(target), name, target)
    return own.get ? own.get.call(target) : own.value
  }
  let isActive = true
  function restore(): void {
    if (isActive && own) Object.defineProperty(target, name, own)
    else if (isActive) Reflect.deleteProperty(target, name)
    isActive = false
  }
  function set(value: unknown): void {
    onRead(value)
    restore()
    Reflect.set(target, name, value)
  }
  Object.defineProperty(target, name, { configurable: true, get: () => onRead(read()), set })
  return restore
}
