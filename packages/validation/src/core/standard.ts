import type { JsonSchema } from './json-schema.ts'
import { isObject, type Path } from './values.ts'

/** One thing that is wrong with the input. */
export interface Issue {
  /** Names the kind of failure, such as `stringLengthTooShort`. */
  readonly code: string
  /** For the person who filled in the form. It is text, so escape it in HTML. */
  readonly message: string
  /** Leads to the field. It is empty for the input as a whole. */
  readonly path: Path
}

export type Result<Output = unknown> =
  | { readonly valid: true; readonly value: Output; readonly issues?: undefined }
  | { readonly valid: false; readonly issues: Issue[]; readonly value?: undefined }

/** The part of Standard Schema (standardschema.dev) that is used here. Zod and Valibot schemas have it. */
export interface StandardSchema<Output = unknown> {
  readonly '~standard': {
    readonly vendor: string
    readonly validate: (
      value: unknown,
      options?: StandardOptions,
    ) => StandardResult<Output> | Promise<StandardResult<Output>>
    readonly types?: { readonly output: Output } | undefined
    readonly jsonSchema?: JsonSchemaConverter | undefined
  }
}

export interface StandardOptions {
  readonly libraryOptions?: Record<string, unknown> | undefined
}

export type StandardResult<Output> =
  { readonly value: Output; readonly issues?: undefined } | { readonly issues: readonly StandardIssue[] }

interface StandardIssue {
  readonly message: string
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined
}

export interface JsonSchemaConverter {
  readonly input: (options: { readonly target: string }) => JsonSchema
  readonly output: (options: { readonly target: string }) => JsonSchema
}

/** The type of the value that a form, or any other Standard Schema, gives. */
export type Infer<Schema extends StandardSchema> = NonNullable<Schema['~standard']['types']>['output']

export const VENDOR = 'pagewright'

export function isStandardSchema(value: unknown): value is StandardSchema {
  return typeof (value as StandardSchema | undefined)?.['~standard']?.validate === 'function'
}

/** Keeps only code, message and path: other libraries' issues also carry the input, passwords included. */
export function issueFrom(issue: StandardIssue): Issue {
  const { code, type } = issue as { code?: unknown; type?: unknown }
  const keys = Array.from(issue.path ?? [], (step) => (isObject(step) ? step.key : step))
  return {
    code: String(code ?? type ?? 'invalid'),
    message: issue.message,
    path: keys.map((key) => (typeof key === 'number' ? key : String(key))),
  }
}
