import type { FastifyInstance, RouteOptions } from 'fastify'
import type { ErrorHandler } from '../../error-pages/error-handler.ts'
import type { CrossSiteCheck } from '../../middleware/cross-site.ts'
import type { Responder } from '../../respond/responder.ts'
import type { Site } from '../../site/site.ts'
import type { StaticFiles } from './static-files.ts'

/** What the routes of one site share. */
export interface RouteContext {
  readonly app: FastifyInstance
  readonly site: Site
  /**
   * The `prefix` option, such as `/shop`, or an empty string. Fastify adds the prefixes of enclosing plugins itself.
   */
  readonly prefix: string
  /** Route options that every route of the site gets. */
  readonly defaults: Partial<RouteOptions>
  /** The router's limit for one parameter. */
  readonly maxParamLength: number
  readonly development: boolean
  readonly responder: Responder
  readonly errorHandler: ErrorHandler
  readonly checkCrossSite: CrossSiteCheck
  readonly staticFiles: StaticFiles
}
