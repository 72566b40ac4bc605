import { MAX_WAITS } from './limits.ts'
import type { SchemaResult } from './standard.ts'

// biome-ignore lint/suspicious/noExplicitAny: the libraries' internals, which differ between versions
export type Internal = any

/** Takes the place of a schema's `~standard.validate`, and returns the same kind of result. */
export type Runner = (input: unknown) => unknown

/** Thrown through Zod's code to stop a run. It never reaches the app, which gets an issue instead. */
const TOO_MANY_ENTRIES = new Error(`There are more than ${MAX_WAITS} entries to check.`)

function convertLimitError(error: unknown): SchemaResult<never> {
  if (error !== TOO_MANY_ENTRIES) throw error
  return { issues: [{ message: TOO_MANY_ENTRIES.message }] }
}

/** The state of one validation with Zod 3 or 4. Zod carries it to each part of the schema, where our wrapper finds it. */
export class SchemaRun {
  #reject: ((error: unknown) => void) | undefined
  #asyncEntries = 0

  /** Stops the run once it has started more than `MAX_WAITS` list entries asynchronously. */
  countAsyncEntries(count: number): void {
    this.#asyncEntries += count
    if (this.#asyncEntries > MAX_WAITS) throw TOO_MANY_ENTRIES
  }

  /**
   * Takes the result of one part. If that is a promise and rejects, the whole run rejects. Zod gets a promise that
   * stays pending instead, so none of the promises that Zod derives from it can reject unhandled.
   */
  catchRejection(result: unknown): unknown {
    if (!(result instanceof Promise)) return result
    return result.catch((error) => {
      this.#reject?.(error)
      return new Promise(() => {})
    })
  }

  /** Calls `parse`, and converts Zod's internal result to a standard one. It returns a promise only if `parse` does. */
  start(parse: () => unknown, toStandardResult: (result: Internal) => unknown): unknown {
    try {
      const result = parse()
      if (!(result instanceof Promise)) return toStandardResult(result)
      return new Promise((resolve, reject) => {
        this.#reject = reject
        result.then(toStandardResult).then(resolve, reject)
      }).catch(convertLimitError)
    } catch (error) {
      return convertLimitError(error)
    }
  }
}
