// An unhandled rejection crashes Node. This module finds the promises in an app's data, so that handlers can be
// attached to them. It runs for every page, so the search is limited in depth and width.
import { types } from 'node:util'
import { isPlainObject } from '../values.ts'
import { isRunningPromise } from './running.ts'

/** How many plain objects and arrays deep the search goes. */
const MAX_DEPTH = 3
/** How many properties of an object, or items of an array, the search reads. */
const MAX_WIDTH = 100
/** The items of an array usually have the same shape, so only this many are searched, unless one contains a promise. */
const SAMPLE_ROWS = 2
/** The search stops after `MAX_MISSES` values in a row without a promise, or after `MAX_READS` values in total. */
const MAX_MISSES = 500
const MAX_READS = 500_000

/**
 * Very large objects, such as a table of translations. They are skipped, because listing their keys on every render is
 * slow.
 */
const dictionaries = new WeakSet<object>()

export interface PromiseWatcher {
  add(promise: Promise<unknown>): void
}

/**
 * Passes `value` to `watcher` if it is a promise, or else the promises nested in it. Getters and proxies are skipped.
 */
export function findPromises(value: unknown, watcher: PromiseWatcher, depth = MAX_DEPTH): void {
  if (typeof value !== 'object' || value === null) return
  try {
    if (depth > 0 || value instanceof Promise) new Search(watcher).visit(value, depth)
  } catch {
    // `instanceof` throws for a revoked proxy. That should only be an error if a template uses the value.
  }
}

/** Like `findPromises`, for each value in a template's data. */
export function findPromisesInData(data: unknown, watcher: PromiseWatcher): void {
  findPromises(data, watcher, MAX_DEPTH + 1)
}

/** Like `findPromises`, with no limits, and also in maps and sets. It is too slow to run for every page. */
export function findAllPromises(data: unknown, watcher: PromiseWatcher): void {
  const found = new Set([data])
  const add = (value: unknown) => typeof value === 'object' && value !== null && found.add(value)
  for (const value of found) {
    if (types.isProxy(value)) continue
    if (isRunningPromise(value)) watcher.add(value)
    else if (Array.isArray(value) || types.isMap(value) || types.isSet(value)) value.forEach(add)
    else if (isPlainObject(value)) for (const key in value) add(Object.getOwnPropertyDescriptor(value, key)?.value)
  }
}

class Search {
  readonly #watcher: PromiseWatcher
  #found = 0
  #reads = 0
  #limit = MAX_MISSES

  constructor(watcher: PromiseWatcher) {
    this.#watcher = watcher
  }

  visit(value: unknown, depth: number): void {
    this.#reads++
    if (typeof value !== 'object' || value === null) return
    if (isRunningPromise(value)) {
      this.#found++
      this.#limit = Math.min(this.#reads + MAX_MISSES, MAX_READS)
      this.#watcher.add(value)
    } else if (depth > 0 && !types.isProxy(value)) {
      if (Array.isArray(value)) this.#visitItems(value, depth - 1)
      else this.#visitProperties(value, depth - 1)
    }
  }

  #visitItems(items: unknown[], depth: number): void {
    const foundBefore = this.#found
    let index = 0
    for (; index < Math.min(items.length, SAMPLE_ROWS); index++) this.visit(items[index], depth)
    if (this.#found === foundBefore) {
      // The usual case, in a loop that does nothing else.
      const end = Math.min(items.length, MAX_WIDTH, index + this.#limit - this.#reads)
      const start = index
      while (index < end && !isRunningPromise(items[index])) index++
      this.#reads += index - start
      if (index >= end) return
    }
    for (; index < items.length && this.#reads < this.#limit; index++) this.visit(items[index], depth)
  }

  #visitProperties(object: object, depth: number): void {
    const prototype = Object.getPrototypeOf(object)
    if ((prototype !== Object.prototype && prototype !== null) || dictionaries.has(object)) return
    let width = 0
    for (const key in object) {
      if (++width > MAX_WIDTH) dictionaries.add(object)
      if (width > MAX_WIDTH || this.#reads >= this.#limit) return
      this.visit(Object.getOwnPropertyDescriptor(object, key)?.value, depth)
    }
  }
}
