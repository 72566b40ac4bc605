import { setTimeout as sleep } from 'node:timers/promises'
import views, { createRenderer, handlebarsAdapter, perRender, viewModel } from '@pagewright/views'
import Handlebars from 'handlebars'
import nunjucks from 'nunjucks'
import { folderWith } from '../../support/files.js'

/** A rejection that nothing awaits is logged, and the page is served. */
const SERVED = { sync: 500, async: 200 }
const PARTS = { 'part.ejs': 'part', 'frame.ejs': '<%- body %>' }
const asHelper = (fail) => ({ helpers: { fail } })

/** A route that renders `page`. `options` and `data` are called with `fail`, the function that throws or rejects. */
function inRoute(name, page, { options, data, files, expected, handler }) {
  return {
    name,
    expected,
    async setup(app, fail) {
      await app.register(views, { dir: folderWith({ ...PARTS, 'page.ejs': page, ...files }), ...options?.(fail) })
      app.get('/', async (_, reply) => (handler ? handler(reply, fail) : reply.view('page', data?.(fail))))
      return { url: '/' }
    },
  }
}

const calls = (expected, pages) =>
  pages.map((page) => inRoute(`a helper in ${page}`, page, { options: asHelper, expected }))
const withGetter = (fail) => Object.defineProperty({}, 'a', { get: fail, enumerable: true })

export default [
  ...calls(500, [
    '<%= fail() %>',
    '<%= await fail() %>',
    '<% const a = fail(), b = fail() %><%= await a %><%= await b %>',
    '<% for (const row of fail()) {} %>',
    '<% [1].forEach(() => { %><%= await fail() %><% }) %>',
    '<% start("a") %><%= fail() %><% stop() %>',
    '<% component("part") %><%= fail() %><% stop() %>',
    '<% component("part") %><% slot("a") %><%= fail() %><% stop() %><% stop() %>',
    '<%= snippet(fail)() %>',
    '<% snippet(async () => { await fail() })() %>',
    '<% headTitle(fail()) %>',
    '<%= partial("part", fail()) %>',
    '<%= partial(fail()) %>',
  ]),
  ...calls(SERVED, [
    '<% fail() %>',
    '<% fail?.() %>',
    '<% this.fail() %>',
    '<% if (fail()) {} %>',
    '<%= fail().name %>',
    '<% [1].forEach(fail) %>',
    '<% [1].forEach(async () => { await 0 }); [1].map(() => fail()) %>',
    '<%- include("part", { a: fail() }) %>',
    '<%= partial("part", { a: [fail()] }) %>',
    '<% layout("frame", { a: fail() }) %>',
  ]),
  ...calls(200, ['<% [1].forEach(async () => { await fail() }) %>']),

  inRoute('a method in the data', '<% user.load() %>', { data: (load) => ({ user: { load } }), expected: SERVED }),
  inRoute('a getter in the data that is printed', '<%= a %>', { data: withGetter }),
  inRoute('a getter in the data that is not used', '', { data: withGetter, expected: SERVED }),
  inRoute('a getter whose value goes to an include', '<%- include("part", { a: user.a }) %>', {
    data: (fail) => ({ user: withGetter(fail) }),
    expected: SERVED,
  }),
  inRoute('data that is awaited second', '<%= await a %><%= await b %>', {
    data: (fail) => ({ a: sleep(20), b: fail() }),
  }),
  inRoute('data that nothing awaits', '', { data: (fail) => ({ a: fail() }), expected: SERVED }),
  inRoute('nested data', '', { data: (fail) => ({ a: { rows: [{ b: fail() }] } }), expected: SERVED }),
  inRoute('data for a view that does not exist', '', { handler: (reply, fail) => reply.view('no', { a: fail() }) }),
  inRoute('the data itself', '', { data: (fail) => fail() }),
  inRoute('an option of a render', '', { handler: (reply, fail) => reply.view('page', {}, { layout: fail() }) }),
  inRoute('a function as the view', '', { handler: (reply, fail) => reply.view(fail) }),
  inRoute('reply.locals, long before the render', '', {
    async handler(reply, fail) {
      reply.locals.a = fail()
      await sleep(20)
      return reply.view('page')
    },
    expected: SERVED,
  }),
  inRoute('reply.locals, with no render', '', {
    handler(reply, fail) {
      reply.locals = { a: { b: fail() } }
      return 'text'
    },
    expected: SERVED,
  }),
  inRoute('a view model, long before the render', '', {
    async handler(reply, fail) {
      const model = viewModel('page').addChild(viewModel('part', { a: fail() }))
      await sleep(20)
      return reply.view(model)
    },
    expected: SERVED,
  }),
  inRoute('defaultContext', '', {
    options: (fail) => ({ defaultContext: { a: { b: fail() } } }),
    expected: { sync: 'error', async: 200 },
  }),

  inRoute('a provider of helpers', '', { options: (helpers) => ({ helpers }), expected: 'error' }),
  inRoute('perRender', '<%= a.name %>', { options: (fail) => ({ helpers: { a: perRender(fail) } }), expected: SERVED }),
  inRoute('the service of a helper', '<%= a.name %>', {
    options: (get) => ({ helpers: { a: { service: 'a' } }, container: { get } }),
    expected: SERVED,
  }),
  inRoute('locale', '<%= number(1) %>', { options: (locale) => ({ locale }) }),
  inRoute('includer', '<%- include("part") %>', { options: (includer) => ({ options: { includer } }) }),
  inRoute('escape', '<%= 1 %>', { options: (fail) => ({ options: { escape: fail } }) }),
  inRoute('escape, of a promise', '<%= Promise.resolve(1) %>', { options: (fail) => ({ options: { escape: fail } }) }),
  inRoute('the minifier', '', { options: (minify) => ({ options: { useHtmlMinifier: { minify } } }) }),
  inRoute('the compile() of an adapter', '', { options: (compile) => ({ engines: { ejs: { compile } } }) }),
  inRoute('the template of an adapter', '', { options: (fail) => ({ engines: { ejs: { compile: () => fail } } }) }),
  inRoute('a helper in another engine', '{{helper "fail"}}', {
    options: (fail) => ({ helpers: { fail }, engines: { ejs: handlebarsAdapter(Handlebars) } }),
    expected: SERVED,
  }),
  inRoute('onConfigure of Nunjucks', '', {
    options: (onConfigure) => ({ engine: { nunjucks }, options: { onConfigure } }),
    expected: 'error',
  }),

  {
    name: 'the callback of app.view',
    expected: 'ok',
    async setup(app, fail) {
      await app.register(views)
      return async () => {
        app.view({ raw: 'good' }, fail)
        app.view('missing', fail)
        await sleep(1)
      }
    },
  },
  {
    name: 'data for a renderer on its own',
    expected: { sync: 'error', async: 'ok' },
    setup: (_, fail) => () => createRenderer().renderString('', { a: fail() }),
  },
  {
    name: 'a provider for a renderer on its own',
    expected: { sync: 'error', async: 'ok' },
    setup: (_, fail) => () => createRenderer({ helpers: fail }),
  },
]
