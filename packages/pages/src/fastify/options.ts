import { OptionError } from '../errors.ts'
import type { Middleware } from '../page/middleware.ts'
import type { SourceOptions } from '../scan/sources.ts'
import type { Subscriber } from './respond/events.ts'
import type { RendererOptions } from './respond/renderer.ts'
import type { Translate } from './respond/translate.ts'

export interface PagesOptions extends SourceOptions, RendererOptions {
  /** A prefix for the URL of every page. */
  prefix?: string
  /** The namespace under which `views` knows the templates, as in `pages::about`. Default: `pages`. */
  namespace?: string
  /** `false` leaves unknown URLs to the app, even if there is a `404` template. */
  notFound?: boolean
  /** Whether error pages show their cause and its source. Default: `NODE_ENV` is not `production`. */
  development?: boolean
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
  namespace: 'string',
  notFound: 'boolean',
  development: 'boolean',
  middleware: null,
  subscribers: 'object',
  trustedOrigins: null,
  translate: 'function',
  render: 'function',
  extension: 'string',
  viewProperty: 'string',
}
const FASTIFY_OPTIONS = ['logLevel', 'logSerializers']

export function checkOptions(options: PagesOptions): void {
  for (const [name, value] of Object.entries(options)) {
    const type = TYPES[name as keyof PagesOptions]
    if (type === undefined && !FASTIFY_OPTIONS.includes(name)) {
      throw new OptionError(name, `does not exist. The options are: ${Object.keys(TYPES).join(', ')}.`)
    }
    if (type && value !== undefined && typeof value !== type) {
      throw new OptionError(name, `must be of type ${type}, not ${typeof value}.`)
    }
  }
}
