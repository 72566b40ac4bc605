import { INSPECT } from '@pagewright/core'
import type { FastifyReply } from 'fastify'
import { toRenderError } from '../errors.ts'
import type { Html } from '../render/output.ts'
import type { RenderOptions } from '../render/render-options.ts'
import { inspectViews } from '../renderer/inspect.ts'
import { toRenderer } from '../renderer/renderer.ts'
import type { View, Views } from '../renderer/views.ts'
import type { AppView, ViewCallback } from './decorators.ts'

export type RenderForReply<Reply> = (reply: Reply, view: View, data?: object, options?: RenderOptions) => Html

/** Creates `app.view`: a function that renders without a request, with the methods of a renderer. */
export function createAppView(views: Views, render: RenderForReply<FastifyReply | undefined>): AppView {
  function view(...args: unknown[]): Promise<string> | undefined {
    const callback = args.length > 1 && typeof args.at(-1) === 'function' ? (args.pop() as ViewCallback) : undefined
    const html = Promise.resolve(render(undefined, ...(args as [View, object?, RenderOptions?])))
    if (callback === undefined) return html
    html
      .then(
        (text) => callback(null, text),
        (error) => callback(toRenderError(error)),
      )
      .catch((err) => views.settings.log.error({ err }, 'The callback of a view failed.'))
    return undefined
  }

  const members: Pick<AppView, 'extensions' | 'addFolder' | 'addMap'> = {
    extensions: views.settings.extensions,
    addFolder: (name, dir) => views.reconfigure((resolver) => resolver.addFolder(name, dir)),
    addMap: (name, file) => views.reconfigure((resolver) => resolver.addMap(name, file)),
  }
  return Object.assign(view, toRenderer(views), members, { [INSPECT]: () => inspectViews(views) }) as AppView
}
