import { toError } from '../errors/to-error.ts'
import { isThenable, type MaybePromise } from '../promises/maybe-promise.ts'
import { checkResult } from './results.ts'
import type { Runner } from './run.ts'
import type { SchemaOptions, SchemaResult, StandardSchema } from './standard.ts'
import { prepareValibot } from './valibot.ts'
import { prepareZod3 } from './zod3.ts'
import { prepareZod4 } from './zod4.ts'

const runners = new WeakMap<object, Runner | null>()

/**
 * Validates with any Standard Schema, and gives a promise only when the schema has to wait. A refusal has from one to
 * `MAX_ISSUES` issues. Whatever goes wrong in the schema is thrown, or rejected, once and as an `Error`.
 */
export function callSchema<Output>(
  schema: StandardSchema<Output>,
  input: unknown,
  options?: SchemaOptions,
): MaybePromise<SchemaResult<Output>> {
  try {
    const standard = schema['~standard']
    const run = findRunner(schema, standard.vendor)
    const result = run ? run(input) : standard.validate(input, options)
    return isThenable(result) ? Promise.resolve(result).then(checkResult<Output>, throwAsError) : checkResult(result)
  } catch (thrown) {
    throwAsError(thrown)
  }
}

function throwAsError(thrown: unknown): never {
  throw toError(thrown, 'A schema')
}

/** Gives `null` for a schema that is left to its own `validate`. run.ts says why some are not. */
function findRunner(schema: StandardSchema, vendor: string): Runner | null {
  if (vendor !== 'zod' && vendor !== 'valibot') return null
  let runner = runners.get(schema)
  if (runner === undefined) {
    runner =
      vendor === 'valibot' ? prepareValibot(schema) : '_zod' in schema ? prepareZod4(schema) : prepareZod3(schema)
    runners.set(schema, runner)
  }
  return runner
}
