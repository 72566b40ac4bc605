import { createError } from '@fastify/error'

export const OptionError = createError(
  'PW_PAGE_OPTION',
  'The pages option "%s" %s See docs/reference/pages.md#options.',
)
export const FolderError = createError(
  'PW_PAGE_FOLDER',
  'The folder %s does not exist. Create it, or correct the pages option "%s". See docs/reference/pages.md#options.',
)
export const NotBuiltError = createError(
  'PW_PAGE_NOT_BUILT',
  'The build has no list of the pages in %s. The options "dir", "folders", "maps" and "extension" must be as they were during "pagewright build", when NODE_ENV was "production". See docs/reference/deployment.md#the-build.',
)
export const NoRendererError = createError('PW_PAGE_NO_RENDERER', '%s needs a renderer. %s')
export const NoLocalesError = createError(
  'PW_PAGE_NO_LOCALES',
  "The pages option \"localePrefix\" needs locales. Before pages, add: await app.register(import('@pagewright/i18n'), { locales: ['en'] }). See docs/reference/i18n.md#a-url-for-each-language.",
)
export const FileNameError = createError('PW_PAGE_FILE_NAME', '%s: %s')
export const ConflictError = createError(
  'PW_PAGE_CONFLICT',
  '%s and %s both claim %s. Remove or rename one of them. See docs/reference/pages.md#urls.',
)
export const ImportError = createError('PW_PAGE_IMPORT', '%s could not be loaded: %s')
export const ExportError = createError('PW_PAGE_EXPORT', '%s: %s')
export const ResultError = createError('PW_PAGE_RESULT', '%s returned %s. %s')
export const MiddlewareError = createError('PW_PAGE_MIDDLEWARE', 'The middleware %s %s')
export const GuardError = createError('PW_PAGE_GUARD', '%s')
export const ServiceError = createError('PW_PAGE_SERVICE', '%s names the service "%s", but %s')
export const NoParserError = createError(
  'PW_PAGE_NO_PARSER',
  "%s has actions, but nothing parses forms. Add: await app.register(import('@pagewright/body')). See docs/reference/forms.md.",
)
export const EventError = createError('PW_PAGE_EVENT', 'There is no event "%s". The one event is "pages.match".')
export const LinkError = createError('PW_PAGE_LINK', 'There is no URL for the page "%s": %s')
export const RedirectError = createError('PW_PAGE_REDIRECT', '%s')

export const QueryError = createError('PW_PAGE_QUERY', 'The query string is not valid. %s', 400)
export const CopyGoneError = createError(
  'PW_PAGE_FORM_GONE',
  'Your changes were not saved, and what they belong to is no longer on this page. Go back to see what you entered.',
  409,
)
export const ImageButtonError = createError(
  'PW_PAGE_IMAGE_BUTTON',
  'An <input type="image"> cannot name an action, because browsers do not send its value. Put the image in a <button name="_action">.',
  400,
)
export const CrossSiteError = createError(
  'PW_PAGE_CROSS_SITE',
  'This request came from %s, which may not post to this site. If it should, add it to the option "trustedOrigins".',
  403,
)
/** Trusting the origin `null` would trust every sandboxed frame, so this one gives other advice. */
export const HiddenOriginError = createError(
  'PW_PAGE_CROSS_SITE',
  'This request hides its origin. If it came from this site, send a Referrer-Policy other than "no-referrer", or use HTTPS.',
  403,
)
export const ForbiddenError = createError('PW_PAGE_FORBIDDEN', '%s', 403)
export const NotFoundError = createError('PW_PAGE_NOT_FOUND', '%s', 404)
export const MethodError = createError('PW_PAGE_METHOD', 'This page does not take %s. It takes %s.', 405)

/** Describes a value's type for an error message, such as "an array". */
export function describeValue(value: unknown): string {
  if (value === null || value === undefined) return String(value)
  if (typeof value !== 'object') return `a ${typeof value}`
  return Array.isArray(value) ? 'an array' : `an instance of ${value.constructor?.name ?? 'Object'}`
}
