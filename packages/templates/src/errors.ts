import { createError } from '@fastify/error'

export const OptionError = createError(
  'PW_VIEW_OPTION',
  'The views option "%s" %s See docs/reference/views.md#options.',
)
export const FolderError = createError(
  'PW_VIEW_FOLDER',
  'The folder %s does not exist. Create it, or correct the views option "%s". See docs/reference/views.md#options.',
)
export const NameError = createError('PW_VIEW_NAME', '%s is not a template name: %s')
export const NotFoundError = createError(
  'PW_VIEW_NOT_FOUND',
  'There is no template named %s. %s See docs/reference/views.md#names.',
)
export const OutsideError = createError(
  'PW_VIEW_OUTSIDE',
  'The name %s leads outside the template folders. If the file is a template, add its folder to "dir" or "folders".',
)
export const EncodingError = createError(
  'PW_VIEW_ENCODING',
  '%s:%d: The file is not valid UTF-8. Save it as UTF-8, or as UTF-16 with a byte-order mark.',
)
export const TemplateSyntaxError = createError('PW_VIEW_SYNTAX', '%s', 500, SyntaxError)
export const AsyncError = createError('PW_VIEW_ASYNC', '%s')

/** Formats any value for an error message. A string is quoted, kept on one line and shortened. */
export function quote(value: unknown): string {
  if (value instanceof Promise) return 'a promise'
  if (typeof value !== 'string') return typeof value === 'object' && value !== null ? 'an object' : String(value)
  return JSON.stringify(value.length > 200 ? `${value.slice(0, 200)}…` : value)
}
