/** The part of Standard Schema (standardschema.dev) that pages use. Zod and Valibot schemas have it. */
export interface Schema<Output = unknown> {
  readonly '~standard': {
    readonly vendor: string
    readonly validate: (value: unknown) => Result<Output> | Promise<Result<Output>>
    readonly types?: { readonly output: Output } | undefined
  }
}

type Result<Output> = { readonly value: Output; readonly issues?: undefined } | { readonly issues: readonly Issue[] }

export interface Issue {
  readonly message: string
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined
}

export type OutputOf<S extends Schema> = NonNullable<S['~standard']['types']>['output']

export function isSchema(value: unknown): value is Schema {
  return typeof (value as Schema | undefined)?.['~standard']?.validate === 'function'
}

export function describeIssue({ path = [], message }: Issue): string {
  const field = path.map((step) => String(typeof step === 'object' ? step.key : step)).join('.')
  return field ? `${field}: ${message}` : message
}
