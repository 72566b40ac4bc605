import { relative } from 'node:path'
import fastifyView from '@fastify/view'
import ejs from 'ejs'
import Fastify from 'fastify'
import { expect, onTestFinished, test } from 'vitest'
import views from '../src/index.ts'
import { folderWith, later, writeFiles } from './support.js'

const files = {
  'home.ejs': '<h1><%= title %></h1>\n  <%- include("parts/nav", { at: "<home>" }) %>  <%= site %> <%= locals.user %>',
  'parts/nav.ejs': '<nav><%= at %> <%= title %></nav>',
  'layout.ejs': '<html><%= title %>|<%- body %>|<%= body %>|<%= typeof body %></html>',
  'other.ejs': '<div><%- body %></div>',
  'home.html': '<b><%= title %></b><%- include("foot") %>',
  'foot.html': 'foot',
  'layout.html': '<html><%- body %></html>',
  'custom.ejs': '<?= title ?> <%= kept %>',
  'async.ejs': '<%= await later(title) %><%- await include("parts/nav", { at: 1 }) %>',
  'broken.ejs': '<%= missing %>',
}

/** Starts one app under a plugin, and gives everything that it answers. */
async function answersOf(plugin, optionsFor, page, renderOptions) {
  const root = folderWith(files)
  const options = { engine: { ejs }, root, defaultContext: { site: 'Site', later }, ...optionsFor(root) }
  const view = options.propertyName ?? 'view'
  const viewAsync = options.asyncPropertyName ?? `${view}Async`
  const data = () => ({ title: 'A & B' })

  const app = Fastify()
  await app.register(plugin, options)
  app.addHook('preHandler', async (request, reply) => {
    if (request.url === '/replaced') reply.locals = { user: 'replaced', site: 'Mine' }
    else reply.locals.user = 'Zoë'
  })
  const send = (_, reply) => reply[view](page, data(), renderOptions)
  app.get('/', send)
  app.get('/replaced', send)
  app.get('/async', async (_, reply) => reply[viewAsync](page, data(), renderOptions))
  app.get('/typed', (request, reply) => send(request, reply.code(202).type('text/plain')))

  const answers = []
  for (const url of ['/', '/replaced', '/async', '/typed']) {
    const { statusCode, headers, body } = await app.inject(url)
    answers.push([statusCode, headers['content-type'], statusCode === 500 ? 'failed' : body])
  }
  const outside = () => app[view](page, data(), renderOptions).catch(() => 'failed')
  answers.push(await outside())
  answers.push(await new Promise((done) => app[view](page, data(), (error, html) => done(error ? 'failed' : html))))
  writeFiles(root, { 'home.ejs': 'edited' })
  answers.push(await outside())
  app[view].clearCache()
  answers.push(await outside())
  await app.close()
  return answers
}

const minifier = { minify: async (html, { gap }) => html.replace(/\s+/g, gap) }

test.each([
  ['the defaults', () => ({}), 'home.ejs'],
  ['a name without its extension', () => ({}), 'home'],
  ['a leading slash', () => ({}), '/home.ejs'],
  ['a leading dot', () => ({}), './home.ejs'],
  ['another extension in the name', () => ({}), 'foot.html'],
  ['layout', () => ({ layout: 'layout.ejs' }), 'home'],
  ['a layout per render', () => ({}), 'home', { layout: 'other' }],
  ['viewExt', () => ({ viewExt: 'html', layout: 'layout' }), 'home'],
  ['includeViewExtension', () => ({ includeViewExtension: true }), 'home.html'],
  ['templates', (root) => ({ root: undefined, templates: relative('.', root) }), 'home'],
  ['propertyName', () => ({ propertyName: 'render' }), 'home'],
  ['asyncPropertyName', () => ({ asyncPropertyName: 'html' }), 'home'],
  ['production', () => ({ production: true, maxCache: 10 }), 'home'],
  ['charset', () => ({ charset: 'us-ascii' }), 'home'],
  ['an engine that is being imported', () => ({ engine: { ejs: import('ejs') } }), 'home'],
  ['options.delimiter', () => ({ options: { delimiter: '?' } }), 'custom'],
  ['options.rmWhitespace', (root) => ({ options: { rmWhitespace: true, filename: root, views: [root] } }), 'home'],
  ['options.async', () => ({ options: { async: true } }), 'async'],
  [
    'a minifier',
    () => ({
      options: { useHtmlMinifier: minifier, htmlMinifierOptions: { gap: '_' }, pathsToExcludeHtmlMinifier: ['/typed'] },
    }),
    'home',
  ],
  ['raw source', () => ({ layout: 'layout' }), { raw: '<i><%= title %></i>' }],
  ['a compiled function', () => ({ layout: 'layout' }), ejs.compile('<i><%= title %> <%= site %></i>')],
])('one app answers the same under both plugins: %s', async (_, ...scenario) => {
  const expected = await answersOf(fastifyView, ...scenario)
  expect(expected[0][0]).toBe(200)
  expect(await answersOf(views, ...scenario)).toEqual(expected)
})

test.each(['broken', 'absent'])('both fail alike on the template %s', async (page) => {
  expect(await answersOf(views, () => ({}), page)).toEqual(await answersOf(fastifyView, () => ({}), page))
})

test('settings on the ejs module carry over, and with no root a name starts at the working directory', async () => {
  const dir = folderWith({ 'shop/books.ejs': '' })
  const before = process.cwd()
  process.chdir(dir)
  onTestFinished(() => process.chdir(before))
  const app = Fastify()
  await app.register(views, { engine: { ejs: { delimiter: '?' } }, production: true })
  await app.ready()
  expect(await app.view({ raw: '<?= 1 ?>' })).toBe('1')
  expect(app.view.exists('shop/books')).toBe(true)
})
