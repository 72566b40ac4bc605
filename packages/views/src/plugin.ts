import type { FastifyInstance, FastifyPluginAsync, FastifyReply } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { toError } from './errors.ts'
import type { AppView, ViewCallback } from './fastify/decorators.ts'
import { adoptOptions, finisherOf, standIn } from './fastify/fastify-view.ts'
import { trackFragment } from './fastify/fragment.ts'
import { decorateLocals, readLocals } from './fastify/locals.ts'
import { asPage, sendPage } from './fastify/send.ts'
import { INSPECT, inspect } from './inspect.ts'
import type { ViewsOptions } from './options.ts'
import type { HttpContext, RenderOptions, ServiceLocator } from './render/render-options.ts'
import type { Html } from './render/template.ts'
import { rendererOf } from './renderer.ts'
import { settingsOf } from './settings.ts'
import { type View, Views } from './views.ts'

type Render<Reply> = (reply: Reply, view: View, data?: object, options?: RenderOptions) => Html

/** `reply.viewAsync` for `@pagewright/pages`: it makes no promise unless a template waits. It is no API for apps. */
const RENDER_FOR = Symbol.for('pagewright.renderFor')

async function register(app: FastifyInstance, options: ViewsOptions): Promise<void> {
  try {
    await addViews(app, options)
  } catch (thrown) {
    // If a provider of helpers threw `undefined`, Fastify would start without us.
    throw toError(thrown)
  }
}

async function addViews(app: FastifyInstance, given: ViewsOptions): Promise<void> {
  const { options, engine } = await adoptOptions(given)
  const container = () => (app as { container?: ServiceLocator }).container
  const views = new Views(settingsOf(options, { container, engine, log: app.log }))
  await Promise.all(views.settings.helpers.provided)
  const isFromFastifyView = options.engine !== undefined
  const name = options.propertyName || 'view'
  const contentType = `text/html; charset=${options.charset || 'utf-8'}`
  const finish = finisherOf(given)

  const render: Render<FastifyReply | undefined> = (reply, view, data, renderOptions) => {
    try {
      const tracker = reply && trackFragment(reply, renderOptions?.fragment)
      const http = reply && ({ request: reply.request, reply, tracker, locals: readLocals(reply) } as HttpContext)
      return finish(views.render(view, data, renderOptions, http), reply)
    } catch (error) {
      return Promise.reject(error)
    }
  }

  const renderFor: Render<FastifyReply> = (reply, view, data, renderOptions) => {
    const html = render(reply, view, data, renderOptions)
    return typeof html === 'string'
      ? asPage(reply, html, contentType)
      : html.then((text) => asPage(reply, text, contentType))
  }

  app.decorate(name, Object.assign(appViewOf(views, render), { [RENDER_FOR]: renderFor }))
  app.decorateReply(name, function (this: FastifyReply, view: View, data?: object, renderOptions?: RenderOptions) {
    const html = renderFor(this, view, data, renderOptions)
    // @fastify/view never sends at once, so its apps may set a status or a header after this call.
    sendPage(this, isFromFastifyView ? Promise.resolve(html) : html)
    return this
  })
  app.decorateReply(
    options.asyncPropertyName || `${name}Async`,
    async function (this: FastifyReply, view: View, data?: object, renderOptions?: RenderOptions) {
      return renderFor(this, view, data, renderOptions)
    },
  )
  if (!app.hasReplyDecorator('locals')) decorateLocals(app)

  // By then other plugins have added their folders and services.
  app.addHook('onReady', async () =>
    views.check((err) => {
      // @fastify/view reads only the files that are used, so its apps may have others lying around.
      if (!isFromFastifyView) throw err
      app.log.warn({ err }, 'A template cannot be compiled. A render that uses it will fail.')
    }),
  )
  if (isFromFastifyView) app.register(standIn)
}

function appViewOf(views: Views, render: Render<FastifyReply | undefined>): AppView {
  function view(...args: unknown[]): Promise<string> | undefined {
    const callback = args.length > 1 && typeof args.at(-1) === 'function' ? (args.pop() as ViewCallback) : undefined
    const html = Promise.resolve(render(undefined, ...(args as [View, object?, RenderOptions?])))
    if (callback === undefined) return html
    html
      .then(
        (text) => callback(null, text),
        (error) => callback(toError(error)),
      )
      .catch((err) => views.settings.log.error({ err }, 'The callback of a view failed.'))
    return undefined
  }

  const members: Pick<AppView, 'extensions' | 'addFolder' | 'addMap'> = {
    extensions: views.settings.extensions,
    addFolder: (name, dir) => views.reconfigure((resolver) => resolver.addFolder(name, dir)),
    addMap: (name, file) => views.reconfigure((resolver) => resolver.addMap(name, file)),
  }
  return Object.assign(view, rendererOf(views), members, { [INSPECT]: () => inspect(views) }) as AppView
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
