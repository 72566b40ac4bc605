import { localUrl } from '@pagewright/pages'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { answers, code, siteWith } from './support.js'

test('url() works in templates, load and actions, and keeps the parameters of the prefix', async () => {
  const app = await siteWith(
    {
      'blog/[slug].ejs': "<%= url('index', { q: 1 }) %> <%= link %> <%= url('index', { tenant: 'b' }) %>",
      'blog/[slug].ejs.js': code("definePage({ load: ({ url }) => ({ link: url('blog/[slug]', { slug: 'a b' }) }) })"),
      'index.ejs.js': code(
        "definePage({ actions: { default: ({ url }) => redirect(url('blog/[slug]', { slug: 1 })) } })",
      ),
    },
    { options: { prefix: '/:tenant' } },
  )
  expect(await answers(app, ['/a/blog/x', 'POST /a'])).toEqual({
    '/a/blog/x': '/a?q=1 /a/blog/a%20b /b',
    'POST /a': '303 /a/blog/1',
  })
})

test('url() works in a render without a request', async () => {
  const app = await siteWith({ 'about.ejs': '' })
  expect(await app.view.renderString("<%= url('about') %>")).toBe('/about')
})

test('data named url means what it does without pages', async () => {
  const files = {
    'index.ejs': "<%= typeof url %> <%= url ?? 1 %> [<%= url %>] <%- include('_a', { link: url }) %>",
    '_a.ejs': '<%= typeof link %>',
  }
  const app = await siteWith(files, { viewOptions: { strictVariables: false } })
  expect(await answers(app, ['/'])).toEqual({ '/': 'undefined 1 [] undefined' })
})

test.each(['/', '/a/b?next=//x&y=\\#z', '/ü b', '/%2F/x'])('localUrl keeps %s', (text) => {
  expect(localUrl(text, '/home')).toBe(text)
})

test.each([
  ...[
    '',
    'a',
    '//x.example',
    '/\\x.example',
    '/\t/x.example',
    ' /a',
    'https://x.example',
    'javascript:1',
    '/.//x',
    '/a/..//x',
  ],
  ...['/%2e//x', '/a\r\nSet-Cookie: a', undefined, null, { toString: () => '/' }],
])('localUrl refuses %j', (text) => {
  expect([localUrl(text, '/home'), localUrl([text])]).toEqual(['/home', '/'])
})

test('whatever localUrl returns stays on the site', () => {
  const piece = fc.constantFrom(
    '/',
    '\\',
    '.',
    '..',
    '%2f',
    '\t',
    '\n',
    ' ',
    '@',
    ':',
    'x',
    '?',
    '#',
    'http:',
    '\u3002',
  )
  const staysHere = (pieces) => new URL(localUrl(pieces.join('')), 'https://a.example/b/c').host === 'a.example'
  fc.assert(fc.property(fc.array(piece, { maxLength: 6 }), staysHere), { seed: 1, numRuns: 3000 })
})
