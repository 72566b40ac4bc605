import { createError } from '@fastify/error'
import { describeThrown } from '@pagewright/core'

// The errors of finding, reading and parsing a template are defined with that code.
export {
  AsyncError,
  NameError,
  NotFoundError,
  OptionError,
  OutsideError,
  quote,
  TemplateSyntaxError,
} from '@pagewright/templates'

export const UnknownNameError = createError(
  'PW_VIEW_UNKNOWN_NAME',
  '%s is not defined. Pass it as data, or write "%s ?? fallback" if it is optional. See docs/reference/views.md#templates.',
  500,
  ReferenceError,
)
/** The `partial()` of ejs-mate, like that of Rails, renders once for each item of a list. */
export const CollectionError = createError(
  'PW_VIEW_UNKNOWN_NAME',
  "%s is not defined. A template renders once, even if it is given a list. For each item, write: <%% for (const %s of list) { %%><%%- include('…', { %s }) %%><%% } %%>",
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
export const FragmentError = createError(
  'PW_VIEW_FRAGMENT',
  'The render reached no fragment named %s. Wrap the markup in fragment(name) and stop(). See docs/reference/views.md#fragments.',
)

/**
 * Wraps a thrown value that is not an Error. `reply.send()` and callbacks recognise a failure by its value, so they
 * would treat a thrown string or `undefined` as success.
 */
export function toRenderError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new RenderError(describeThrown(thrown), { cause: thrown })
}
