import { findPromises, type PromiseWatcher } from '@pagewright/core'
import { checkData } from '../promises/pending.ts'

export type Data = Record<string, unknown>

/** Inherits nothing, so that no name finds `Object.prototype`. Unlike `Object.create(null)`, V8 keeps it fast. */
function Values(): void {}
Values.prototype = Object.create(null)

export function emptyData(): Data {
  return new (Values as unknown as new () => Data)()
}

/** ejs copies own enumerable properties, but for two names. */
export function isCopied(key: string): boolean {
  return key !== '__proto__' && key !== 'constructor'
}

/** What holds the promises of a render. */
export interface DataWatcher extends PromiseWatcher {
  watch<T>(value: T): T
}

/** Does what `copyData` does, and more quickly, for data whose keys it knows. */
export type Copier = (target: Data, source: Data, watcher: DataWatcher) => Data

/** Copies what the app or a template gave as data, and hands over the promises in it, as far as `depth` goes. */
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

/** A partial may run for each of many rows, and what is deep in its data comes from the data of the page. */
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
 * The data that a template was given. An include links to its caller's scope instead of copying it,
 * which is sound because a scope never changes: a template that assigns to its data gets a copy.
 */
export class Scope {
  readonly values: Data
  readonly parent: Scope | undefined

  constructor(values: Data, parent?: Scope) {
    this.values = values
    this.parent = parent
  }

  with(data: object | null | undefined, watcher: DataWatcher, copy: Copier = copyShallow): Scope {
    return data ? new Scope(copy(emptyData(), data as Data, watcher), this) : this
  }

  /** For a layout or a component, with the markup that it encloses. */
  withBody(body: unknown): Scope {
    const values = emptyData()
    values.body = body
    return new Scope(values, this)
  }

  /** The nearest values that have `name`. */
  findHolder(name: string): Data | undefined {
    for (let scope: Scope | undefined = this; scope !== undefined; scope = scope.parent) {
      if (name in scope.values) return scope.values
    }
    return undefined
  }

  flatten(): Data {
    return copyInto(this.parent?.flatten() ?? emptyData(), this.values)
  }
}
