import { isObject } from '@pagewright/core'
import type { FastifyInstance } from 'fastify'

type WithJsonSchema = { '~standard'?: { jsonSchema?: { input(options: object): unknown } } }

const MAX_DEPTH = 10

/**
 * Returns a test of whether a route's `querystring` schema names a parameter, or `undefined` if it names none. A handler
 * that reads another parameter still works: a request that has it gets a render of its own.
 */
export function createQueryCheck(schema: unknown, app: FastifyInstance): ((name: string) => boolean) | undefined {
  const names = new Set(listNames(toJsonSchema(schema), app, 0))
  return names.size === 0 ? undefined : (name) => names.has(name) || names.has(name.split('[', 1)[0] as string)
}

function toJsonSchema(schema: unknown): unknown {
  const standard = (schema as WithJsonSchema | undefined)?.['~standard']
  if (standard === undefined) return schema
  try {
    return standard.jsonSchema?.input({ target: 'draft-07', libraryOptions: { unrepresentable: 'any' } })
  } catch {
    return undefined
  }
}

function listNames(schema: unknown, app: FastifyInstance, depth: number): string[] {
  if (!isObject(schema) || depth > MAX_DEPTH) return []
  const shared = typeof schema.$ref === 'string' ? app.getSchema(schema.$ref.replace(/#$/, '')) : undefined
  const parts = [shared, schema.allOf, schema.anyOf, schema.oneOf].flat()
  return [...Object.keys(schema.properties ?? {}), ...parts.flatMap((part) => listNames(part, app, depth + 1))]
}
