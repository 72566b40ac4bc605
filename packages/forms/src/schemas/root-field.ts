import { findFormLocale, type StandardSchema } from '@pagewright/core'
import { createField } from '../fields/create.ts'
import { UNKNOWN } from '../fields/description.ts'
import type { Field } from '../fields/field.ts'
import { localizeField, needsVisitorLocale } from '../fields/localize.ts'
import { describeSchema } from './describe.ts'

/** The fields of a schema. Without a schema, nothing is known about any field. */
export function getRootField(schema: StandardSchema | undefined, request?: object): Field {
  const root = createField(schema ? describeSchema(schema) : UNKNOWN)
  return request && needsVisitorLocale(root) ? localizeField(root, findFormLocale(request)) : root
}
