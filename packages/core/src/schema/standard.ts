/** The part of Standard Schema (standardschema.dev) that Pagewright uses. Zod, Valibot and ArkType schemas have it. */
export interface StandardSchema<Output = unknown> {
  readonly '~standard': {
    readonly vendor: string
    readonly validate: (value: unknown, options?: SchemaOptions) => SchemaResult<Output> | Promise<SchemaResult<Output>>
    readonly types?: { readonly output: Output } | undefined
    readonly jsonSchema?: JsonSchemaConverter | undefined
  }
}

/** The `vendor` of our own schemas. */
export const VENDOR = 'pagewright'

export interface SchemaOptions {
  readonly libraryOptions?: Record<string, unknown> | undefined
}

export type SchemaResult<Output> =
  { readonly value: Output; readonly issues?: undefined } | { readonly issues: readonly SchemaIssue[] }

export interface SchemaIssue {
  readonly message: string
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined
}

export type JsonSchemaConverter = {
  readonly [Side in 'input' | 'output']: (
    options: { readonly target: string } & SchemaOptions,
  ) => Record<string, unknown>
}

/** The type of the value that a form, or any other Standard Schema, gives. */
export type Infer<Schema extends StandardSchema> = NonNullable<Schema['~standard']['types']>['output']

export function isStandardSchema(value: unknown): value is StandardSchema {
  return typeof (value as StandardSchema | undefined)?.['~standard']?.validate === 'function'
}

/** The path of an issue as plain keys. A library's own path segments may contain the input, passwords included. */
export function getIssuePath({ path = [] }: SchemaIssue): (string | number)[] {
  return [...(path ?? [])].map((step) => {
    const key = typeof step === 'object' && step !== null ? step.key : step
    return typeof key === 'number' ? key : String(key)
  })
}
