// Calls the functions in a partial's data. They are the one part of a partial that can reach the visitor.
import { findNotes, findRawRequest, type PartialToCache } from '@pagewright/core'
import { watchObject } from '../nobody/watch.ts'

/** Is told what a function has read of the visitor, up to its first `await`. */
type OnPersonal = (what: string) => void

const PERSONAL = ['session', 'user', 'cookies', 'ip', 'ips']
/** The host and the locale are in the key. */
const KEYED_HEADER = /^(?:host|:authority|x-forwarded-host|accept-language)$/

export function load(partial: PartialToCache, onPersonal: OnPersonal): Promise<Record<string, unknown>> {
  const watch = <T>(run: () => T) => watchVisitor(partial.request, onPersonal, run)
  async function call([name, value]: [string, unknown]) {
    if (typeof value !== 'function') return [name, value]
    if (!partial.isSnippet(value)) return [name, await value()]
    // With the properties of the snippet, it is still one for a partial inside this one.
    return [name, Object.assign((...args: unknown[]) => watch(() => value(...args)), value)]
  }
  return Promise.all(watch(() => Object.entries(partial.data).map(call))).then(Object.fromEntries)
}

function watchVisitor<T>(request: object | undefined, onPersonal: OnPersonal, run: () => T): T {
  function note(name: string): undefined {
    onPersonal(`request.${name}`)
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
  // A function may have the session in a variable.
  const raw = findRawRequest(request)
  const countReads = (of: 'session' | 'guards') => (raw && findNotes(raw)?.[of]?.reads) ?? 0
  const before = { session: countReads('session'), guards: countReads('guards') }
  try {
    return run()
  } finally {
    if (countReads('session') > before.session) note('session')
    if (countReads('guards') > before.guards) onPersonal("a guard's values")
    for (const restore of restores) restore()
  }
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
