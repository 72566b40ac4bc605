import { symlinkSync } from 'node:fs'
import Fastify from 'fastify'
import { describe, expect, test } from 'vitest'
import { answers, code, rawAnswers, siteWith } from './support.js'

async function expectAnswers(files, expected, setup) {
  const app = await siteWith(files, setup)
  expect(await answers(app, Object.keys(expected))).toEqual(expected)
  return app
}

/** A page that prints its label and the parameters of the function `signature`. */
const echo = (name, signature, label = name) => ({
  [`${name}.ejs`]: `${label}(<%- args %>)`,
  [`${name}.ejs.js`]: `export default (request, ${signature}) => ({ args: [${signature.replace(/ = [^,]+/g, '')}].join('|') })`,
})
const typed = (name, params) => ({
  [`${name}.ejs.js`]: code(`definePage({ params: ${params}, load: ({ params }) => params })`),
})

describe('files become URLs', () => {
  test('index, nested pages, and blog before blog/index', () =>
    expectAnswers(
      {
        'index.ejs': 'home',
        'blog.ejs': 'file',
        'blog/index.ejs': 'folder',
        'docs/index.ejs': 'docs',
        'a/b/c.ejs': 'c',
      },
      {
        '/': 'home',
        '/blog': 'file',
        '/docs': 'docs',
        '/a/b/c?x=1': 'c',
        '/a/b': 404,
        '/index': 404,
        '/blog.ejs': 404,
        '/Blog': 404,
      },
    ))

  test('maps beat folders, which beat dir', () =>
    expectAnswers(
      {
        'admin/a.ejs': 'dir a',
        'admin/b.ejs': 'dir b',
        'admin/c.ejs': 'dir c',
        '../admin/index.ejs': 'mounted',
        '../admin/b/index.ejs': 'mounted b',
        '../admin/c.ejs': 'mounted c',
        ...echo('../legacy/old', 'year = 0', 'old'),
      },
      {
        '/admin': 'mounted',
        '/admin/a': 'dir a',
        '/admin/b': 'mounted b',
        '/admin/c': 'old(0)',
        '/x/y/1999': 'old(1999)',
        '/same': 'dir a',
      },
      {
        options: (at) => ({
          folders: { admin: at('../admin') },
          maps: { '/admin/c': at('../legacy/old.ejs'), 'x/y': at('../legacy/old'), '/same': 'admin/a.ejs' },
        }),
      },
    ))

  test('private files, backups, declarations, maps and tests are never routes and never imported', async () => {
    const names = [
      '_part.ejs',
      '_part.ejs.js',
      '_lib/a.ejs',
      '.hidden.ejs',
      '.git/a.ejs',
      'a.ejs~',
      '#a.ejs#',
      'a.ejs.bak',
    ]
    names.push(
      'a.ejs.d.ts',
      'a.ejs.js.map',
      'a.ejs.test.ts',
      'a.test.ejs.ts',
      'a.ejs.ts~',
      'a.ejs.ts.orig',
      'helper.ts',
      'node_modules/a.ejs',
    )
    const files = Object.fromEntries(names.map((name) => [name, 'throw new Error("imported")']))
    const app = await expectAnswers(
      { ...files, 'a.ejs': 'a', '404.ejs': '', '500.ejs': '' },
      { '/a': 'a', '/_part': 404, '/500': 404 },
    )
    expect(app.pages.list().map(({ url }) => url)).toEqual(['/a'])
  })

  test('a file name may have a space, an accent, a colon or another sign, in any spelling of the URL', async () => {
    const names = ['a b', 'café', 'a:b', 'c++', 'q&a', '100%', 'a*', 'why?', 'c#', '(x)', 'v1.2', '日本/語']
    const app = await siteWith({
      ...Object.fromEntries(names.map((name) => [`${name}.ejs`, name])),
      'nai\u0308ve.ejs': 'naïve',
    })
    const expected = Object.fromEntries(names.map((name) => [app.pages.url(name), name]))
    Object.assign(expected, {
      '/a:b': 'a:b',
      '/c++': 'c++',
      '/cafe%CC%81': 'café',
      '/na%C3%AFve': 'naïve',
      '/%61%20b': 'a b',
    })
    Object.assign(expected, { '/aXb': 404, '/anything': 404, '/a%2Ab': 404 })
    expect(await answers(app, Object.keys(expected))).toEqual(expected)
  })

  test('a link inside the folder is followed, and one that leads out or in a circle is not', () =>
    expectAnswers(
      { 'real/a.ejs': 'a', '../secret/b.ejs': 'secret' },
      { '/alias/a': 'a', '/out/b': 404, '/b': 404, '/real/loop/a': 404 },
      {
        before(_, at) {
          symlinkSync(at('real'), at('alias'))
          symlinkSync(at('real'), at('real/loop'))
          symlinkSync(at('../secret'), at('out'))
          symlinkSync(at('../secret/b.ejs'), at('b.ejs'))
          symlinkSync(at('nowhere'), at('dangling.ejs'))
        },
      },
    ))
})

describe('leftover segments', () => {
  test('are the parameters, decoded; a page takes only as many as it declares', () =>
    expectAnswers(
      {
        'about.ejs': 'about',
        ...echo('shop', 'category, id'),
        ...echo('user', "name, tab = 'home'"),
        ...echo('docs', '...path'),
      },
      {
        '/about/x': 404,
        '/shop/a%20b/c%2Fd': 'shop(a b|c/d)',
        '/shop/100%25/%2525': 'shop(100%|%25)',
        '/shop': 404,
        '/shop/a': 404,
        '/shop/a/b/c': 404,
        '/user/zo%C3%AB': 'user(zoë|home)',
        '/user/a/b': 'user(a|b)',
        '/docs': 'docs()',
        '/docs/a/b%2Fc/d': 'docs(a|b/c|d)',
      },
    ))

  test('the longest path wins, else the next shorter, down to index', () =>
    expectAnswers(
      {
        ...echo('index', '...all'),
        ...echo('blog', 'a, b'),
        ...echo('blog/index', 'one'),
        ...echo('blog/post', 'slug'),
        'blog/about.ejs': 'about',
      },
      {
        '/blog/post/x': 'blog/post(x)',
        '/blog/about': 'about',
        '/blog/about/x': 'blog(about|x)',
        '/blog/post': 'blog/index(post)',
        '/blog/post/x/y': 'index(blog|post|x|y)',
        '/blog': 'index(blog)',
        '/': 'index()',
      },
    ))

  test('[id] captures a segment in the middle; a word beats it unless its path is longer', () =>
    expectAnswers(
      {
        ...echo('projects/[id]/edit', "id, tab = '-'", 'edit'),
        'projects/[id]/index.ejs': 'show <%= request.params.id %>',
        'projects/[id]/files/all.ejs': 'files',
        ...echo('projects/new', '...rest', 'new'),
        ...echo('projects', 'a, b'),
      },
      {
        '/projects/7/edit': 'edit(7|-)',
        '/projects/7/edit/x': 'edit(7|x)',
        '/projects/7': 'show 7',
        '/projects/new': 'new()',
        '/projects/new/x': 'new(x)',
        '/projects/new/files/all': 'files',
        '/projects/7/other': 'projects(7|other)',
      },
    ))

  test('a segment may be longer than the maxParamLength of Fastify', () => {
    const long = 'x'.repeat(150)
    const many = Array.from({ length: 40 }, (_, n) => [`p/[id]/tab${n}.ejs`, `tab${n}`])
    return expectAnswers(
      { ...echo('post', 'slug'), ...echo('[lang]/docs', 'lang, ...path', 'docs'), ...Object.fromEntries(many) },
      {
        [`/post/${long}`]: `post(${long})`,
        [`/p/${long}/tab39`]: 'tab39',
        [`/${long}/docs/a`]: `docs(${long}|a)`,
        [`PUT /p/${long}/tab1`]: 405,
      },
    )
  })

  test('an integer fits within maxParamLength in any encoding, unless it is padded with zeros', () =>
    expectAnswers(typed('t', "{ id: 'int' }"), {
      [`/t/${'%31'.repeat(16)}`]: '{"id":1111111111111111}',
      [`/t/${'0'.repeat(150)}1`]: 404,
    }))

  test('typed parameters are converted, and no fit is 404', () =>
    expectAnswers(
      {
        ...typed('t', "{ id: 'int', price: 'number?', rest: 'string[]' }"),
        ...typed('u/[id]/v', "{ id: 'int', tab: 'string?' }"),
        ...echo('index', '...all'),
      },
      {
        '/t/-7': '{"id":-7,"rest":[]}',
        '/t/7/1.5/a/b': '{"id":7,"price":1.5,"rest":["a","b"]}',
        '/u/3/v/x': '{"id":3,"tab":"x"}',
        ...Object.fromEntries(
          ['/t/1.5', '/t/7x', '/t/0x10', '/t/%20', '/t/9007199254740993', '/t/1/NaN', '/t/1/1e999', '/u/x/v'].map(
            (url) => [url, 404],
          ),
        ),
      },
    ))

  test('a parameter may be a Zod or Valibot schema, async or optional', () =>
    expectAnswers(
      {
        'z.ejs.js': `import { z } from 'zod'\n${code(`definePage({
          params: { code: z.string().refine(async (text) => text !== 'bad'), page: z.coerce.number().default(1) },
          load: ({ params }) => params })`)}`,
        'v.ejs.js': `import * as v from 'valibot'\n${code("definePage({ params: { size: v.picklist(['s', 'm']) }, load: ({ params }) => params })")}`,
      },
      {
        '/z/a': '{"code":"a","page":1}',
        '/z/a/3': '{"code":"a","page":3}',
        '/z/bad': 404,
        '/z': 404,
        '/v/s': '{"size":"s"}',
        '/v/xl': 404,
      },
    ))
})

describe('spellings of a URL', () => {
  test('a trailing slash redirects, with the query, only where there is a page', () =>
    expectAnswers(
      { 'index.ejs': 'home', 'about.ejs': 'about', ...echo('post', 'slug'), ...echo('docs', '...path') },
      {
        '/about/?a=1&b=%2F': '308 /about?a=1&b=%2F',
        'POST /post/a%20b/': '308 /post/a%20b',
        '/docs/': '308 /docs',
        '/docs/a/': '308 /docs/a',
        '/post/': 404,
        '/nope/': 404,
        '/': 'home',
      },
    ))

  test('no redirect leaves the site, and no parameter climbs', async () => {
    const app = await siteWith(echo('index', '...all'))
    const expected = {
      '//other.example/': 404,
      '///other.example/': 404,
      '/\\other.example/': '308 /%5Cother.example',
      '/%2Fother.example/': '308 /%2Fother.example',
      'http://other.example/a/': '308 /a',
      'http://other.example//b.example/': 404,
      '/a//b': 404,
      '/../secret': 404,
      '/a/%2e%2e/b': 404,
      '/a/..%2F..%2Fb': 404,
      '/a/..%5Cb': 404,
      '/a/./b': 404,
      '/a%00': 404,
      '/%zz': 400,
      '/%C3': 400,
      '/a..b/...': 'index(a..b|...)',
    }
    expect(await rawAnswers(app, Object.keys(expected))).toEqual(expected)
  })

  test('the router options of the app are honoured', async () => {
    const routerOptions = {
      caseSensitive: false,
      ignoreTrailingSlash: true,
      ignoreDuplicateSlashes: true,
      useSemicolonDelimiter: true,
    }
    // Fastify 5.0 takes them only at the top level.
    const fastify = Fastify().version === '5.0.0' ? routerOptions : { routerOptions }
    const app = await siteWith({ 'About.ejs': 'about', ...echo('post', 'slug') }, { fastify })
    const expected = { '/ABOUT/': 'about', '//Post//Slug/': 'post(Slug)', '/post/a;jsessionid=1': 'post(a)' }
    expect(await rawAnswers(app, Object.keys(expected))).toEqual(expected)
  })
})

describe('layouts', () => {
  const wrap = (label) => `${label}(<%- body %>)`
  const files = {
    '../templates/default.ejs': wrap('default'),
    'a.ejs': 'a',
    'blog/_layout.ejs': wrap('blog'),
    'blog/[year]/_layout.ejs': wrap('<%= request.params.year %>'),
    'blog/[year]/index.ejs': 'year',
    'blog/bare.ejs': '<% layout(false) %>bare',
    'blog/own.ejs': '<% layout("default") %>own',
    '../admin/_layout.ejs': wrap('admin'),
    '../admin/index.ejs': 'x',
  }
  const setup = {
    viewOptions: (at) => ({ dir: at('../templates'), layout: 'default' }),
    options: (at) => ({ folders: { admin: at('../admin') }, maps: { '/year/[year]': 'blog/[year]/index.ejs' } }),
  }

  test('_layout wraps its folder, nested, inside the default layout', () =>
    expectAnswers(
      files,
      {
        '/a': 'default(a)',
        '/blog/2026': 'default(blog(2026(year)))',
        '/year/2026': 'default(blog(2026(year)))',
        '/blog/bare': 'bare',
        '/blog/own': 'default(own)',
        '/admin': 'default(admin(x))',
      },
      setup,
    ))

  test('the _layout at the top takes the place of the default', () =>
    expectAnswers(
      { ...files, '_layout.ejs': wrap('site') },
      { '/a': 'site(a)', '/blog/2026': 'site(blog(2026(year)))', '/admin': 'site(admin(x))' },
      setup,
    ))
})

describe('app.pages', () => {
  const files = {
    'index.ejs': '',
    'blog/index.ejs': '',
    ...echo('blog/post', 'slug'),
    ...typed('p/[id]/files', "{ id: 'int', tab: 'string?', path: 'string[]' }"),
  }

  test('list() describes the pages', async () => {
    const app = await siteWith(files, { options: { prefix: '/site' } })
    expect(app.pages.list().map(({ name, url }) => `${name} ${url}`)).toEqual([
      'index /site',
      'blog/index /site/blog',
      'blog/post /site/blog/post/:slug',
      'p/[id]/files /site/p/:id/files/:tab?/*path',
    ])
    expect(app.pages.list()[1]).toEqual({
      name: 'blog/index',
      namespace: 'pages',
      url: '/site/blog',
      methods: ['GET', 'HEAD'],
      actions: [],
      middleware: [],
      file: app.at('blog/index.ejs'),
      template: app.at('blog/index.ejs'),
      codeBehind: null,
    })
  })

  test('url() builds links that lead back to their values', async () => {
    const app = await siteWith(files)
    const { url } = app.pages
    expect([url('index'), url('blog'), url('pages::blog/index', { q: 'a b', tag: [1, 2], none: null })]).toEqual([
      '/',
      '/blog',
      '/blog?q=a+b&tag=1&tag=2',
    ])
    expect((await app.inject(url('blog/post', { slug: 'a/b?c#d é%' }))).body).toBe('blog/post(a/b?c#d é%)')
    const values = { id: 7, tab: 'x', path: ['a b', 'c'] }
    expect((await app.inject(url('p/[id]/files', values))).json()).toEqual(values)
    expect(url('p/[id]/files', { id: 0 })).toBe('/p/0/files')
  })

  test.each([
    ['nope', {}, 'no page has that name'],
    ['blog/post', {}, 'it needs the parameter "slug"'],
    ['blog/post', { slug: '..' }, '"slug" cannot be ".."'],
    ['p/[id]/files', { id: 'x' }, '"id" cannot be "x"'],
    ['p/[id]/files', { id: 1, path: ['a'] }, 'it needs the parameter "tab"'],
  ])('url(%j, %j) is an error', async (name, params, message) => {
    const app = await siteWith(files)
    expect(() => app.pages.url(name, params)).toThrow(message)
  })

  test('page templates are views too', async () => {
    const app = await siteWith(
      { 'about.ejs': 'about <%- include("_part") %>', '_part.ejs': 'part', '../admin/users.ejs': 'users' },
      { options: (at) => ({ namespace: 'site', folders: { admin: at('../admin') } }) },
    )
    expect([await app.view('site::about'), await app.view('site::admin/users')]).toEqual(['about part', 'users'])
  })
})
