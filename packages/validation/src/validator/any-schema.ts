import {
  andThen,
  callSchema,
  isStandardSchema,
  type MaybePromise,
  type SchemaResult,
  type StandardSchema,
  VENDOR,
} from '@pagewright/core'
import { shown, UsageError } from '../errors.ts'
import type { MessageOptions } from '../messages/options.ts'
import { Failure } from '../messages/raw-issue.ts'
import { issueOf } from '../messages/render.ts'
import { issueFrom, type Result } from './result.ts'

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
    return andThen(callSchema(schema, input, { libraryOptions: wording as Record<string, unknown> }), ownResult<Output>)

  return andThen(callWithPresence(schema, input), (result): Result<Output> => {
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

/** A form's result is whole already, unless its issues had to be cut. */
function ownResult<Output>(result: SchemaResult<Output>): Result<Output> {
  if (!result.issues || 'valid' in result) return result as Result<Output>
  return { valid: false, issues: result.issues.map(issueFrom) }
}

interface JoiSchema {
  readonly type: string
  $_getFlag(name: string): unknown
  required(): StandardSchema<never>
}

/** To Joi all is optional unless marked, so a missing body would pass a schema whose keys are required. */
function callWithPresence<Output>(schema: StandardSchema<Output>, input: unknown): MaybePromise<SchemaResult<Output>> {
  if (input !== undefined || schema['~standard'].vendor !== 'joi') return callSchema(schema, input)
  const joi = schema as unknown as JoiSchema
  const decidesItself = joi.$_getFlag('presence') || joi.$_getFlag('default') !== undefined
  if (decidesItself || joi.type === 'any') return callSchema(schema, input)
  if (joi.type !== 'object') return callSchema(joi.required(), input)
  return andThen(callSchema(schema, {}), (result) => (result.issues ? result : { value: undefined as Output }))
}
