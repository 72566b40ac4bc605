export { createForm } from './create-form.ts'
export type { Form, FormError } from './form/types.ts'
