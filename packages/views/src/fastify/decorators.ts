import type { PathLike } from '@pagewright/core'
import type { TemplateHelpers } from '../helpers/built-in.ts'
import type { ViewLocals } from '../helpers/view-locals.ts'
import type { RenderOptions } from '../render/render-options.ts'
import type { Renderer } from '../renderer/renderer.ts'
import type { View } from '../renderer/views.ts'

export type ViewCallback = (error: Error | null, html?: string) => void

/** `app.view`: renders to a string, with no request. */
export interface AppView extends Renderer {
  (view: View, data?: object, options?: RenderOptions): Promise<string>
  (view: View, callback: ViewCallback): void
  (view: View, data: object | undefined, callback: ViewCallback): void
  (view: View, data: object | undefined, options: RenderOptions | undefined, callback: ViewCallback): void
  /** The extensions of template files, without dots, the preferred one first. */
  readonly extensions: readonly string[]
  /** Adds to the option `folders`, for a plugin that brings its own templates. */
  addFolder(name: string, dir: PathLike | readonly PathLike[]): void
  /** Adds to the option `maps`. */
  addMap(name: string, file: PathLike): void
  /** Only a type, for `pagewright check`. */
  readonly '~types'?: { helpers: TemplateHelpers; locals: ViewLocals }
}

declare module 'fastify' {
  interface FastifyInstance {
    view: AppView
  }

  interface FastifyReply {
    /** Renders a view and sends it. A failure goes to the error handler. */
    view(view: View, data?: object, options?: RenderOptions): FastifyReply
    /** Renders a view for this request and sets `Content-Type`, but does not send it. */
    viewAsync(view: View, data?: object, options?: RenderOptions): Promise<string>
    /** Data for every template that this request renders. */
    locals: ViewLocals & Record<string, unknown>
  }
}
