import { pathToFileURL } from 'node:url'
import {
  andThen,
  type Body,
  findExpressLocals,
  findGuardValues,
  findViews,
  type HostOptions,
  type MaybePromise,
  moveOffHeap,
  type PageRenderOptions,
  sendOffHeap,
  type TextFormat,
  VIEWS,
  type ViewsForPages,
} from '@pagewright/core'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { NoRendererError } from '../errors.ts'
import { MAPS, type Page } from '../page/page.ts'
import type { Mount } from '../scan/sources.ts'
import { logRejections } from '../send/rejections.ts'
import type { Site } from '../site/site.ts'
import { tidyDocument } from './documents/tidy.ts'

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

export interface EngineOptions {
  /** A renderer to use in place of `views`. */
  render?: RenderFunction
  /** The extension of templates. Default: those of `views`, or `ejs`. */
  extension?: string
  /** The `propertyName` that `views` was registered with. Default `view`. */
  viewProperty?: string
}

/** Renders one page inside its layouts, and sets `Content-Type`. */
export type BoundTemplate = (reply: FastifyReply, data: object | undefined, variant?: Variant) => MaybePromise<Body>

/** How one render differs from the usual one. */
export interface Variant {
  readonly fragment?: string | undefined
  /** Replaces the page's `layouts`. */
  readonly layouts?: readonly string[] | undefined
  /** Called if the template may have looked for data that it was not given. */
  readonly onMissingData?: (() => void) | undefined
}

/** Renders the app's templates, with either the views plugin or the `render` option. */
export interface TemplateEngine {
  readonly extensions: readonly string[]
  /** Registers the site's templates, so that other templates can refer to them by name. */
  addSite(site: Site, mounts: readonly Mount[]): void
  /** `findFallback` gives values to names that no data has. Only views can tell which those are. */
  prepare(page: Page, template: string, findFallback?: HostOptions['findFallback']): BoundTemplate
  /** The file of the layout that a template always picks, `false` if it always picks none, or else `undefined`. */
  findLayout(template: string): string | false | undefined
  /** The same object for as long as those answers hold, or `undefined` if they may change at any time. */
  findCache(): object | undefined
}

export function createEngine(app: object, { render, extension, viewProperty = 'view' }: EngineOptions): TemplateEngine {
  const views = (app as Record<string, unknown>)[viewProperty]
  const own = extension === undefined ? undefined : [extension.replace(/^\./, '')]
  const ours = render === undefined ? findViews<FastifyReply>(views) : undefined
  if (ours) return createViewsEngine(ours, own)

  return {
    extensions: own ?? ['ejs'],
    addSite() {},
    findLayout: () => undefined,
    findCache: () => undefined,
    prepare(page, template) {
      if (render) return createFunctionRender(render, page, template)
      // This only runs for pages with a template, so a site that has only endpoints needs no renderer.
      throw new NoRendererError(
        template,
        views
          ? `app.${viewProperty} is not that of @pagewright/views, so give pages the option "render".`
          : "Before pages, add: await app.register(import('@pagewright/views')). See docs/reference/pages.md.",
      )
    },
  }
}

function createViewsEngine(views: ViewsForPages<FastifyReply>, extensions = views.extensions): TemplateEngine {
  const { render } = views
  // Refer to templates by file URL, because two registrations may have templates with the same name.
  const names = new Map<string, string>()
  function toViewName(file: string): string {
    if (!names.has(file)) names.set(file, pathToFileURL(file).href)
    return names.get(file) as string
  }

  return {
    extensions,
    addSite({ namespace, pages }, mounts) {
      for (const { dir, at } of mounts.toReversed()) views.addFolder([namespace, ...at].join('/'), dir)
      for (const { source, name, template } of pages) {
        if (source === MAPS && template) views.addMap(`${namespace}::${name}`, template)
      }
    },
    findLayout: (template) => views.findLayout(toViewName(template)),
    findCache: views.findCache,
    prepare(page, template, findFallback) {
      const name = toViewName(template)
      function createOptions(variant: Variant, format: TextFormat | undefined): PageRenderOptions {
        return {
          within: format ? [] : (variant.layouts ?? page.layouts).map(toViewName),
          ...((format || page.hasSiteLayout) && { defaultLayout: false }),
          fragment: variant.fragment,
          [VIEWS]: { textFormat: format, onMissingData: variant.onMissingData, findFallback },
        }
      }
      const usual = createOptions({}, undefined)
      const renderHtml: BoundTemplate = (reply, data, variant) =>
        render(reply, name, data, variant ? createOptions(variant, undefined) : usual)
      if (page.format === undefined) return renderHtml

      return (reply, data, variant = {}) => {
        const format = findFormat(page, reply)
        if (format === undefined) return renderHtml(reply, data, variant)
        return andThen(render(reply, name, data, createOptions(variant, format)), (text) =>
          finishText(reply, text, format),
        )
      }
    },
  }
}

function createFunctionRender(render: RenderFunction, page: Page, template: string): BoundTemplate {
  return async (reply, data, { fragment, layouts = page.layouts, onMissingData } = {}) => {
    // Nothing tells which data another renderer reads.
    if (onMissingData) return onMissingData() ?? ''
    const context = { request: reply.request, reply, fragment }
    const format = findFormat(page, reply)
    const all = {
      ...findExpressLocals(reply.raw),
      ...(reply as { locals?: object }).locals,
      ...findGuardValues(reply.request),
      ...data,
    }
    logRejections(all, reply)
    let html = await render(template, all, context)
    for (const layout of fragment || format ? [] : layouts) html = await render(layout, { ...all, body: html }, context)
    if (!reply.hasHeader('content-type')) reply.type(format?.contentType ?? HTML)
    return format ? finishText(reply, html, format) : sendOffHeap(reply, moveOffHeap(html))
  }
}

/** A page whose code has declared it to be HTML is rendered as HTML, whatever its name. */
export function findFormat({ format }: Page, reply: FastifyReply): TextFormat | undefined {
  return format && !/html/i.test(String(reply.getHeader('content-type'))) ? format : undefined
}

function finishText(reply: FastifyReply, text: Body, format: TextFormat): Body {
  // A browser must not guess that a visitor's text is HTML.
  reply.header('x-content-type-options', 'nosniff')
  const tidy = tidyDocument(String(text), format)
  return typeof text === 'string' ? tidy : Buffer.from(tidy)
}
