// Notices what code reads of nobody's request. The request of a visitor is never watched.
import { isObject } from '@pagewright/core'

export interface Reads {
  onName(name: string): void
  /** All of it was listed or copied. */
  onAll(): void
}

/** Returns a proxy that reports what is read through it. */
export function watchObject<T extends object>(target: T, reads: Reads): T {
  function note(name: string | symbol): void {
    if (typeof name === 'string' && !(name in Object.prototype)) reads.onName(name)
  }
  return new Proxy(target, {
    get(_, name) {
      note(name)
      return Reflect.get(target, name)
    },
    has(_, name) {
      note(name)
      return Reflect.has(target, name)
    },
    getOwnPropertyDescriptor(_, name) {
      note(name)
      return Reflect.getOwnPropertyDescriptor(target, name)
    },
    ownKeys() {
      reads.onAll()
      return Reflect.ownKeys(target)
    },
  })
}

/** Fastify's own members, and `cookies`, which is watched by name. */
const UNWATCHED = new Set(['id', 'params', 'raw', 'query', 'log', 'body', 'additionalHeaders', 'cookies', 'then'])

const WATCHED = Symbol('watched')
interface Watched {
  readonly values: Map<string, unknown>
  readonly onRead: (name: string) => void
}
type Holder = Record<string, unknown> & { [WATCHED]?: Watched }

/** All of nobody's requests share these, so that Fastify's code does not meet a new shape of object with each. */
const prototypes = new WeakMap<object, object>()
const accessors = new Map<string, PropertyDescriptor>()

/**
 * Reports reads of what hooks have put on a request, such as `user`, and of what they have not. It can be called again
 * for properties that have been added since. Returns the present values.
 */
export function watchProperties(request: object, onRead: (name: string) => void): ReadonlyMap<string, unknown> {
  const holder = request as Holder
  if (holder[WATCHED] === undefined) {
    holder[WATCHED] = { values: new Map(), onRead }
    Object.setPrototypeOf(request, getWatchingPrototype(Object.getPrototypeOf(request)))
  }
  const { values } = holder[WATCHED]
  for (const [name, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(request))) {
    if (UNWATCHED.has(name) || !descriptor.writable || !descriptor.configurable) continue
    values.set(name, descriptor.value)
    Object.defineProperty(request, name, getAccessor(name))
  }
  return new Map(values)
}

function getWatchingPrototype(prototype: object): object {
  const watching =
    prototypes.get(prototype) ??
    new Proxy(Object.create(prototype), {
      get(target, name, receiver) {
        if (typeof name === 'string' && !(name in target) && !UNWATCHED.has(name) && isObject(receiver))
          (receiver as Holder)[WATCHED]?.onRead(name)
        return Reflect.get(target, name, receiver)
      },
    })
  prototypes.set(prototype, watching)
  return watching
}

function getAccessor(name: string): PropertyDescriptor {
  const accessor = accessors.get(name) ?? {
    get(this: Holder) {
      this[WATCHED]?.onRead(name)
      return this[WATCHED]?.values.get(name)
    },
    set(this: Holder, value: unknown) {
      this[WATCHED]?.values.set(name, value)
    },
  }
  accessors.set(name, accessor)
  return accessor
}
