import { join } from 'node:path'
import fastifyView from '@fastify/view'
import { Edge } from 'edge.js'
import ejs from 'ejs'
import { Eta } from 'eta'
import Fastify from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import Handlebars from 'handlebars'
import { Liquid } from 'liquidjs'
import nunjucks from 'nunjucks'
import pug from 'pug'
import { describe, expect, test } from 'vitest'
import views from '../src/index.ts'
import { failureOf, folderWith, render, rendererWith, writeFiles } from './support.js'

const files = {
  'home.ejs': '<%= title %>',
  'unused.ejs': '<% if ( %>',
  'latin.ejs': Buffer.from('caf\xe9', 'latin1'),
  'home.hbs': '{{> top}} {{shout title}} {{site}} {{helper}} {{#each this}}{{@key}}{{/each}}',
  'home.html': '<b>{{title}}</b>',
  'variables.hbs': '{{@site}} {{@user}} {{title}}',
  'frame.hbs': '[{{{body}}}]',
  'parts/head.hbs': '<h1>{{title}}</h1>',
  'home.pug': 'extends /parts/base\nblock main\n  p= title\n  :loud hi',
  'parts/base.pug': 'div\n  block main',
  'base.njk': 'top {% block main %}{% endblock %}',
  'admin/base.njk':
    '{% extends "base.njk" %}{% block main %}{{ title | shout }} {% include "./row.njk" %}{% endblock %}',
  'admin/row.njk': 'row',
  'theme/base.njk': 'theme',
  'home.eta': '<%= it.title %> <%~ include("./parts/row", it) %>',
  'waits.eta': '<%= await Promise.resolve(it.title) %>',
  'parts/row.eta': '<%= it.user %>',
  'frame.eta': '[<%~ it.body %>]',
  'home.liquid': '{% layout "frame" %}{{ title }} {{ site }} {% include "./parts/row" %}',
  'frame.liquid': '[{% block %}{% endblock %}]',
  'parts/row.liquid': '{{ user }}',
  'home.edge': "@card()\n@include('parts/row')\n@end",
  'components/card.edge': '[{{{ await $slots.main() }}}]',
  'parts/row.edge': '{{ title }} {{ site }} {{ user }}',
}
const shout = (text) => text.toUpperCase()

function withHandlebars(options, more) {
  const handlebars = Handlebars.create()
  handlebars.registerHelper('shout', shout)
  return { engine: { handlebars }, options: { partials: { top: 'parts/head.hbs' }, ...options }, ...more }
}
const withLiquid = (root) => ({ engine: { liquid: new Liquid({ root, extname: '.liquid' }) } })
const withEdge = (root) => ({
  engine: { edge: Edge.create().mount(root).mount('bits', join(root, 'parts')) },
  root: undefined,
})
const withNunjucks = (more) => ({
  engine: { nunjucks },
  options: { onConfigure: (environment) => environment.addFilter('shout', shout) },
  ...more,
})

async function ask(plugin, production, createOptions, page, renderOptions) {
  const root = folderWith(files)
  const app = Fastify()
  await app.register(plugin, { root, production, defaultContext: { site: 'Site' }, ...createOptions(root) })
  app.register(fastifyPlugin(async () => {}, { dependencies: ['@fastify/view'] }))
  app.get('/', (_, reply) => {
    reply.locals.user = 'Zoë'
    reply.view(page, { title: 'a & b' }, renderOptions)
    reply.code(404).header('x-late', 'yes')
  })
  const { statusCode, headers, body } = await app.inject('/')
  await app.close()
  return [statusCode, headers['content-type'], headers['x-late'], body]
}

describe.each([false, true])('the same answer as @fastify/view, in production: %s', (production) => {
  test.each([
    ['ejs, with null for options', () => ({ engine: { ejs }, viewExt: null, layout: null }), 'home'],
    ['Handlebars', () => withHandlebars(), 'home'],
    ['Handlebars, with a layout', () => withHandlebars({}, { layout: 'frame' }), 'home.html'],
    [
      'Handlebars, with viewExt',
      () => withHandlebars({ compileOptions: { noEscape: true } }, { viewExt: 'html' }),
      'home',
    ],
    ['Handlebars, with data variables', () => withHandlebars({ useDataVariables: true }), 'variables'],
    ['Handlebars source', () => withHandlebars(), { raw: '{{> top}}' }],
    [
      'Pug',
      (root) => ({ engine: { pug }, options: { basedir: root, pretty: true, filters: { loud: shout } } }),
      'home',
    ],
    ['Pug source', () => ({ engine: { pug: import('pug') } }), { raw: 'p= title' }],
    ['Nunjucks', () => withNunjucks(), 'admin/base'],
    [
      'Nunjucks, with two folders',
      (root) => withNunjucks({ root: undefined, templates: [join(root, 'theme'), root] }),
      'base',
    ],
    ['a compiled Nunjucks template', () => withNunjucks(), nunjucks.compile('{{ title }}')],
    ['Eta', () => ({ engine: { eta: new Eta() }, layout: 'frame' }), 'home'],
    ['Eta that waits', () => ({ engine: { eta: new Eta() } }), 'waits', { async: true }],
    ['a compiled Eta template', () => ({ engine: { eta: new Eta() } }), new Eta().compile('<%= it.title %>')],
    ['Liquid', withLiquid, 'home'],
    ['Liquid source', withLiquid, { raw: '{{ title | upcase }}' }],
    ['Edge, which has the folder mounted', withEdge, 'home'],
    ['Edge, with a named disk', withEdge, 'bits::row'],
    ['a function under Edge', withEdge, ({ title }) => title],
    [
      'a folder that does not exist',
      (root) => ({ engine: { ejs }, root: undefined, templates: join(root, 'no') }),
      { raw: 'a' },
    ],
    [
      'a folder for includes that does not exist',
      (root) => ({ engine: { ejs }, options: { views: [join(root, 'no')] } }),
      'home',
    ],
    [
      'Nunjucks, with a folder that does not exist',
      (root) => withNunjucks({ root: undefined, templates: [join(root, 'no'), root] }),
      'base',
    ],
  ])('%s', async (_, ...scenario) => {
    const expected = await ask(fastifyView, production, ...scenario)
    expect(expected.slice(0, 2)).toEqual([404, 'text/html; charset=utf-8'])
    expect(await ask(views, production, ...scenario)).toEqual(expected)
  })
})

test('with engine, a bad file is a warning at boot, and an error when it is used', async () => {
  const log = []
  const app = Fastify({ logger: { level: 'warn', stream: { write: (line) => log.push(JSON.parse(line).err.code) } } })
  await app.register(views, { engine: { ejs }, root: folderWith(files), production: true }).ready()
  const codes = ['PW_VIEW_ENCODING', 'PW_VIEW_SYNTAX']
  expect(log.sort()).toEqual(codes)
  expect([(await failureOf(app.view('latin'))).code, (await failureOf(app.view('unused'))).code]).toEqual(codes)
})

test('with engine, a missing folder is a warning, and is read once it is there', async () => {
  const log = []
  const app = Fastify({ logger: { level: 'warn', stream: { write: (line) => log.push(JSON.parse(line).err.code) } } })
  const root = folderWith()
  await app.register(views, { engine: { ejs }, templates: join(root, 'later'), production: true }).ready()
  expect(log).toEqual(['PW_VIEW_FOLDER'])
  writeFiles(root, { 'later/page.ejs': 'here' })
  expect(await app.view('page')).toBe('here')
})

test('string templates of Edge do not take the place of each other', async () => {
  const app = await Fastify().register(views, { engine: { edge: Edge.create({ cache: true }) }, production: true })
  expect(await Promise.all(['a', 'b', 'a'].map((raw) => app.view({ raw })))).toEqual(['a', 'b', 'a'])
})

describe("ejs-mate's partial with a collection", () => {
  const site = (page) =>
    rendererWith({ 'page.ejs': page, 'thing.ejs': '<%= mark %><%= thing %>' }, { defaultContext: { mark: '-' } })
  const data = { list: ['a', 'b'] }

  test.each(['list', '{ collection: list }'])('as %s gets an error with the loop to write', async (argument) => {
    const { message } = await failureOf(site(`<%- partial('thing', ${argument}) %>`).render('page', data))
    const [loop] = message.match(/<% for .*%>/)
    expect(await site(loop.replace('…', 'thing')).render('page', data)).toBe('-a-b')
  })
})

test('unsafePrototypeLocals gives locals the methods of an object, as in ejs', async () => {
  const page = '<%= typeof locals.hasOwnProperty %> <%= locals.hasOwnProperty("a") %> <%= locals.hasOwnProperty("b") %>'
  const options = { unsafePrototypeLocals: true }
  expect(await render(page, { a: 1 }, { options })).toBe(ejs.render(page, { a: 1 }, options))
})

test.each([
  ['<% include head %>', 'head'],
  ['<%- include ../parts/head.ejs -%>', '../parts/head.ejs'],
  ['<% include ./head%>', './head'],
  ['<% include parts/head %>', 'parts/head'],
])('%s says how to write it now', async (tag, name) => {
  expect((await failureOf(render(`a\n${tag}\nb`))).message).toContain(
    `:2: This is the include of ejs 2. Write <%- include('${name}') %>.`,
  )
})
