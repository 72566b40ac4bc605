import { findCommand } from '@pagewright/core'
import { AsyncError } from '../errors.ts'
import { markHandled } from '../promises/pending.ts'
import type { RenderOptions } from '../render/render-options.ts'
import type { ViewModel } from '../render/view-model.ts'
import type { RendererOptions } from '../settings/options.ts'
import { createSettings } from '../settings/settings.ts'
import { inspectViews } from './inspect.ts'
import { Views } from './views.ts'

/** Renders templates without Fastify. */
export interface Renderer {
  render(view: string | ViewModel, data?: object, options?: RenderOptions): Promise<string>
  /** Throws if a template awaits or prints a promise. */
  renderSync(view: string | ViewModel, data?: object, options?: RenderOptions): string
  /** Renders EJS source, which is code: never take it from a visitor. The default layout is not applied. */
  renderString(source: string, data?: object, options?: RenderOptions): Promise<string>
  /** Renders a tree whose root is the layout. */
  renderLayout(model: ViewModel, options?: RenderOptions): Promise<string>
  exists(name: string): boolean
  /** Clears the cache of compiled templates. */
  clearCache(): void
}

/**
 * Makes a renderer for emails, scripts and tests.
 *
 * @example
 * const html = await createRenderer({ dir: 'templates' }).render('welcome', { name: 'Ada' })
 */
export function createRenderer(options: RendererOptions = {}): Renderer {
  const views = new Views(createSettings(options))
  const { helpers, log } = views.settings
  Promise.all(helpers.provided).catch((err) => log.error({ err }, 'A provider of view helpers failed.'))
  helpers.checkServices()
  findCommand()?.onRenderer?.(() => inspectViews(views))
  return toRenderer(views)
}

export function toRenderer(views: Views): Renderer {
  return {
    render: async (view, data, options) => views.render(view, data, options),
    renderSync(view, data, options) {
      const html = views.render(view, data, options)
      if (typeof html === 'string') return html
      markHandled(html)
      const name = typeof view === 'string' ? view : view.name
      throw new AsyncError(`"${name}" awaits or prints a promise, so renderSync() cannot finish it. Use render().`)
    },
    renderString: async (raw, data, options) => views.render({ raw }, data, { defaultLayout: false, ...options }),
    renderLayout: async (model, options) => views.renderLayout(model, options),
    exists: (name) => views.exists(name),
    clearCache: () => views.clearCache(),
  }
}
