import { Edge } from 'edge.js'
import { Eta } from 'eta'
import Handlebars from 'handlebars'
import { Liquid } from 'liquidjs'
import nunjucks from 'nunjucks'
import pug from 'pug'
import { describe, expect, test } from 'vitest'
import {
  createRenderer,
  edgeAdapter,
  etaAdapter,
  handlebarsAdapter,
  liquidAdapter,
  nunjucksAdapter,
  pugAdapter,
} from '../src/index.ts'
import { failureOf, folderWith, later, rendererWith, writeFiles } from './support.js'

const engines = {
  eta: {
    adapter: () => etaAdapter(new Eta({ varName: 'v' })),
    hello: '<p><%= v.name %></p>',
    layout: '<main><%~ v.body %></main>',
    include: (name) => `<%~ include("${name}") %>`,
    helpers: '<% v.helpers.layout("frame.ejs") %><%~ v.helpers.partial("nav", { to: v.name }) %>',
    broken: '<% if ( %>',
    throws: '<%= v.fail() %>',
  },
  hbs: {
    adapter: () => handlebarsAdapter(Handlebars.create()),
    hello: '<p>{{name}}</p>',
    layout: '<main>{{{body}}}</main>',
    include: (name) => `{{> "${name}"}}`,
    helpers: '{{helper "layout" "frame.ejs"}}{{helper "partial" "nav" to=name}}',
    broken: '{{#if}}',
    throws: '{{fail}}',
  },
  pug: {
    adapter: () => pugAdapter(pug),
    hello: 'p= name',
    layout: 'main!= body',
    include: (name) => `include ${name}`,
    helpers: '- helpers.layout("frame.ejs")\n!= helpers.partial("nav", { to: name })',
    broken: 'p(',
    throws: '= fail()',
  },
  njk: {
    adapter: () => nunjucksAdapter(new nunjucks.Environment([], { autoescape: true })),
    hello: '<p>{{ name }}</p>',
    layout: '<main>{{ body | safe }}</main>',
    include: (name) => `{% include "${name}" %}`,
    helpers: '{{ helpers.layout("frame.ejs") }}{{ helpers.partial("nav", { to: name }) | safe }}',
    broken: '{% if %}',
    throws: '{{ fail() }}',
  },
  liquid: {
    adapter: () => liquidAdapter(new Liquid({ outputEscape: 'escape' })),
    hello: '<p>{{ name }}</p>',
    layout: '<main>{{ body | raw }}</main>',
    include: (name) => `{% include "${name}" %}`,
    helpers: '{{ "layout" | helper: "frame.ejs" }}{{ "partial" | helper: "nav", to: name | raw }}',
    broken: '{% if %}',
    throws: '{{ fail }}',
  },
  edge: {
    adapter: () => edgeAdapter(Edge.create()),
    hello: '<p>{{ name }}</p>',
    layout: '<main>{{{ body }}}</main>',
    helpers: '{{ helpers.layout("frame.ejs") ?? "" }}{{{ helpers.partial("nav", { to: name }) }}}',
    broken: '@if(name)',
    throws: '{{ fail() }}',
  },
}

const data = {
  name: '<A',
  fail() {
    throw new Error('boom')
  },
}

describe.each(Object.entries(engines))('%s', (ext, engine) => {
  const ejsFiles = { 'frame.ejs': '[<%- body %>]', 'nav.ejs': '<nav><%= to %></nav>' }
  const site = (files, options) =>
    rendererWith(
      { ...ejsFiles, [`hello.${ext}`]: engine.hello, ...files },
      { engines: { [ext]: engine.adapter() }, ...options },
    )

  test('is a page in an EJS layout, found with or without its extension', async () => {
    const renderer = site({}, { layout: 'frame' })
    expect(await renderer.render('hello', data)).toBe('[<p>&lt;A</p>]')
    expect(await renderer.render(`hello.${ext}`, data)).toBe('[<p>&lt;A</p>]')
  })

  test('is the layout and a partial of an EJS page', async () => {
    const renderer = site({ 'page.ejs': '<%- include("hello") %>', [`main.${ext}`]: engine.layout }, { layout: 'main' })
    expect(await renderer.render('page', data)).toBe('<main><p>&lt;A</p></main>')
  })

  test('calls our helpers', async () => {
    expect(await site({ [`page.${ext}`]: engine.helpers }).render('page', data)).toBe('[<nav>&lt;A</nav>]')
  })

  test.runIf(engine.include)('includes through our folders, and sees an edit with the cache off', async () => {
    const parts = folderWith({ [`a.${ext}`]: engine.include('./b'), [`b.${ext}`]: engine.hello })
    const renderer = site({ [`page.${ext}`]: engine.include('parts/a') }, { folders: { parts }, cache: false })
    expect(await renderer.render('page', data)).toBe('<p>&lt;A</p>')
    writeFiles(parts, { [`b.${ext}`]: engine.layout })
    expect(await renderer.render('page', { body: 'new' })).toBe('<main>new</main>')
  })

  test.runIf(engine.include)('cannot include a file outside them', async () => {
    const root = folderWith({ [`secret.${ext}`]: engine.hello, [`views/page.${ext}`]: engine.include('../secret') })
    const renderer = createRenderer({ dir: `${root}/views`, engines: { [ext]: engine.adapter() } })
    await expect(renderer.render('page', data)).rejects.toThrow('leads outside')
  })

  test('has errors that name the file', async () => {
    const renderer = site({ [`broken.${ext}`]: engine.broken, [`throws.${ext}`]: engine.throws })
    expect(await failureOf(renderer.render('broken'))).toMatchObject({
      code: 'PW_VIEW_SYNTAX',
      file: expect.stringContaining('broken'),
    })
    expect(await failureOf(renderer.render('throws', data))).toMatchObject({
      message: expect.stringContaining('boom'),
      file: expect.stringContaining('throws'),
    })
  })

  test.runIf(engine.include)('survives an include that never ends', async () => {
    const error = await failureOf(site({ [`page.${ext}`]: engine.include('page') }).render('page'))
    expect(error.code).toMatch(/^PW_VIEW_/)
  })
})

test('each engine keeps what its instance was given, and its own inheritance', async () => {
  const handlebars = Handlebars.create()
  handlebars.registerHelper('up', (text) => text.toUpperCase())
  handlebars.registerPartial('known', '{{up name}}')
  const environment = new nunjucks.Environment([])
  environment.addFilter('slow', (text, done) => later(text).then((value) => done(null, value)), true)
  const eta = new Eta()
  eta.loadTemplate('@known', '<%= it.name %>')

  const renderer = rendererWith(
    {
      'a.hbs': '{{> known}}{{#*inline "own"}}!{{/inline}}{{> own}}',
      'b.njk': '{% extends "base.njk" %}{% block x %}{{ name | slow }}{% endblock %}{% include "no" ignore missing %}',
      'base.njk': '({% block x %}{% endblock %})',
      'c.pug': 'extends base\nblock x\n  :up\n    pug',
      'base.pug': 'div\n  block x',
      'd.eta': '<% layout("./base") %><%~ include("@known") %><%= await it.later(1) %>',
      'base.eta': '{<%~ it.body %>}',
    },
    {
      engines: {
        hbs: handlebarsAdapter(handlebars),
        njk: nunjucksAdapter(environment),
        pug: pugAdapter(pug, { filters: { up: (text) => text.toUpperCase() } }),
        eta: etaAdapter(eta, { async: true }),
      },
    },
  )
  const pages = await Promise.all(['a', 'b', 'c', 'd'].map((name) => renderer.render(name, { name: 'n', later })))
  expect(pages).toEqual(['N!', '(n)', '<div>PUG</div>', '{n1}'])
})

test('an engine given without its adapter is refused', () => {
  for (const engine of [Handlebars, pug, nunjucks, new Eta()]) {
    expect(() => createRenderer({ engines: { x: engine } })).toThrow('must be an adapter')
  }
})

test('Liquid keeps its filters, tags, globals and folders, and gives our helpers to an isolated partial', async () => {
  const dir = folderWith({
    'admin/page.liquid':
      '{% layout "site" %}{% block main %}{{ name | shout }} {% dot %} {% render "row", list: list %}{% endblock %}',
    'admin/row.liquid': 'beside',
    'row.liquid': '{{ site }} {{ "json" | helper: list | raw }}',
    'layouts/site.liquid': '[{% block main %}{% endblock %}]',
  })
  const liquid = new Liquid({ layouts: `${dir}/layouts`, globals: { site: 'Site' }, outputEscape: 'escape' })
  liquid.registerFilter('shout', (text) => later(text.toUpperCase()))
  liquid.registerTag('dot', { render: () => '.' })
  const renderer = createRenderer({ dir, engines: { liquid: liquidAdapter(liquid) } })
  expect(await renderer.render('admin/page', { name: '<a', list: ['x', 'y'] })).toBe('[&lt;A . Site ["x","y"]]')
})

test.each([true, false])(
  'Edge keeps its components and globals, and with its cache %s we see an edit',
  async (cache) => {
    const dir = folderWith({
      'page.edge': "@card({ title: site })\n@include('row')\n@end",
      'row.edge': '{{ await name }}',
      'components/card.edge': '[{{ title }} {{{ await $slots.main() }}}]',
    })
    const edge = Edge.create({ cache }).mount(dir).global('site', 'Site')
    const renderer = createRenderer({ dir, cache: false, engines: { edge: edgeAdapter(edge) } })
    expect(await renderer.render('page', { name: later('<A') })).toMatch(/^\[Site\s+&lt;A\]$/)
    writeFiles(dir, { 'page.edge': 'new' })
    expect(await renderer.render('page')).toBe('new')
  },
)

test('a component of Edge has the helpers, and can print a partial in Edge', async () => {
  const dir = folderWith({
    'page.edge': '@!card()',
    'nav.edge': '<nav>{{ to }}</nav>',
    'components/card.edge': "<a {{{ helpers.attrs({ id: 'a' }) }}}>{{{ await helpers.partial('nav', { to: '<' }) }}}",
  })
  const renderer = createRenderer({ dir, engines: { edge: edgeAdapter(Edge.create().mount(dir)) } })
  expect(await renderer.render('page')).toBe('<a id="a"><nav>&lt;</nav>')
})

test.each([liquidAdapter, edgeAdapter])('%o says that it needs an instance', (adapter) => {
  expect(() => adapter(class {})).toThrow('needs an instance')
})

test.each(['render', 'layout'])('the tag %s of Liquid is an error if it never ends', async (tag) => {
  const options = { engines: { liquid: liquidAdapter(new Liquid()) } }
  const error = await failureOf(rendererWith({ 'page.liquid': `{% ${tag} "page" %}` }, options).render('page'))
  expect(error.message).toContain('more than 100 deep')
})
