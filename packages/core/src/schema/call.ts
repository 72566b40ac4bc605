// The one way in which Pagewright calls a Standard Schema. Start reading here.
//
// Most schemas are simply called through `~standard.validate`. That is not safe for two libraries:
//
// - Zod drops promises, and Node ends the process when a dropped promise rejects. Its `validate` first tries a
//   synchronous run and abandons it at the first promise. Its asynchronous run abandons all other promises when one
//   of them rejects.
// - Zod and Valibot keep an issue for every wrong entry of a list, so a small request can use a great deal of memory.
//
// So the first call prepares a runner for such a schema (zod4.ts, zod3.ts, valibot.ts), which wraps some of the schema's
// internal methods. A wrapper acts only during a run that this copy of core started. It passes through the app's own
// calls to `parse()`, and the runs of the copies of core in our other packages.
//
// Neither library has a public way to do this: Zod's `parseAsync()` drops promises too, and Valibot's `abortEarly` gives
// only the first issue. So each of those files first checks the internals that it relies on. A schema whose internals
// differ gets no runner, and is called through `~standard.validate` like any other.
//
// VineJS keeps every issue too, but has a public way to stop it (vine.ts). For any other library, a large input that is
// sure to fail is refused beforehand (large-input.ts).
import { toError } from '../errors/to-error.ts'
import { isThenable, type MaybePromise } from '../promises/maybe-promise.ts'
import { refuseLargeInput } from './large-input.ts'
import { checkResult } from './results.ts'
import type { Runner } from './run.ts'
import { type SchemaOptions, type SchemaResult, type StandardSchema, VENDOR } from './standard.ts'
import { prepareValibot } from './valibot.ts'
import { prepareVine } from './vine.ts'
import { prepareZod3 } from './zod3.ts'
import { prepareZod4 } from './zod4.ts'

const runners = new WeakMap<object, Runner | null>()

/**
 * Validates with any Standard Schema. It returns a promise only if the schema is asynchronous. A failed result has
 * between one and `MAX_ISSUES` issues. If the schema itself throws or rejects, so does this function, once and with an
 * `Error`.
 */
export function callSchema<Output>(
  schema: StandardSchema<Output>,
  input: unknown,
  options?: SchemaOptions,
): MaybePromise<SchemaResult<Output>> {
  try {
    const standard = schema['~standard']
    const run = findRunner(schema, standard.vendor)
    const refusal = run || standard.vendor === VENDOR ? undefined : refuseLargeInput(schema, input)
    if (refusal) return checkResult({ issues: [refusal] })
    const result = run ? run(input) : standard.validate(input, options)
    return isThenable(result) ? Promise.resolve(result).then(checkResult<Output>, throwAsError) : checkResult(result)
  } catch (thrown) {
    throwAsError(thrown)
  }
}

function throwAsError(thrown: unknown): never {
  throw toError(thrown, 'A schema')
}

/** Returns the cached runner of a schema, or `null` if the schema's own `validate` is to be called. */
function findRunner(schema: StandardSchema, vendor: string): Runner | null {
  if (vendor !== 'zod' && vendor !== 'valibot' && vendor !== 'vinejs') return null
  let runner = runners.get(schema)
  if (runner === undefined) {
    if (vendor === 'zod') runner = '_zod' in schema ? prepareZod4(schema) : prepareZod3(schema)
    else runner = vendor === 'valibot' ? prepareValibot(schema) : prepareVine(schema)
    runners.set(schema, runner)
  }
  return runner
}
