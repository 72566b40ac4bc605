import {
  andThen,
  callSchema,
  isStandardSchema,
  type MaybePromise,
  type SchemaResult,
  type StandardSchema,
  VENDOR,
} from '@pagewright/core'
import { describeValue, UsageError } from '../errors.ts'
import type { MessageOptions } from '../messages/options.ts'
import { RawIssue } from '../messages/raw-issue.ts'
import { renderIssue } from '../messages/render.ts'
import { normalizeIssue, type Result } from './result.ts'

/** Validates a visitor's input with any Standard Schema. Other libraries' messages go through the translator too. */
export function validateWith<Output>(
  schema: StandardSchema<Output>,
  input: unknown,
  messageOptions: MessageOptions,
): MaybePromise<Result<Output>> {
  if (!isStandardSchema(schema))
    throw new UsageError('request.validate()', `takes a form or another Standard Schema, not ${describeValue(schema)}`)
  const standard = schema['~standard']
  if (standard.vendor === VENDOR)
    return andThen(
      callSchema(schema, input, { libraryOptions: messageOptions as Record<string, unknown> }),
      toOwnResult<Output>,
    )

  return andThen(callRequiringInput(schema, input), (result): Result<Output> => {
    if (!result.issues) return { valid: true, value: result.value }
    const issues = result.issues.map(normalizeIssue).map(({ code, message, path }) => {
      const templates = { [code]: message }
      return {
        ...renderIssue(
          new RawIssue({ rule: standard.vendor, templates, defaults: templates }, code, undefined),
          messageOptions,
        ),
        path,
      }
    })
    return { valid: false, issues }
  })
}

/** Our own validators already return a `Result`, unless `callSchema` replaced it in order to truncate the issues. */
function toOwnResult<Output>(result: SchemaResult<Output>): Result<Output> {
  if (!result.issues || 'valid' in result) return result as Result<Output>
  return { valid: false, issues: result.issues.map(normalizeIssue) }
}

interface JoiSchema {
  readonly type: string
  $_getFlag(name: string): unknown
  required(): StandardSchema<never>
}

/**
 * Joi treats every value as optional unless it is marked, so a missing body would pass a schema whose keys are
 * required. Here missing input is checked as `{}` by an object schema, and fails other schemas, unless the schema sets
 * its own presence or default.
 */
function callRequiringInput<Output>(
  schema: StandardSchema<Output>,
  input: unknown,
): MaybePromise<SchemaResult<Output>> {
  if (input !== undefined || schema['~standard'].vendor !== 'joi') return callSchema(schema, input)
  const joi = schema as unknown as JoiSchema
  const decidesItself = joi.$_getFlag('presence') || joi.$_getFlag('default') !== undefined
  if (decidesItself || joi.type === 'any') return callSchema(schema, input)
  if (joi.type !== 'object') return callSchema(joi.required(), input)
  return andThen(callSchema(schema, {}), (result) => (result.issues ? result : { value: undefined as Output }))
}
