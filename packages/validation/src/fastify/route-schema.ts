import { isObject, isPlainObject, isStandardSchema, type StandardSchema } from '@pagewright/core'
import type { FastifyRequest, FastifySchema } from 'fastify'
import { expectSync, UsageError } from '../errors.ts'
import type { JsonSchema } from '../validator/json-schema.ts'

/** A part of the request that a Standard Schema checks. */
export interface Part {
  readonly name: 'params' | 'body' | 'querystring' | 'headers'
  readonly property: 'params' | 'body' | 'query' | 'headers'
  schemaFor(request: FastifyRequest): StandardSchema | undefined
}

export interface SplitSchema {
  readonly parts: Part[]
  /** What is left for Ajv and the serializer. */
  readonly forFastify: FastifySchema
  /** The whole schema as JSON Schema. */
  readonly forDocs: FastifySchema
}

type Loose = Record<string, unknown>
type Content = Record<string, { schema?: unknown }>

/** In the order in which Fastify checks them: the key in the schema, the name in errors, the property of the request. */
const PARTS = [
  ['params', 'params', 'params'],
  ['body', 'body', 'body'],
  ['querystring', 'querystring', 'query'],
  ['query', 'querystring', 'query'],
  ['headers', 'headers', 'headers'],
] as const

/** Not every library has a converter, and not every schema can be converted. */
function jsonSchemaOf(schema: StandardSchema, side: 'input' | 'output'): JsonSchema | undefined {
  try {
    const converted = expectSync(schema['~standard'].jsonSchema?.[side]({ target: 'draft-07' }), 'A converter')
    if (converted === undefined) return undefined
    const { $schema: _, ...rest } = converted
    return rest
  } catch {
    return undefined
  }
}

function contentOf(schema: unknown): Content {
  return isPlainObject(schema) && isObject(schema.content) ? (schema.content as Content) : {}
}

function hasStandard(schema: unknown): boolean {
  return isStandardSchema(schema) || Object.values(contentOf(schema)).some((entry) => isStandardSchema(entry?.schema))
}

/** Replaces a Standard Schema, or each one in a map by media type. */
function replaced(schema: unknown, replace: (schema: StandardSchema) => unknown): unknown {
  if (isStandardSchema(schema)) return replace(schema)
  if (!hasStandard(schema)) return schema
  const content = Object.entries(contentOf(schema)).map(([type, entry]) => [
    type,
    { ...entry, schema: replaced(entry.schema, replace) },
  ])
  return { ...(schema as Loose), content: Object.fromEntries(content) }
}

function pickerOf(schema: unknown): Part['schemaFor'] {
  if (isStandardSchema(schema)) return () => schema
  const byType = new Map(Object.entries(contentOf(schema)))
  return (request) => {
    const picked = byType.get(request.headers['content-type']?.split(/[; \t]/, 1)[0]?.toLowerCase() ?? '')?.schema
    return isStandardSchema(picked) ? picked : undefined
  }
}

/** Takes the Standard Schemas out of a route's schema. Gives nothing when it has none. */
export function splitSchema(schema: Loose, url: string): SplitSchema | undefined {
  const standard = PARTS.filter(([key]) => hasStandard(schema[key]))
  const responses = Object.entries(schema.response ?? {})
  if (standard.length === 0 && !responses.some(([, response]) => hasStandard(response))) return undefined

  const forFastify = { ...schema }
  if (responses.length > 0) {
    const serializable = (response: StandardSchema) => {
      const converted = jsonSchemaOf(response, 'output')
      if (converted === undefined)
        throw new UsageError(
          `A response schema of ${url}`,
          'gives no JSON Schema to serialize with. Use JSON Schema there',
        )
      return converted
    }
    forFastify.response = Object.fromEntries(
      responses.map(([status, response]) => [status, replaced(response, serializable)]),
    )
  }

  const forDocs = { ...forFastify }
  for (const [key, name] of standard) {
    delete forDocs[key]
    forDocs[name] = replaced(schema[key], (part) => jsonSchemaOf(part, 'input') ?? { type: 'object', properties: {} })
    if (isStandardSchema(schema[key])) delete forFastify[key]
    else forFastify[key] = replaced(schema[key], () => ({}))
  }
  return {
    parts: standard.map(([key, name, property]) => ({ name, property, schemaFor: pickerOf(schema[key]) })),
    forFastify,
    forDocs,
  }
}
