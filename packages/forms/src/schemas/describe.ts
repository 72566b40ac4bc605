import type { StandardSchema } from '@pagewright/core'
import { DESCRIBE, type Description, UNKNOWN } from '../fields/description.ts'
import { describeArkType } from './arktype.ts'
import { memoize, type Node } from './describer.ts'
import { describeJsonSchema } from './json-schema.ts'
import { describeValibot } from './valibot.ts'
import { describeZod3 } from './zod3.ts'
import { describeZod4 } from './zod4.ts'

/** What a schema says about its input. One that says nothing still validates, but gets no conversion and no constraints. */
export const describeSchema: (schema: StandardSchema) => Description = memoize((schema: Node) => {
  const { vendor, jsonSchema } = schema['~standard']
  if (typeof schema[DESCRIBE] === 'function') return schema[DESCRIBE]()
  if (vendor === 'zod' && schema._zod) return describeZod4(schema)
  if (vendor === 'zod' && schema._def) return describeZod3(schema)
  if (vendor === 'valibot' && schema.kind === 'schema') return describeValibot(schema)
  if (vendor === 'arktype' && schema.inner) return describeArkType(schema)
  try {
    const described = describeJsonSchema(jsonSchema?.input({ target: 'draft-2020-12' }), vendor === 'effect')
    // Effect leaves out what JSON Schema cannot say. Other libraries may write something stricter in its place: Joi and
    // VineJS drop the flags of a pattern, and the steps that change a value or fill in a missing one.
    return vendor === 'effect' ? described : { ...described, isUnchecked: true }
  } catch {
    // A converter throws for what JSON Schema cannot express.
    return UNKNOWN
  }
})
