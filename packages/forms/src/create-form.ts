import { type Infer, isStandardSchema, type StandardSchema } from '@pagewright/core'
import { UsageError } from './errors.ts'
import { SchemaForm } from './form/form.ts'
import type { FormOptions } from './form/options.ts'
import type { Form } from './form/types.ts'

/**
 * Makes the form of one request from any Standard Schema. It is the object that the templates of pages get.
 *
 * @example
 * const form = createForm(signup)
 * const result = await form.read(request.body)
 * return result.valid ? save(result.value) : reply.code(422).view('signup', { form })
 */
export function createForm<Schema extends StandardSchema>(
  schema: Schema,
  { name, request, record }: FormOptions = {},
): Form<Infer<Schema>> {
  if (!isStandardSchema(schema)) throw new UsageError('createForm() takes a Standard Schema, as v.form() and Zod make.')
  return new SchemaForm(schema, { name, request, record })
}
