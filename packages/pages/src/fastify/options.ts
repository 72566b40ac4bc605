import { checkOptionTypes } from '@pagewright/core'
import { OptionError } from '../errors.ts'
import type { Translate } from '../input/translate.ts'
import type { Subscriber } from '../middleware/subscribers.ts'
import type { Middleware } from '../page/middleware.ts'
import type { EngineOptions } from '../render/template-engine.ts'
import type { SourceOptions } from '../scan/sources.ts'

export interface PagesOptions extends SourceOptions, EngineOptions {
  /** A prefix for the URL of every page. */
  prefix?: string
  /** Serves every page in each locale of the i18n plugin: `/about` in the first, and `/de/about` in German. */
  localePrefix?: boolean
  /** The namespace under which `views` knows the templates, as in `pages::about`. Default: `pages`. */
  namespace?: string
  /** `false` leaves unknown URLs to the app, even if there is a `404` template. */
  notFound?: boolean
  /** Whether error pages show their cause and its source. Default: `NODE_ENV` is not `production`. */
  development?: boolean
  /** Sends `Server-Timing`, with the time of each step of a page. Default: the same as `development`. */
  timing?: boolean
  /**
   * Middleware for every page, which runs before folder and page middleware. A list, or numbered: `{ 10: a, 20: b }`.
   */
  middleware?: Middleware
  /** Listeners for the `pages.match` event. */
  subscribers?: readonly Subscriber[]
  /** Origins that may post to this site, such as `https://shop.example`. */
  trustedOrigins?: readonly string[]
  /** Translates the message of a form's validation issue into the visitor's language. */
  translate?: Translate
}

const TYPES: Record<keyof PagesOptions, string | null> = {
  dir: null,
  folders: 'object',
  maps: 'object',
  prefix: 'string',
  localePrefix: 'boolean',
  namespace: 'string',
  notFound: 'boolean',
  development: 'boolean',
  timing: 'boolean',
  middleware: null,
  subscribers: 'object',
  trustedOrigins: null,
  translate: 'function',
  render: 'function',
  extension: 'string',
  viewProperty: 'string',
}

export function checkOptions(options: PagesOptions): void {
  checkOptionTypes(options, TYPES, (name, reason) => new OptionError(name, reason))
}
