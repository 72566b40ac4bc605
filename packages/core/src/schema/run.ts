// Zod drops promises, and Node ends the process when a dropped one rejects. Its `~standard.validate` first tries a
// synchronous run, and abandons it at the first promise. Its asynchronous run abandons the promises under way when
// one of them fails. Zod and Valibot also keep an issue for each entry of a list, however long. So their schemas are
// run here, with their parts wrapped once. The wrappers change no result of the app's own calls to parse().
import { MAX_WAITS } from './limits.ts'
import type { SchemaResult } from './standard.ts'

// biome-ignore lint/suspicious/noExplicitAny: the libraries' internals, which differ between versions
export type Internal = any
export type Runner = (input: unknown) => unknown

const TOO_MANY_WAITS = new Error(`There are more than ${MAX_WAITS} entries to check.`)

function explainWaits(error: unknown): SchemaResult<never> {
  if (error !== TOO_MANY_WAITS) throw error
  return { issues: [{ message: TOO_MANY_WAITS.message }] }
}

/** One validation with Zod. Its first failure rejects it. To Zod, the part that failed stays pending for ever. */
export class SchemaRun {
  #reject: ((error: unknown) => void) | undefined
  #waits = 0

  countWaits(count: number): void {
    this.#waits += count
    if (this.#waits > MAX_WAITS) throw TOO_MANY_WAITS
  }

  watch(result: unknown): unknown {
    if (!(result instanceof Promise)) return result
    return result.catch((error) => {
      this.#reject?.(error)
      return new Promise(() => {})
    })
  }

  run(start: () => unknown, convert: (settled: Internal) => unknown): unknown {
    try {
      const result = start()
      if (!(result instanceof Promise)) return convert(result)
      return new Promise((resolve, reject) => {
        this.#reject = reject
        result.then(convert).then(resolve, reject)
      }).catch(explainWaits)
    } catch (error) {
      return explainWaits(error)
    }
  }
}
