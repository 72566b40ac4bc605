import { isObject, isPlainObject, isStandardSchema, type StandardSchema } from '@pagewright/core'
import type { FastifyRequest, FastifySchema } from 'fastify'
import { expectSync, UsageError } from '../errors.ts'
import type { JsonSchema } from '../validator/json-schema.ts'

/** A part of the request that a Standard Schema checks. */
export interface RequestPart {
  readonly name: 'params' | 'body' | 'querystring' | 'headers'
  readonly property: 'params' | 'body' | 'query' | 'headers'
  findSchema(request: FastifyRequest): StandardSchema | undefined
}

export interface SplitSchema {
  readonly parts: RequestPart[]
  /** What is left for Ajv and the serializer. */
  readonly forFastify: FastifySchema
  /** The whole schema as JSON Schema. */
  readonly forDocs: FastifySchema
}

type SchemaObject = Record<string, unknown>
type Content = Record<string, { schema?: unknown }>

/** In the order in which Fastify checks them: the key in the schema, the name in errors, the property of the request. */
const PARTS = [
  ['params', 'params', 'params'],
  ['body', 'body', 'body'],
  ['querystring', 'querystring', 'query'],
  ['query', 'querystring', 'query'],
  ['headers', 'headers', 'headers'],
] as const

/** Returns `undefined` if the library has no converter, or cannot convert this schema. */
function tryConvertToJsonSchema(schema: StandardSchema, side: 'input' | 'output'): JsonSchema | undefined {
  try {
    const converted = expectSync(schema['~standard'].jsonSchema?.[side]({ target: 'draft-07' }), 'A converter')
    if (converted === undefined) return undefined
    const { $schema: _, ...rest } = converted
    return rest
  } catch {
    return undefined
  }
}

function getContent(schema: unknown): Content {
  return isPlainObject(schema) && isObject(schema.content) ? (schema.content as Content) : {}
}

function hasStandard(schema: unknown): boolean {
  return isStandardSchema(schema) || Object.values(getContent(schema)).some((entry) => isStandardSchema(entry?.schema))
}

/** Replaces a Standard Schema, or each one in a map by media type. */
function replaceSchemas(schema: unknown, replace: (schema: StandardSchema) => unknown): unknown {
  if (isStandardSchema(schema)) return replace(schema)
  if (!hasStandard(schema)) return schema
  const content = Object.entries(getContent(schema)).map(([type, entry]) => [
    type,
    { ...entry, schema: replaceSchemas(entry.schema, replace) },
  ])
  return { ...(schema as SchemaObject), content: Object.fromEntries(content) }
}

function createSchemaFinder(schema: unknown): RequestPart['findSchema'] {
  if (isStandardSchema(schema)) return () => schema
  const byType = new Map(Object.entries(getContent(schema)))
  return (request) => {
    const picked = byType.get(request.headers['content-type']?.split(/[; \t]/, 1)[0]?.toLowerCase() ?? '')?.schema
    return isStandardSchema(picked) ? picked : undefined
  }
}

/** Takes the Standard Schemas out of a route's schema. Returns `undefined` if it has none. */
export function splitSchema(schema: SchemaObject, url: string): SplitSchema | undefined {
  const standard = PARTS.filter(([key]) => hasStandard(schema[key]))
  const responses = Object.entries(schema.response ?? {})
  if (standard.length === 0 && !responses.some(([, response]) => hasStandard(response))) return undefined

  const forFastify = { ...schema }
  if (responses.length > 0) {
    const serializable = (response: StandardSchema) => {
      const converted = tryConvertToJsonSchema(response, 'output')
      if (converted === undefined)
        throw new UsageError(
          `A response schema of ${url}`,
          'gives no JSON Schema to serialize with. Use JSON Schema there',
        )
      return converted
    }
    forFastify.response = Object.fromEntries(
      responses.map(([status, response]) => [status, replaceSchemas(response, serializable)]),
    )
  }

  const forDocs = { ...forFastify }
  for (const [key, name] of standard) {
    delete forDocs[key]
    forDocs[name] = replaceSchemas(
      schema[key],
      (part) => tryConvertToJsonSchema(part, 'input') ?? { type: 'object', properties: {} },
    )
    if (isStandardSchema(schema[key])) delete forFastify[key]
    else forFastify[key] = replaceSchemas(schema[key], () => ({}))
  }
  return {
    parts: standard.map(([key, name, property]) => ({ name, property, findSchema: createSchemaFinder(schema[key]) })),
    forFastify,
    forDocs,
  }
}
