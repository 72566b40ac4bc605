import type { StandardSchema } from '@pagewright/core'
import { DATE, Field, type JsonSchema } from './field.ts'
import { describeValibot, type ValibotItem } from './valibot.ts'

interface Describable {
  vendor?: string
  jsonSchema?: { input(options: { target: string; libraryOptions?: object }): JsonSchema }
}

interface ZodNode {
  zodSchema: { _zod: { def: { type: string; checks?: { _zod: { def: { pattern?: RegExp } } }[] } } }
  jsonSchema: JsonSchema
}

const ZOD_OPTIONS = {
  unrepresentable: 'any',
  override({ zodSchema: { _zod }, jsonSchema }: ZodNode) {
    if (_zod.def.type === 'date') jsonSchema.type = DATE
    // JSON Schema has no flags, and without its `i` a pattern would make the browser refuse valid input.
    if (_zod.def.checks?.some((check) => /[ims]/.test(check._zod.def.pattern?.flags ?? ''))) {
      delete jsonSchema.pattern
      delete jsonSchema.allOf
    }
  },
}

/** The fields of a schema, as far as it tells. One that tells nothing still validates. */
export function describe(schema: StandardSchema | undefined): Field {
  const { vendor, jsonSchema } = (schema?.['~standard'] ?? {}) as Describable
  if (vendor === 'valibot') return new Field(describeValibot(schema as unknown as ValibotItem))
  try {
    const libraryOptions = vendor === 'zod' ? ZOD_OPTIONS : undefined
    return new Field(jsonSchema?.input({ target: 'draft-2020-12', libraryOptions }) ?? {})
  } catch {
    // A converter throws for what JSON Schema cannot express.
    return new Field({})
  }
}
