// One locale for pages, views, forms and validation.
import { join } from 'node:path'
import body from '@pagewright/body'
import { mount } from '@pagewright/express'
import i18n from '@pagewright/i18n'
import pages from '@pagewright/pages'
import validation, * as v from '@pagewright/validation'
import views from '@pagewright/views'
import express from 'express'
import Fastify from 'fastify'
import { describe, expect, onTestFinished, test } from 'vitest'
import { projectWith } from './support/files.js'

const code = (source) => `import { action, definePage, notFound, redirect } from '@pagewright/pages'
import * as v from '@pagewright/validation'
import { z } from 'zod'
export default ${source}`

const CATALOGS = {
  en: {
    hi: 'Hi {name}',
    terms: '{name}, see <link>this</link>',
    taken: 'Taken',
    short: 'At least {min}',
    few: '{minimum} or more',
    validation: { notInt: 'Whole!' },
  },
  de: { hi: 'Hallo {name}', taken: 'Vergeben', short: 'Mindestens {min}', few: '{minimum} oder mehr' },
  'pt-BR': { validation: { isEmpty: 'Preencha.' } },
  ar: {},
}

async function setUp(app, files, options = {}) {
  const dir = projectWith({
    ...Object.fromEntries(
      Object.entries(CATALOGS).map(([name, each]) => [`locales/${name}.json`, JSON.stringify(each)]),
    ),
    ...Object.fromEntries(Object.entries(files).map(([name, text]) => [`pages/${name}`, text])),
  })
  await app.register(i18n, { locales: Object.keys(CATALOGS), dir: join(dir, 'locales'), ...options.i18n })
  await app.register(body).register(views, options.views)
  if (options.validation) await app.register(validation, options.validation)
  await options.before?.(app)
  await app.register(pages, { dir: join(dir, 'pages'), localePrefix: true, ...options.pages })
  return app
}

function siteWith(files, options) {
  const app = Fastify(options?.fastify)
  onTestFinished(() => app.close())
  return setUp(app, files, options).then(() => app.ready())
}

/** Expects each request, sent by a visitor who prefers Arabic, to give its body, redirect or status. */
async function expectAnswers(app, expected) {
  const actual = {}
  for (const line of Object.keys(expected)) {
    const [url, method = 'GET'] = line.split(' ').reverse()
    const { statusCode, headers, body } = await app.inject({ method, url, headers: { 'accept-language': 'ar' } })
    const text = headers.location ?? (headers['content-type']?.includes('json') ? '' : body)
    actual[line] = statusCode === 200 ? text : `${statusCode} ${text}`.trim()
  }
  expect(actual).toEqual(expected)
}

const WHERE = '<%= request.locale %> <%- JSON.stringify(request.params) %>'

describe('localePrefix', () => {
  test('serves every kind of page in every locale, at one URL each', async () => {
    const app = await siteWith(
      {
        'index.ejs': WHERE,
        'über uns.ejs': WHERE,
        'events/[id].ejs': WHERE,
        'events/[id].ejs.js': code("definePage({ params: { id: 'int', tab: 'string?' } })"),
        'limited.ejs': `${WHERE} <%= request.routeOptions.config.own %>`,
        'limited.ejs.js': code("definePage({ params: { a: 'string?' }, route: { config: { own: 1 } } })"),
        '404.ejs': '<%= request.locale %>',
      },
      {
        before: (app) => app.get('/api', (request) => request.locale).get('/u/:a', () => 'app'),
      },
    )
    const long = 'x'.repeat(150)
    await expectAnswers(app, {
      '/': 'en {}',
      '/de': 'de {}',
      '/pt-BR?a=1': 'pt-BR {}',
      '/de/%C3%BCber%20uns': 'de {}',
      '/events/7': 'en {"id":7}',
      '/de/events/7/b': 'de {"id":7,"tab":"b"}',
      '/de/limited': 'de {} 1',
      [`/de/limited/${long}`]: `de {"a":"${long}"} 1`,
      '/de/events/x': '404 de',
      '/nope': '404 en',
      '/fr/events/7': '404 en',
      '/de/de': '404 de',
      '/de/': '308 /de',
      '/en': '308 /',
      '/en/events/7?a=%20': '308 /events/7?a=%20',
      '/pt-br/events/7/': '308 /pt-BR/events/7',
      '/en//x.example': '404 en',
      'DELETE /de/events/7': '405',
      '/api': 'ar',
    })
  })

  test("a page under a locale beats the app's parameters, as it does without one", async () => {
    const before = (app) => app.get('/:user/:repo', () => 'repo').get('/:user', () => 'user')
    const app = await siteWith({ 'index.ejs': WHERE, 'about.ejs': WHERE }, { before })
    await expectAnswers(app, { '/de': 'de {}', '/de/about': 'de {}', '/de/x': 'repo', '/ada': 'user' })
  })

  test('a guard covers its folder, and its 404 page, under every prefix and spelling', async () => {
    const app = await siteWith({
      'login.ejs': '',
      'admin/_middleware.js': code("(request) => redirect(request.server.pages.url('login', {}, { request }))"),
      'admin/index.ejs': 'secret',
      'admin/404.ejs': 'secret',
    })
    await expectAnswers(app, {
      '/admin': '303 /login',
      '/de/admin': '303 /de/login',
      '/%64e/%61dmin': '303 /de/login',
      'POST /ar/admin': '303 /ar/login',
      '/de/admin/nope': '303 /de/login',
      '/en/admin': '308 /admin',
    })
  })

  test('the URL beats a locale that a hook sets', async () => {
    const before = (app) => app.addHook('onRequest', async (request) => void Object.assign(request, { locale: 'ar' }))
    await expectAnswers(await siteWith({ 'index.ejs': WHERE }, { before }), { '/': 'en {}', '/de': 'de {}' })
  })

  test('a parameter that is spelt like a locale has a URL in the first locale too', async () => {
    const app = await siteWith({ '[user].ejs': `${WHERE} <%= alternates()[0].href %>` })
    expect(app.pages.url('[user]', { user: 'de' })).toBe('/en/de')
    await expectAnswers(app, {
      '/en/de': 'en {"user":"de"} /en/de',
      '/ar/de': 'ar {"user":"de"} /en/de',
      '/en/x': '308 /x',
    })
  })

  test('a post from another site is refused under a prefix too', async () => {
    const app = await siteWith({ 'a.ejs.js': code('definePage({ actions: { default: () => ({}) } })') })
    const post = (site) => app.inject({ method: 'POST', url: '/de/a', headers: { 'sec-fetch-site': site } })
    expect([(await post('cross-site')).statusCode, (await post('same-origin')).statusCode]).toEqual([403, 200])
  })

  test("the locale follows the site's own prefix, and the app's first hook knows it", async () => {
    const before = (app) =>
      app.addHook('onRequest', async (request, reply) => void reply.header('x-seen', request.locale))
    const app = await siteWith({ 'index.ejs': "<%= url('index') %>" }, { pages: { prefix: '/shop' }, before })
    await expectAnswers(app, { '/shop': '/shop', '/shop/de': '/shop/de', '/de/shop': '404' })
    const { headers } = await app.inject('/shop/de')
    expect([headers['x-seen'], headers['content-language'], headers.vary]).toEqual(['de', 'de', undefined])
  })

  test('the number of routes does not grow with pages times locales', async () => {
    const count = async (pageCount) => {
      const urls = []
      const files = Object.fromEntries(Array.from({ length: pageCount }, (_, index) => [`p${index}.ejs`, '']))
      await siteWith(files, {
        before: (app) => app.addHook('onRoute', ({ url }) => void urls.push(url)),
      })
      return urls.filter((url) => url.includes(':locale')).length
    }
    expect(await count(30)).toBe(await count(1))
  })

  test('it stops the boot without i18n, or with a folder that is named like a locale', async () => {
    await expect(siteWith({ 'de/a.ejs': '' })).rejects.toThrow('and the locale "de" both claim /de')
    const alone = Fastify().register(pages, { localePrefix: true })
    await expect(alone.ready()).rejects.toThrow("app.register(import('@pagewright/i18n')")
  })
})

describe('templates', () => {
  const files = {
    'index.ejs': '',
    'a.ejs': `<html <%= langAttrs() %>><%= t('hi', { name: '<i>' }) %> <%= number(1234.5) %> <%= url('a') %> <%= url('index', {}, { locale: 'pt' }) %> <%= isCurrent(url('a')) %>`,
    'links.ejs': '<%= hreflangLinks() %>|<%- JSON.stringify(alternates().slice(0, 2)) %>',
    'links.ejs.js': code(
      "definePage({ query: z.object({ p: z.string().optional() }), actions: { default: ({ url }) => redirect(url('index')) } })",
    ),
  }

  test('follow the locale', async () => {
    await expectAnswers(await siteWith(files), {
      '/a': '<html lang="en" dir="ltr">Hi &lt;i&gt; 1,234.5 /a /pt-BR true',
      '/de/a': '<html lang="de" dir="ltr">Hallo &lt;i&gt; 1.234,5 /de/a /pt-BR true',
      'POST /de/links': '303 /de',
    })
  })

  test('without a prefix they follow Accept-Language, and the formatters keep a locale of their own', async () => {
    const app = await siteWith(files, { pages: { localePrefix: false }, views: { locale: 'de' } })
    await expectAnswers(app, {
      '/a': '<html lang="ar" dir="rtl">Hi &lt;i&gt; 1.234,5 /a / true',
      '/links': '|[]',
      '/de/a': '404',
    })
    expect((await app.inject('/a')).headers.vary).toBe('Accept-Language')
  })

  test('link to the same page in each locale', async () => {
    const app = await siteWith(files)
    const [links, list] = (await app.inject({ url: '/de/links?p=2', headers: { host: 'a.example' } })).body.split('|')
    expect(links.split('\n')).toEqual(
      [
        ['en', ''],
        ['de', '/de'],
        ['pt-BR', '/pt-BR'],
        ['ar', '/ar'],
        ['x-default', ''],
      ].map(
        ([locale, prefix]) => `<link rel="alternate" hreflang="${locale}" href="http://a.example${prefix}/links?p=2">`,
      ),
    )
    expect(JSON.parse(list)).toEqual([
      { locale: 'en', name: 'English', href: '/links?p=2', isCurrent: false },
      { locale: 'de', name: 'Deutsch', href: '/de/links?p=2', isCurrent: true },
    ])
  })

  test.each([
    [undefined, ''],
    ['z.object({ page: z.coerce.number(), tag: z.array(z.string()) })', '?tag[]=a%20b&page=2'],
    ['z.looseObject({ page: z.string() })', '?page=2'],
    ['v.form({ page: v.integer() })', '?page=2'],
    ['z.union([z.object({ page: z.string() }), z.object({ q: z.string() })])', '?page=2'],
  ])('hreflangLinks() keeps only what the query %s declares', async (schema, query) => {
    const app = await siteWith({
      'a.ejs': '<%= hreflangLinks() %>|<%- alternates()[1].href %>',
      'a.ejs.js': code(`definePage({ query: ${schema}, load() {} })`),
    })
    const url = '/de/a?utm_source=mail&tag[]=a%20b&page=2'
    const [links, alternate] = (await app.inject(url)).body.split('|')
    expect(links.replaceAll('&amp;', '&')).toContain(`/de/a${query}">`)
    expect(alternate).toBe(url)
  })

  test("hreflangLinks() keeps what a layout's query declares", async () => {
    const app = await siteWith({
      'a.ejs': '',
      '_layout.ejs': '<%= hreflangLinks() %>',
      '_layout.ejs.js': code('definePage({ query: z.object({ shop: z.string() }), load() {} })'),
    })
    expect((await app.inject('/a?gclid=1&shop=2')).body).toContain('/de/a?shop=2">')
  })

  test('the home page is not current on the pages below it, whatever its prefix', async () => {
    const menu = {
      'index.ejs': '',
      'a/b.ejs': "<%= [url('index'), url('a')].map((href) => isCurrent(href, { exact: false })) %>",
      'a.ejs': '',
    }
    await expectAnswers(await siteWith(menu, { pages: { prefix: '/shop' } }), {
      '/shop/a/b': 'false,true',
      '/shop/de/a/b': 'false,true',
    })
  })

  test('in a page that is not markup, a message with a tag is text', async () => {
    const template = `<%= t('terms', { name: "=O'N", link: (text) => safe(text.toUpperCase()) }) %>`
    await expectAnswers(await siteWith({ 'a.csv.ejs': template, 'a.txt.ejs': template, 'a.xml.ejs': template }), {
      '/a.csv': `"'=O'N, see THIS"`,
      '/a.txt': "=O'N, see THIS",
      '/a.xml': '=O&#39;N, see THIS',
    })
  })

  test('an email has the locale of its render, or else the first', async () => {
    const app = await siteWith(files)
    const render = (options) =>
      app.view.renderString("<%= t('hi', { name: 1 }) %> <%= number(0.5) %> <%= url('a') %>", {}, options)
    expect([await render({ locale: 'de' }), await render()]).toEqual(['Hallo 1 0,5 /de/a', 'Hi 1 0.5 /a'])
  })

  test('under Express, links keep the path of the mount', async () => {
    const site = await mount((fastify) => setUp(fastify, files))
    const server = express().use('/site', site).listen(0, '127.0.0.1')
    onTestFinished(() => Promise.all([server.close(), site.close()]))
    await new Promise((resolve) => server.once('listening', resolve))
    const send = (path, method) =>
      fetch(`http://127.0.0.1:${server.address().port}/site${path}`, { method, redirect: 'manual' })

    expect(await (await send('/de/a')).text()).toContain('/site/de/a /site/pt-BR true')
    expect(await (await send('/de/links')).text()).toContain('"href":"/site/links"')
    expect((await send('/links', 'POST')).headers.get('location')).toBe('/site')
    expect((await send('/en/a')).headers.get('location')).toBe('/site/a')
  })
})

describe('the messages of forms', () => {
  const page = (source) => code(`definePage({ actions: { default: ${source} } })`)
  const template = "<%= form.errors.join('|') %>"
  const files = {
    'ours.ejs': template,
    'ours.ejs.js': page(
      "action(v.form({ a: v.text(), b: v.text(v.stringLength({ min: 3, message: 'short' })), c: v.integer() }), () => {})",
    ),
    'zod.ejs': template,
    'zod.ejs.js': page("action(z.object({ b: z.string().min(3, 'few') }), () => {})"),
    'fail.ejs': template,
    'fail.ejs.js': page("({ fail, request }) => fail({ a: 'taken', b: request.t('hi', { name: 'x' }), c: 'No key.' })"),
  }

  async function post(app, url) {
    const headers = { 'content-type': 'application/x-www-form-urlencoded', 'accept-language': 'fr' }
    return (await app.inject({ method: 'POST', url, headers, payload: 'a=&b=x&c=x' })).body.split('|')
  }

  const builtIn = (locale) =>
    v
      .form({ a: v.text(), c: v.integer() })
      .validate({ a: '', c: 'x' }, undefined, { locale })
      .issues.map(({ message }) => message)

  test.each([undefined, {}])('follow the locale, with the validation plugin as %j', async (options) => {
    const app = await siteWith(files, { validation: options })
    expect(await post(app, '/ours')).toEqual([builtIn('en')[0], 'At least 3', 'Whole!'])
    expect(await post(app, '/de/ours')).toEqual([builtIn('de')[0], 'Mindestens 3', builtIn('de')[1]])
    expect((await post(app, '/pt-BR/ours'))[0]).toBe('Preencha.')
    expect(await post(app, '/de/zod')).toEqual(['3 oder mehr'])
    expect(await post(app, '/de/fail')).toEqual(['Vergeben', 'Hallo x', 'No key.'])
  })

  test("validation's own options come first", async () => {
    const chosen = await siteWith(files, { validation: { localeOf: () => 'es' } })
    expect((await post(chosen, '/de/ours'))[0]).toBe(builtIn('es')[0])
    const limited = await siteWith(files, { validation: { locales: ['fr'], locale: 'fr' } })
    expect((await post(limited, '/de/ours'))[0]).toBe(builtIn('fr')[0])
  })
})
