import { findPromises, type PromiseWatcher } from '@pagewright/core'
import { checkData } from '../promises/pending.ts'

export type Data = Record<string, unknown>

/**
 * Its instances inherit nothing, so no name resolves to `Object.prototype`. V8 keeps them in fast mode, which it does
 * not do for `Object.create(null)`.
 */
function Values(): void {}
Values.prototype = Object.create(null)
// V8 sizes all instances by the widest of the first few, and needs a second allocation for any further properties.
Values.widest = Object.assign(emptyData(), { a: 0, b: 0, c: 0, d: 0, e: 0, f: 0 })

export function emptyData(): Data {
  return new (Values as unknown as new () => Data)()
}

/** A `ByteOutput` whose template has finished. */
type PageBytes = { toString(): string }

const BYTES = Symbol('bytes')
type BodyValues = Data & { [BYTES]?: PageBytes }

/** Data whose `body` is a page in bytes. A layout that only prints it never needs the string. */
function LazyBody(this: BodyValues, page: PageBytes): void {
  this[BYTES] = page
}
LazyBody.prototype = Object.create(null, {
  body: {
    get(this: BodyValues) {
      return String(this[BYTES])
    },
  },
})

export function findBodyBytes({ values }: Scope): PageBytes | undefined {
  return (values as BodyValues)[BYTES]
}

/** ejs copies all own enumerable properties except these two. */
export function isCopied(key: string): boolean {
  return key !== '__proto__' && key !== 'constructor'
}

/** Handles the rejections of promises in the data. `Render` implements it. */
export interface DataWatcher extends PromiseWatcher {
  watch<T>(value: T): T
}

/** Copies data as `copyData` does. compile/copier.ts generates a faster one for each include. */
export type Copier = (target: Data, source: Data, watcher: DataWatcher) => Data

/** Copies template data, and passes the promises in it to `watcher`, searching `depth` levels down. */
export function copyData(
  target: Data,
  source: object | null | undefined,
  watcher: PromiseWatcher,
  depth?: number,
): Data {
  checkData(source)
  for (const key in source) {
    // biome-ignore lint/suspicious/noPrototypeBuiltins: see copyInto
    if (Object.prototype.hasOwnProperty.call(source, key) && isCopied(key)) {
      const value = (source as Data)[key]
      target[key] = value
      findPromises(value, watcher, depth)
    }
  }
  return target
}

/** Does not search nested values. A partial may run once per row, and its nested data was searched with the page's. */
const copyShallow: Copier = (target, source, watcher) => copyData(target, source, watcher, 0)

export function copyInto(target: Data, source: object | null | undefined): Data {
  for (const key in source) {
    // biome-ignore lint/suspicious/noPrototypeBuiltins: V8 removes this form of the check from a for-in loop
    if (Object.prototype.hasOwnProperty.call(source, key) && isCopied(key)) {
      target[key] = (source as Data)[key]
    }
  }
  return target
}

/**
 * The data of a template. An include links to its caller's scope instead of copying it. That is safe because a scope
 * never changes: a template that assigns to its data gets a copy.
 */
export class Scope {
  declare readonly values: Data
  declare readonly parent: Scope | undefined

  constructor(values: Data, parent?: Scope) {
    this.values = values
    this.parent = parent
  }

  get root(): Scope {
    return this.parent?.root ?? this
  }

  with(data: object | null | undefined, watcher: DataWatcher, copy: Copier = copyShallow): Scope {
    return data ? new Scope(copy(emptyData(), data as Data, watcher), this) : this
  }

  /** Adds `body`, the markup that a layout or component wraps. */
  withBody(body: unknown): Scope {
    const values = emptyData()
    values.body = body
    return new Scope(values, this)
  }

  withBodyBytes(page: PageBytes): Scope {
    return new Scope(new (LazyBody as unknown as new (page: PageBytes) => Data)(page), this)
  }

  /** Returns the values of the nearest scope that has `name`. */
  findHolder(name: string): Data | undefined {
    for (let scope: Scope | undefined = this; scope !== undefined; scope = scope.parent) {
      if (name in scope.values) return scope.values
    }
    return undefined
  }

  flatten(): Data {
    const own = findBodyBytes(this) ? { body: this.values.body } : this.values
    return copyInto(this.parent?.flatten() ?? emptyData(), own)
  }
}
