import fastifyStatic from '@fastify/static'
import pages from '@pagewright/pages'
import { handlebarsAdapter } from '@pagewright/views'
import ejs from 'ejs'
import Handlebars from 'handlebars'
import { expect, test } from 'vitest'
import { answers, code, siteWith } from './support.js'

const site = {
  'index.ejs': 'home',
  'about.ejs': 'about',
  'post.ejs': 'post <%= slug %>',
  'post.ejs.js': code('(request, slug) => ({ slug })'),
}
const inFolder = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [`${folder}/${path}`, text]))

async function expectAnswers(app, expected) {
  expect(await answers(app, Object.keys(expected))).toEqual(expected)
}

const underShop = {
  '/shop': 'home',
  '/shop/': '308 /shop',
  '/shop/about': 'about',
  '/shop/about/?a': '308 /shop/about?a',
  '/shop/post/x': 'post x',
  'PUT /shop': 405,
  'PUT /shop/about': 405,
  '/about': 404,
  '/shopping': 404,
  'PUT /shopping': 404,
}

test.each(['/shop', '/shop/', 'shop'])('under the prefix %s', async (prefix) => {
  const app = await siteWith(site, { options: { prefix } })
  await expectAnswers(app, underShop)
  expect(app.pages.url('post', { slug: 'x' })).toBe('/shop/post/x')
})

test.each(['/shop', '/shop/'])('inside a plugin with the prefix %s and a hook of its own', async (prefix) => {
  const app = await siteWith(inFolder('../shop', { ...site, '404.ejs': 'lost' }), {
    after: (root, at) =>
      root.register(
        async (scope) => {
          scope.addHook('onRequest', async (_, reply) => void reply.header('x-scope', 'shop'))
          await scope.register(pages, { dir: at('../shop') })
        },
        { prefix },
      ),
  })
  const withSlash = { '/shop': 404, 'PUT /shop': 404, '/shop/': 'home', 'PUT /shop/': 405 }
  await expectAnswers(app, { ...underShop, ...(prefix.endsWith('/') && withSlash) })
  expect(await app.inject('/shop/nope')).toMatchObject({ body: 'lost', headers: { 'x-scope': 'shop' } })
  expect((await app.inject('/nope')).headers['x-scope']).toBeUndefined()
})

test('under a prefix with a parameter', async () => {
  const files = { ...site, 'hi.ejs.js': code('(request, lang, name) => [lang, name]') }
  const app = await siteWith(files, { options: { prefix: '/:lang(en|de)' } })
  await expectAnswers(app, { '/de': 'home', '/en/hi/x': '["en","x"]', '/de/about/': '308 /de/about', '/fr/about': 404 })
  expect(app.pages.url('about', { lang: 'de' })).toBe('/de/about')
})

test('registered twice, each with its own templates of the same names', async () => {
  const second = inFolder('../docs', {
    'about.ejs': 'docs about',
    '_layout.ejs': '[<%- body %>]',
    '404.ejs': 'docs 404',
  })
  const app = await siteWith(
    { ...site, ...second, '404.ejs': 'site 404', '../extra/more.ejs': 'more' },
    {
      async after(each, at) {
        await each.register(pages, { dir: at('../docs'), prefix: '/docs' })
        await each.register(pages, { dir: at('../extra'), namespace: 'extra' })
      },
    },
  )
  await expectAnswers(app, {
    '/about': 'about',
    '/docs/about': '[docs about]',
    '/more': 'more',
    '/more/': '308 /more',
    'PUT /docs/about': 405,
  })
  expect([(await app.inject('/x')).body, (await app.inject('/docs/x')).body]).toEqual(['site 404', '[docs 404]'])
  expect(app.pages.list().map(({ url }) => url)).toEqual(['/', '/about', '/docs/about', '/more', '/post/:slug'])
  expect(app.pages.url('extra::more')).toBe('/more')
})

test.each(['about.ejs', 'post/[id].ejs', '404.ejs'])(
  'two registrations that both have %s do not start',
  async (file) => {
    const after = (app, at) => app.register(pages, { dir: at('../other') })
    await expect(siteWith({ ...site, '404.ejs': '', [`../other/${file}`]: '' }, { after })).rejects.toThrow(
      'both claim',
    )
  },
)

test.each(['before', 'after'])('beside @fastify/static, registered %s', async (when) => {
  const files = {
    ...site,
    ...inFolder('../public', { 'app.css': 'css', 'post/img/a.png': 'png', 'n/logo.svg': 'svg', 'de/x.txt': 'txt' }),
    'n.ejs.js': code("definePage({ params: { id: 'int' }, load: ({ params }) => params })"),
    '[lang]/help.ejs': 'help',
    '404.ejs': 'lost',
  }
  const app = await siteWith(files, { [when]: (each, at) => each.register(fastifyStatic, { root: at('../public') }) })
  await expectAnswers(app, {
    '/': 'home',
    '/app.css': 'css',
    '/post/x': 'post x',
    '/post/img/a.png': 'png',
    '/n/1': '{"id":1}',
    '/n/logo.svg': 'svg',
    '/de/help': 'help',
    '/de/x.txt': 'txt',
    '/about/': '308 /about',
    '/about.ejs': 404,
  })
  expect((await app.inject('/nope.css')).body).toBe('lost')
})

test.each(['before', 'after'])("beside the app's own routes, added %s", async (when) => {
  const own = (app) => {
    app.post('/about', () => 'own post')
    app.get('/post/latest', () => 'own latest')
    app.get('/post/:a/:b', () => 'own pair')
    app.get('/about/', () => 'own slash')
    app.get('/*', () => 'own rest')
  }
  await expectAnswers(await siteWith(site, { [when]: own }), {
    '/about': 'about',
    'POST /about': 'own post',
    'PUT /about': 405,
    '/about/': 'own slash',
    '/post/x': 'post x',
    '/post/latest': 'own latest',
    '/post/a/b': 'own pair',
    '/post/a/b/c': 'own rest',
  })
})

test('each page is a real route, with hooks and in printRoutes()', async () => {
  const seen = []
  const app = await siteWith(site, {
    before: (each) =>
      void each.addHook(
        'preHandler',
        async (request) => void seen.push([request.routeOptions.url, { ...request.params }]),
      ),
  })
  await answers(app, ['/about', '/post/x'])
  expect(seen).toEqual([
    ['/about', {}],
    ['/post/:slug', { slug: 'x' }],
  ])
  expect(app.printRoutes({ commonPrefix: false })).toMatch(/about \(GET, HEAD\).*:slug/s)
})

test('with another renderer', async () => {
  const files = { ...site, '_layout.ejs': '[<%- body %> <%= locals.slug %>]', '404.ejs': '<%= status %>' }
  const app = await siteWith(files, {
    viewOptions: false,
    options: { render: (file, data) => ejs.renderFile(file, data) },
  })
  expect(await app.inject('/post/x')).toMatchObject({
    body: '[post x x]',
    headers: { 'content-type': 'text/html; charset=utf-8' },
  })
  expect((await app.inject('/nope')).body).toBe('[404 ]')
})

test('with endpoints alone, and no renderer', async () => {
  await expectAnswers(await siteWith({ 'a.ejs.js': code('{ a: 1 }') }, { viewOptions: false }), { '/a': '{"a":1}' })
})

test('with the extensions, engines and decorator name of views', async () => {
  const files = {
    'a.html': 'a',
    'b.hbs': '{{x}}',
    'b.hbs.js': code("{ x: 'b' }"),
    'c.ejs': 'c',
    '_layout.html': '[<%- body %>]',
  }
  const viewOptions = { extension: 'html', engines: { hbs: handlebarsAdapter(Handlebars) }, propertyName: 'render' }
  const app = await siteWith(files, { viewOptions, options: { viewProperty: 'render' } })
  await expectAnswers(app, { '/a': '[a]', '/b': '[b]', '/c': 404 })
})

test('two sites that take one URL on different hosts each get their own parameters', async () => {
  const pageFor = (host, type) =>
    code(
      `definePage({ params: { id: '${type}' }, route: { constraints: { host: '${host}' } }, load: ({ params }) => params })`,
    )
  const app = await siteWith(
    { 'item.ejs.js': pageFor('a.example', 'int'), '../other/item.ejs.js': pageFor('b.example', 'string') },
    { after: (each, at) => each.register(pages, { dir: at('../other'), namespace: 'other' }) },
  )
  const answerOf = async (host) => (await app.inject({ url: '/item/7', headers: { host } })).json()
  expect([await answerOf('a.example'), await answerOf('b.example')]).toEqual([{ id: 7 }, { id: '7' }])
})
