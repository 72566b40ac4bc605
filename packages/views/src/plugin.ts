import {
  addGuardValues,
  type Body,
  findContainer,
  findHostOptions,
  type MaybePromise,
  VIEWS,
  type ViewsForPages,
} from '@pagewright/core'
import type { FastifyInstance, FastifyPluginAsync, FastifyReply } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { toRenderError } from './errors.ts'
import { createAppView, type RenderForReply } from './fastify/app-view.ts'
import { cacheAssets } from './fastify/asset-caching.ts'
import { adoptOptions, createMinifier, fastifyViewAlias } from './fastify/fastify-view.ts'
import { trackFragment } from './fastify/fragment.ts'
import { decorateLocals, readLocals } from './fastify/locals.ts'
import { sendPage, withContentType } from './fastify/send.ts'
import type { HttpContext, RenderOptions } from './render/render-options.ts'
import { type View, Views } from './renderer/views.ts'
import type { ViewsOptions } from './settings/options.ts'
import { createSettings, type Settings } from './settings/settings.ts'

async function register(app: FastifyInstance, options: ViewsOptions): Promise<void> {
  try {
    await addViews(app, options)
  } catch (thrown) {
    // Fastify treats a plugin that rejects with `undefined` as loaded, and a helper provider can throw anything.
    throw toRenderError(thrown)
  }
}

async function addViews(app: FastifyInstance, given: ViewsOptions): Promise<void> {
  const { options, engine } = await adoptOptions(given)
  const container = () => findContainer(app)
  const isFromFastifyView = options.engine !== undefined
  // @fastify/view looks at a folder only when it renders, so apps written for it may name one that does not exist.
  const onMissingFolder = isFromFastifyView ? (err: Error) => app.log.warn({ err }, err.message) : undefined
  const views = new Views(createSettings(options, { app, container, engine, log: app.log, onMissingFolder }))
  await Promise.all(views.settings.helpers.provided)
  const name = options.propertyName || 'view'
  const contentType = `text/html; charset=${options.charset || 'utf-8'}`
  const minify = createMinifier(given)

  /** Renders to a string. */
  const render: RenderForReply<FastifyReply | undefined> = (reply, view, data, renderOptions) => {
    try {
      const html = views.render(
        view,
        data,
        renderOptions,
        reply && createHttpContext(reply, renderOptions, views.settings),
      )
      return minify && !findFormat(renderOptions) ? minify(html, reply) : html
    } catch (error) {
      return Promise.reject(error)
    }
  }

  function renderBody(
    reply: FastifyReply,
    view: View,
    data?: object,
    renderOptions?: RenderOptions,
  ): MaybePromise<Body> {
    if (minify) return render(reply, view, data, renderOptions)
    try {
      return views.renderBody(view, data, renderOptions, createHttpContext(reply, renderOptions, views.settings))
    } catch (error) {
      return Promise.reject(error)
    }
  }

  const renderFor: typeof renderBody = (reply, view, data, renderOptions) => {
    const body = renderBody(reply, view, data, renderOptions)
    const type = findFormat(renderOptions)?.contentType ?? contentType
    return body instanceof Promise
      ? body.then((each) => withContentType(reply, each, type))
      : withContentType(reply, body, type)
  }

  const appView = createAppView(views, render)
  const { extensions, addFolder, addMap } = appView
  const findLayout = (view: string) => views.findLayout(view)
  const forPages: ViewsForPages<FastifyReply> = {
    extensions,
    addFolder,
    addMap,
    findLayout,
    findCache: () => views.cache,
    render: renderFor,
  }
  app.decorate(name, Object.assign(appView, { [VIEWS]: forPages }))
  app.decorateReply(name, function (this: FastifyReply, view: View, data?: object, renderOptions?: RenderOptions) {
    const html = renderFor(this, view, data, renderOptions)
    // @fastify/view always sends asynchronously, so apps written for it may set a status or header after this call.
    sendPage(this, isFromFastifyView ? Promise.resolve(html) : html)
    return this
  })
  app.decorateReply(
    options.asyncPropertyName || `${name}Async`,
    async function (this: FastifyReply, view: View, data?: object, renderOptions?: RenderOptions) {
      return withContentType(this, await render(this, view, data, renderOptions), contentType)
    },
  )
  if (!app.hasReplyDecorator('locals')) decorateLocals(app)
  cacheAssets(app, views.settings.assets.listImmutablePaths())

  // The checks wait for onReady, because other plugins may still add template folders and services.
  app.addHook('onReady', async () =>
    views.check((err) => {
      // @fastify/view reads only the files that are rendered, so apps written for it may have broken, unused ones.
      if (!isFromFastifyView) throw err
      app.log.warn({ err }, 'A template cannot be compiled. A render that uses it will fail.')
    }),
  )
  if (isFromFastifyView) app.register(fastifyViewAlias)
}

function createHttpContext(reply: FastifyReply, options: RenderOptions | undefined, settings: Settings): HttpContext {
  const tracker = trackFragment(reply, options?.fragment)
  const { request } = reply
  return { request, reply, tracker, locals: addGuardValues(readLocals(reply, settings), request) } as HttpContext
}

function findFormat(options: RenderOptions | undefined) {
  return findHostOptions(options)?.textFormat
}

/**
 * Adds `reply.view()` and `app.view()`.
 *
 * @example
 * await app.register(views, { dir: 'templates', layout: 'layout' })
 * app.get('/', (request, reply) => reply.view('home', { title: 'Hi' }))
 */
export const views: FastifyPluginAsync<ViewsOptions> = fastifyPlugin(register, {
  fastify: '5.x',
  name: '@pagewright/views',
})
