import { callSchema } from './core/call-schema.ts'
import { Failure } from './core/failure.ts'
import { isStandardSchema, issueFrom, type Result, type StandardSchema, VENDOR } from './core/standard.ts'
import { andThen, type MaybePromise } from './core/values.ts'
import { shown, UsageError } from './errors.ts'
import type { MessageOptions } from './messages/options.ts'
import { issueOf } from './messages/render.ts'

/** Validates a visitor's input with any Standard Schema. Other libraries' messages go through the translator too. */
export function validateWith<Output>(
  schema: StandardSchema<Output>,
  input: unknown,
  wording: MessageOptions,
): MaybePromise<Result<Output>> {
  if (!isStandardSchema(schema))
    throw new UsageError('request.validate()', `takes a form or another Standard Schema, not ${shown(schema)}`)
  const standard = schema['~standard']
  if (standard.vendor === VENDOR)
    return callSchema(schema, input, { libraryOptions: wording as Record<string, unknown> }) as MaybePromise<
      Result<Output>
    >

  return andThen(callSchema(schema, input), (result): Result<Output> => {
    if (!result.issues) return { valid: true, value: result.value }
    const issues = result.issues.map(issueFrom).map(({ code, message, path }) => {
      const templates = { [code]: message }
      return {
        ...issueOf(new Failure({ rule: standard.vendor, templates, defaults: templates }, code, undefined), wording),
        path,
      }
    })
    return { valid: false, issues }
  })
}
