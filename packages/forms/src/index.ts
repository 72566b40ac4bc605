export { createForm } from './create-form.ts'
export type { FieldParts, Form, FormError } from './form/types.ts'
