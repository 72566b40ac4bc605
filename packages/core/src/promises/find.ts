// Node ends the process when a promise rejects with no handler. This finds the promises in an app's data, so that they
// can be given one. It runs for every page, so it looks only near the top.
import { types } from 'node:util'
import { isRunningPromise } from './running.ts'

/** How many plain objects and arrays deep the search goes. */
const MAX_DEPTH = 3
/** How many properties of an object, or items of an array, it reads. */
const MAX_WIDTH = 100
/** Rows are alike, so it opens only the first ones unless a promise turns up. */
const SAMPLE_ROWS = 2
/** How many values it reads without finding a promise, and how many at all. */
const MAX_MISSES = 500
const MAX_READS = 500_000

/** Listing the keys of a dictionary, such as all translations, takes too long to do in every render. */
const dictionaries = new WeakSet<object>()

export interface PromiseWatcher {
  add(promise: Promise<unknown>): void
}

/** Hands over `value` if it is a promise, or else the promises near its top. It runs no getter and enters no proxy. */
export function findPromises(value: unknown, watcher: PromiseWatcher, depth = MAX_DEPTH): void {
  if (typeof value !== 'object' || value === null) return
  try {
    new Search(watcher).visit(value, depth)
  } catch {
    // A revoked proxy throws when it is asked for its class. That is no failure until a template uses it.
  }
}

/** The same for each value of the data of a template. */
export function findPromisesInData(data: unknown, watcher: PromiseWatcher): void {
  findPromises(data, watcher, MAX_DEPTH + 1)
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
    for (let index = 0; index < items.length && this.#reads < this.#limit; index++) {
      const hasPromises = this.#found > foundBefore
      if (index >= MAX_WIDTH && !hasPromises) return
      this.visit(items[index], hasPromises || index < SAMPLE_ROWS ? depth : 0)
    }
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
