import { findFormLocale, type StandardSchema } from '@pagewright/core'
import { createField } from '../fields/create.ts'
import { UNKNOWN } from '../fields/description.ts'
import type { Field } from '../fields/field.ts'
import { localizeField, needsVisitorLocale } from '../fields/localize.ts'
import { describeSchema } from './describe.ts'
import { isSameDescription } from './same-description.ts'

const lastRoots = new WeakMap<object, Field>()

/**
 * The fields of a schema. Without a schema, nothing is known about any field. A schema that is made for each request
 * usually differs only in its rules, so it gets the fields of the last one from the same `source`, with all that they remember.
 * Those have the other schema's functions for messages, so give a `source` only for a form that reads no post.
 */
export function getRootField(schema: StandardSchema | undefined, source?: object): Field {
  const description = schema ? describeSchema(schema) : UNKNOWN
  const last = source && lastRoots.get(source)
  if (last && isSameDescription(last.description, description)) return last
  const root = createField(description)
  if (source) lastRoots.set(source, root)
  return root
}

/** The same fields, with numbers as this visitor writes them. */
export function forVisitor(root: Field, request: object | undefined): Field {
  return request && needsVisitorLocale(root) ? localizeField(root, findFormLocale(request)) : root
}
