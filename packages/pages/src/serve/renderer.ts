import { pathToFileURL } from 'node:url'
import type { FastifyInstance, FastifyReply } from 'fastify'
import { NoRendererError } from '../errors.ts'
import type { Eventually } from '../eventually.ts'
import type { PagesOptions, RenderFunction } from '../options.ts'
import { MAPS, type Page } from '../page.ts'
import { logRejections } from '../promises.ts'
import type { Mount } from '../scan/sources.ts'
import type { Site } from '../site.ts'

export const HTML = 'text/html; charset=utf-8'

/** Renders one page inside its layouts, and sets `Content-Type`. */
export type RenderPage = (
  reply: FastifyReply,
  data: object | undefined,
  fragment: string | undefined,
) => Eventually<string>

/** Whatever turns this app's templates into HTML. */
export interface Renderer {
  readonly extensions: readonly string[]
  /** Makes the templates of the site known to it. */
  adopt(site: Site, mounts: readonly Mount[]): void
  prepare(page: Page, template: string): RenderPage
}

const RENDER_FOR = Symbol.for('pagewright.renderFor')

/** What `@pagewright/views` puts on the app. */
interface Views {
  readonly extensions: readonly string[]
  addFolder(name: string, dir: string): void
  addMap(name: string, file: string): void
  readonly [RENDER_FOR]: (reply: FastifyReply, name: string, data?: object, options?: object) => Eventually<string>
}

export function rendererOf(app: FastifyInstance, { render, extension, viewProperty = 'view' }: PagesOptions): Renderer {
  const views = (app as unknown as Record<string, Partial<Views> | undefined>)[viewProperty]
  const own = extension === undefined ? undefined : [extension.replace(/^\./, '')]
  if (render === undefined && views?.addFolder) return throughViews(views as Views, own)

  return {
    extensions: own ?? ['ejs'],
    adopt() {},
    prepare(page, template) {
      if (render) return throughFunction(render, page, template)
      // A site of endpoints alone never gets here, and so needs no renderer.
      throw new NoRendererError(
        template,
        views
          ? `app.${viewProperty} is not that of @pagewright/views, so give pages the option "render".`
          : "Before pages, add: await app.register(import('@pagewright/views'))",
      )
    },
  }
}

function throughViews(views: Views, extensions = views.extensions): Renderer {
  const render = views[RENDER_FOR]
  // Templates are named by their files, so that no two registrations can mistake each other's.
  const nameOf = (file: string) => pathToFileURL(file).href

  return {
    extensions,
    adopt({ namespace, pages }, mounts) {
      for (const { dir, at } of mounts.toReversed()) views.addFolder([namespace, ...at].join('/'), dir)
      for (const { source, name, template } of pages) {
        if (source === MAPS && template) views.addMap(`${namespace}::${name}`, template)
      }
    },
    prepare(page, template) {
      const name = nameOf(template)
      const options = { within: page.layouts.map(nameOf), defaultLayout: page.hasSiteLayout ? false : undefined }
      return (reply, data, fragment) => render(reply, name, data, fragment ? { ...options, fragment } : options)
    },
  }
}

function throughFunction(render: RenderFunction, page: Page, template: string): RenderPage {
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
