import createError from '@fastify/error'
import { describeThrown } from '@pagewright/core'

export const OptionError = createError('PW_VIEW_OPTION', 'The views option "%s" %s')
export const FolderError = createError(
  'PW_VIEW_FOLDER',
  'The folder %s does not exist. Create it, or correct the views option "%s".',
)
export const NameError = createError('PW_VIEW_NAME', '%s is not a template name: %s')
export const NotFoundError = createError('PW_VIEW_NOT_FOUND', 'There is no template named %s. %s')
export const OutsideError = createError(
  'PW_VIEW_OUTSIDE',
  'The name %s leads outside the template folders. If the file is a template, add its folder to "dir" or "folders".',
)
export const EncodingError = createError(
  'PW_VIEW_ENCODING',
  '%s:%d: The file is not valid UTF-8. Save it as UTF-8, or as UTF-16 with a byte-order mark.',
)
export const TemplateSyntaxError = createError('PW_VIEW_SYNTAX', '%s', 500, SyntaxError)
export const UnknownNameError = createError(
  'PW_VIEW_UNKNOWN_NAME',
  '%s is not defined. Pass it as data, or write "%s ?? fallback" if it is optional.',
  500,
  ReferenceError,
)
/** It has the same code, because without that plugin the helper's name is like any other. */
export const NoPluginError = createError(
  'PW_VIEW_UNKNOWN_NAME',
  '%s is not defined. Pass it as data, or register @pagewright/%s, which brings a helper of that name.',
  500,
  ReferenceError,
)
export const RenderError = createError('PW_VIEW_RENDER', '%s')
export const BlockError = createError('PW_VIEW_BLOCK', '%s')
export const HelperError = createError('PW_VIEW_HELPER', '%s() %s')
export const RecursionError = createError('PW_VIEW_RECURSION', '%s')
export const TimeoutError = createError('PW_VIEW_TIMEOUT', 'The deferred %s took more than its timeout of %d ms.')
export const AsyncError = createError('PW_VIEW_ASYNC', '%s')
export const FragmentError = createError(
  'PW_VIEW_FRAGMENT',
  'The render reached no fragment named %s. Wrap the markup in fragment(name) and stop().',
)

/**
 * Wraps a thrown value that is not an Error. `reply.send()` and callbacks recognise a failure by its value, so they
 * would treat a thrown string or `undefined` as success.
 */
export function toRenderError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new RenderError(describeThrown(thrown), { cause: thrown })
}

/** Formats any value for an error message. A string is quoted, kept on one line and shortened. */
export function quote(value: unknown): string {
  if (value instanceof Promise) return 'a promise'
  if (typeof value !== 'string') return typeof value === 'object' && value !== null ? 'an object' : String(value)
  return JSON.stringify(value.length > 200 ? `${value.slice(0, 200)}…` : value)
}
