import type { FastifyReply, FastifyRequest } from 'fastify'
import { OptionError } from './errors.ts'
import type { Subscriber } from './events.ts'
import type { Translate } from './forms/issues.ts'
import type { Middleware } from './middleware/layers.ts'

/** An absolute path, a path relative to the working directory, or a `file:` URL. */
export type PathLike = string | URL

/** Renders a template file. A `_layout` is rendered by a call of its own, with the page as `body`, unless a `fragment` is asked for. */
export type RenderFunction = (
  file: string,
  data: Record<string, unknown>,
  context: { request: FastifyRequest; reply: FastifyReply; fragment: string | undefined },
) => string | Promise<string>

export interface PagesOptions {
  /** The folder of pages. Default `pages`, unless there are `folders` or `maps`. */
  dir?: PathLike
  /** More folders, each served under its key. They beat `dir`. */
  folders?: Record<string, PathLike>
  /** URLs and their template files. They beat `folders`. */
  maps?: Record<string, PathLike>
  /** What every URL starts with. */
  prefix?: string
  /** The name of the folder in `views`, as in `pages::about`. Default `pages`. */
  namespace?: string
  /** `false` leaves unknown URLs to the app, even if there is a `404` template. */
  notFound?: boolean
  /** Whether error pages show their cause and its source. Default: `NODE_ENV` is not `production`. */
  development?: boolean
  /** Runs around every page, outside that of folders and pages. A list, or numbered: `{ 10: a, 20: b }`. */
  middleware?: Middleware
  /** They hear `pages.match`. */
  subscribers?: readonly Subscriber[]
  /** Other sites whose pages may post to this one, as in `https://shop.example`. */
  trustedOrigins?: readonly string[]
  /** Gives the message of a form's issue in the visitor's language. */
  translate?: Translate
  /** A renderer to use in place of `views`. */
  render?: RenderFunction
  /** The extension of templates. Default: those of `views`, or `ejs`. */
  extension?: string
  /** The `propertyName` that `views` was registered with. Default `view`. */
  viewProperty?: string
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
