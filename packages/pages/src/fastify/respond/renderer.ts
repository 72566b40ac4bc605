import { pathToFileURL } from 'node:url'
import { isPageRenderer, type MaybePromise, type PageRenderer, RENDER_FOR } from '@pagewright/core'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { NoRendererError } from '../../errors.ts'
import { MAPS, type Page } from '../../page/page.ts'
import type { Mount } from '../../scan/sources.ts'
import type { Site } from '../../site/site.ts'
import { logRejections } from '../middleware/rejections.ts'

export const HTML = 'text/html; charset=utf-8'

/**
 * Renders a template file. It is called again for each `_layout`, with the HTML so far as `body`. Layouts are skipped
 * when a `fragment` is requested.
 */
export type RenderFunction = (
  file: string,
  data: Record<string, unknown>,
  context: { request: FastifyRequest; reply: FastifyReply; fragment: string | undefined },
) => string | Promise<string>

export interface RendererOptions {
  /** A renderer to use in place of `views`. */
  render?: RenderFunction
  /** The extension of templates. Default: those of `views`, or `ejs`. */
  extension?: string
  /** The `propertyName` that `views` was registered with. Default `view`. */
  viewProperty?: string
}

/** Renders one page inside its layouts, and sets `Content-Type`. */
export type RenderPage = (
  reply: FastifyReply,
  data: object | undefined,
  fragment: string | undefined,
) => MaybePromise<string>

/** Renders the app's templates, with either the views plugin or the `render` option. */
export interface Renderer {
  readonly extensions: readonly string[]
  /** Registers the site's templates, so that other templates can refer to them by name. */
  addSite(site: Site, mounts: readonly Mount[]): void
  prepare(page: Page, template: string): RenderPage
}

export function createRenderer(
  app: FastifyInstance,
  { render, extension, viewProperty = 'view' }: RendererOptions,
): Renderer {
  const views = (app as unknown as Record<string, unknown>)[viewProperty]
  const own = extension === undefined ? undefined : [extension.replace(/^\./, '')]
  if (render === undefined && isPageRenderer<FastifyReply>(views)) return createViewsRenderer(views, own)

  return {
    extensions: own ?? ['ejs'],
    addSite() {},
    prepare(page, template) {
      if (render) return createFunctionRender(render, page, template)
      // This only runs for pages with a template, so a site that has only endpoints needs no renderer.
      throw new NoRendererError(
        template,
        views
          ? `app.${viewProperty} is not that of @pagewright/views, so give pages the option "render".`
          : "Before pages, add: await app.register(import('@pagewright/views'))",
      )
    },
  }
}

function createViewsRenderer(views: PageRenderer<FastifyReply>, extensions = views.extensions): Renderer {
  const render = views[RENDER_FOR]
  // Refer to templates by file URL, because two registrations may have templates with the same name.
  const toViewName = (file: string) => pathToFileURL(file).href

  return {
    extensions,
    addSite({ namespace, pages }, mounts) {
      for (const { dir, at } of mounts.toReversed()) views.addFolder([namespace, ...at].join('/'), dir)
      for (const { source, name, template } of pages) {
        if (source === MAPS && template) views.addMap(`${namespace}::${name}`, template)
      }
    },
    prepare(page, template) {
      const name = toViewName(template)
      const options = {
        within: page.layouts.map(toViewName),
        defaultLayout: page.hasSiteLayout ? (false as const) : undefined,
      }
      return (reply, data, fragment) => render(reply, name, data, fragment ? { ...options, fragment } : options)
    },
  }
}

function createFunctionRender(render: RenderFunction, page: Page, template: string): RenderPage {
  return async (reply, data, fragment) => {
    const context = { request: reply.request, reply, fragment }
    const all = { ...(reply as { locals?: object }).locals, ...data }
    logRejections(all, reply)
    let html = await render(template, all, context)
    for (const layout of fragment ? [] : page.layouts) html = await render(layout, { ...all, body: html }, context)
    if (!reply.hasHeader('content-type')) reply.type(HTML)
    return html
  }
}
