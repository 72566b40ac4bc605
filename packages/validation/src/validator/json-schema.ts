import { type Constraint, listJsonConstraints } from '@pagewright/forms/internal'
import { describeValue, OptionError } from '../errors.ts'

export type JsonSchema = Record<string, unknown>

export interface JsonSchemaRequest {
  readonly side: 'input' | 'output'
}

type Bound =
  | 'minLength'
  | 'maxLength'
  | 'minItems'
  | 'maxItems'
  | 'minimum'
  | 'maximum'
  | 'exclusiveMinimum'
  | 'exclusiveMaximum'
  | 'multipleOf'

/** The constraints that a built-in rule can state. Each has a keyword in JSON Schema. */
export type RuleConstraint =
  | { readonly is: Bound; readonly value: number | undefined }
  | { readonly is: 'email' | 'url' | 'day' }
  | { readonly is: 'mediaTypes'; readonly value: readonly [string] }
  | Extract<Constraint, { is: 'pattern' | 'choices' | 'format' }>

const DIALECTS = new Map([
  ['draft-2020-12', 'https://json-schema.org/draft/2020-12/schema'],
  ['draft-07', 'http://json-schema.org/draft-07/schema#'],
  ['openapi-3.0', undefined],
])

const NUMBER_KEYWORDS = ['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum', 'multipleOf']
const STRING_KEYWORDS = ['minLength', 'maxLength', 'pattern', 'format', 'contentMediaType']
const ARRAY_KEYWORDS = ['minItems', 'maxItems']

/** The keywords for the constraints of one rule. */
export function toKeywords(constraints: readonly RuleConstraint[]): JsonSchema {
  return Object.fromEntries(constraints.map(toKeyword))
}

function toKeyword(constraint: RuleConstraint): [keyword: string, value: unknown] {
  switch (constraint.is) {
    case 'email':
      return ['format', 'email']
    case 'url':
      return ['format', 'uri']
    case 'day':
      return ['format', 'date']
    case 'pattern':
      return ['pattern', constraint.value.source]
    case 'choices':
      return ['enum', constraint.value]
    case 'mediaTypes':
      return ['contentMediaType', constraint.value[0]]
    case 'format':
    case 'minLength':
    case 'maxLength':
    case 'minItems':
    case 'maxItems':
    case 'minimum':
    case 'maximum':
    case 'exclusiveMinimum':
    case 'exclusiveMaximum':
    case 'multipleOf':
      return [constraint.is, constraint.value]
  }
}

/** The constraints in the JSON Schema that an app has written for a rule of its own. */
export function fromKeywords({ format, enum: choices, ...others }: JsonSchema): Constraint[] {
  const constraints = listJsonConstraints(others)
  // A format such as `decimal` gives a general constraint and then a specific one, which is the one to keep.
  if (format) constraints.push({ ...listJsonConstraints({ format }).at(-1), isFormat: true } as Constraint)
  if (Array.isArray(choices)) constraints.push({ is: 'choices', value: choices })
  return constraints
}

function appliesTo(type: unknown, keyword: string, value: unknown): boolean {
  if (type === undefined) return true
  if (keyword === 'enum')
    return (value as unknown[]).every((entry) => typeof entry === (type === 'integer' ? 'number' : type))
  if (NUMBER_KEYWORDS.includes(keyword)) return type === 'number' || type === 'integer'
  if (STRING_KEYWORDS.includes(keyword)) return type === 'string'
  return !ARRAY_KEYWORDS.includes(keyword) || type === 'array'
}

/** Adds the constraints of several rules to `base`. When two rules set the same bound, the stricter one wins. */
export function mergeSchemas(base: JsonSchema, additions: readonly JsonSchema[]): JsonSchema {
  const merged = { ...base }
  for (const [keyword, value] of additions.flatMap(Object.entries)) {
    if (value === undefined || !appliesTo(base.type, keyword, value)) continue
    const present = merged[keyword]
    if (present === undefined) merged[keyword] = value
    else if (/^(min|exclusiveMin)/.test(keyword)) merged[keyword] = Math.max(present as number, value)
    else if (/^(max|exclusiveMax)/.test(keyword)) merged[keyword] = Math.min(present as number, value)
    else if (keyword === 'allOf') merged.allOf = [...(present as JsonSchema[]), ...value]
    else if (['pattern', 'multipleOf', 'enum'].includes(keyword) && present !== value) {
      merged.allOf = [...((merged.allOf as JsonSchema[] | undefined) ?? []), { [keyword]: value }]
    }
  }
  return merged
}

/** The schema with `null` as one more value. Only `type` and `enum` would refuse it. */
export function allowNull(schema: JsonSchema): JsonSchema {
  const { type, enum: values, allOf } = schema as { type?: string; enum?: unknown[]; allOf?: JsonSchema[] }
  return { ...schema, type: type && [type, 'null'], enum: values && [...values, null], allOf: allOf?.map(allowNull) }
}

/** A copy of `schema` in the dialect that Standard JSON Schema calls `target`. */
export function convertToDialect(schema: JsonSchema, target = 'draft-2020-12'): JsonSchema {
  if (!DIALECTS.has(target)) {
    throw new OptionError(
      'target',
      'jsonSchema',
      `must be one of ${[...DIALECTS.keys()].join(', ')}, not ${describeValue(target)}`,
    )
  }
  const copy = JSON.parse(JSON.stringify(schema))
  return target === 'openapi-3.0' ? rewriteForOpenApi(copy) : { $schema: DIALECTS.get(target), ...copy }
}

/** OpenAPI 3.0 has no `contentMediaType` and no list of types, and its `exclusiveMinimum` and `exclusiveMaximum` are booleans. */
function rewriteForOpenApi(schema: JsonSchema): JsonSchema {
  delete schema.contentMediaType
  if (Array.isArray(schema.type)) Object.assign(schema, { type: schema.type[0], nullable: true })
  for (const [flag, bound] of [
    ['exclusiveMinimum', 'minimum'],
    ['exclusiveMaximum', 'maximum'],
  ] as const) {
    if (flag in schema) Object.assign(schema, { [bound]: schema[flag], [flag]: true })
  }
  for (const child of [schema.items, ...Object.values(schema.properties ?? {})]) {
    if (child) rewriteForOpenApi(child as JsonSchema)
  }
  return schema
}
