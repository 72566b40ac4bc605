import type { PathLike, ServiceLocator } from '@pagewright/core'
import type { EjsOptions } from '@pagewright/templates'
import type { FastifyRequest } from 'fastify'
import type { AssetOptions } from '../assets/assets.ts'
import type { EngineAdapter } from '../engines/adapter.ts'
import type { Helpers } from '../helpers/custom.ts'

/** Options of `createRenderer`, and of the plugin. */
export interface RendererOptions {
  /** The template folder. In a list, the last one that has the file wins. */
  dir?: PathLike | readonly PathLike[]
  /** Named folders, used as `name::file` or `name/file`. They take precedence over `dir`. */
  folders?: Record<string, PathLike | readonly PathLike[]>
  /** Exact names and their files. They take precedence over `folders`. */
  maps?: Record<string, PathLike>
  /** The default layout. */
  layout?: string | false
  /** A template that replaces the markup of `form.field()`. It gets `field`. */
  fieldTemplate?: string
  /** Default `ejs`. */
  extension?: string
  /** Whether using an unknown name throws. If false, the name is `undefined`. Default `true`. */
  strictVariables?: boolean
  /** Whether files are read only once. Default: `NODE_ENV` is `production`, or the app is built. */
  cache?: boolean
  helpers?: Helpers
  /** Data for every template. */
  defaultContext?: object
  /** Other template engines, by file extension. */
  engines?: Record<string, EngineAdapter>
  /** The locale of the formatters, or a way to get it from the request. Default `en-US`. */
  locale?: string | ((request: FastifyRequest) => string | undefined)
  /** The time zone of `date()`. Default `UTC`. */
  timeZone?: string
  /** The currency of `currency()`. Default `USD`. */
  currency?: string
  assets?: AssetOptions
  /** Where `{ service }` helpers come from. In the plugin the default is `app.container`. */
  container?: ServiceLocator
  /** Options of the `ejs` package. */
  options?: EjsOptions & { [option: string]: unknown }
}

/** Options of the plugin. Apart from `output`, the ones declared here match those of `@fastify/view`. */
export interface ViewsOptions extends RendererOptions {
  /** `bytes` sends pages as Buffers, which is faster. `onSend` hooks then get a Buffer. Default `string`. */
  output?: 'string' | 'bytes'
  /** The name of the decorators. Default `view`. */
  propertyName?: string
  /** Default: `propertyName` and `Async`. */
  asyncPropertyName?: string
  /** The charset in `Content-Type`. Default `utf-8`. */
  charset?: string
  /** One engine for all views. `{ ejs }` is not needed. If it is given, `dir` defaults to the working directory. */
  engine?: { [Name in 'ejs' | 'handlebars' | 'pug' | 'nunjucks' | 'eta' | 'liquid' | 'edge']?: unknown }
  /** Another name for `dir`. */
  root?: PathLike
  /** Another name for `dir`. */
  templates?: PathLike | readonly PathLike[]
  /** Like `extension`, and it also replaces an extension in a view's name. */
  viewExt?: string
  /** Like `viewExt: 'ejs'`. */
  includeViewExtension?: boolean
  /** Another name for `cache`. */
  production?: boolean
  /** How many string templates stay compiled. Default 100. */
  maxCache?: number
}
