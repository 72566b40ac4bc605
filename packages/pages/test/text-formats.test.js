import { expect, test } from 'vitest'
import { code, siteWith } from './support.js'

const TEXT = `=a "<b>" & 'c'\u0000,\n</d>`

async function get(name, template, { data = '{}', more } = {}) {
  const app = await siteWith(
    { '_layout.ejs': 'layout[<%- body %>]', [`${name}.ejs`]: template, [`${name}.ejs.js`]: code(data), ...more },
    { viewOptions: { defaultContext: { text: TEXT } } },
  )
  return app.inject(`/${name}`)
}

const XML = '=a &#34;&lt;b&gt;&#34; &amp; &#39;c&#39;\ufffd,\n&lt;/d&gt;'

test.each([
  ['sitemap.xml', 'application/xml', XML],
  ['feed.rss', 'application/rss+xml', XML],
  ['feed.atom', 'application/atom+xml', XML],
  ['logo.SVG', 'image/svg+xml', XML],
  ['robots.txt', 'text/plain', TEXT],
  ['event.ics', 'text/calendar', `=a "<b>" & 'c'\ufffd\\,\\n</d>`],
  ['export.csv', 'text/csv', `"'=a ""<b>"" & 'c'\u0000,\n</d>"`],
  ['app.webmanifest', 'application/manifest+json', JSON.stringify(TEXT).slice(1, -1)],
])('%s is sent as %s, without a layout', async (name, type, body) => {
  const response = await get(name, "<%- include('_part') %>", { more: { '_part.ejs': '<%= await text %>' } })
  expect(response.body).toBe(body)
  expect(response.headers).toMatchObject({
    'content-type': `${type}; charset=utf-8`,
    'x-content-type-options': 'nosniff',
  })
})

test('XML has dates in ISO 8601, and no forbidden character even from a helper', async () => {
  const { body } = await get('a.xml', "<a <%= attrs({ b: '\\v' }) %>><%= new Date(0) %></a>")
  expect(body).toBe('<a b="\ufffd">1970-01-01T00:00:00.000Z</a>')
})

test('a long line of a calendar is folded between characters', async () => {
  expect((await get('a.ics', `A:${'é'.repeat(40)}\n`)).body).toBe(`A:${'é'.repeat(36)}\r\n éééé\r\n`)
})

test('in a script, a value stays inside its string', async () => {
  const { body } = await get('config.js', "return ['<%= text %>', <%= 1.5 %>, <%= json({ text }) %>]")
  expect(new Function(body)()).toEqual([TEXT, 1.5, { text: TEXT }])
})

test('it gets the layout that it picks, and its XML declaration comes first', async () => {
  const more = { '_xml.ejs': '<%# A comment %>\n<?xml version="1.0"?><%- body %>' }
  expect((await get('a.xml', "<% layout('./_xml') %><a/>", { more })).body).toBe('<?xml version="1.0"?><a/>')
})

test("the page's own Content-Type stays, and if that is HTML, so is the escaping", async () => {
  const typed = (type) => ({ data: `definePage({ load: ({ reply }) => void reply.type('${type}') })` })
  expect((await get('a.xml', '', typed('application/rss+xml'))).headers['content-type']).toBe('application/rss+xml')
  expect((await get('a.txt', "<%= '<' %>", typed('text/html'))).body).toBe('layout[&lt;]')
})

test.each(['v1.2', 'about.html'])('%s is HTML', async (name) => {
  expect((await get(name, "<%= '<' %>")).body).toBe('layout[&lt;]')
})

test('its error page is HTML, and escapes as HTML', async () => {
  const response = await get('a.txt', '', { data: "() => notFound('<i>')", more: { '404.ejs': '<%= message %>' } })
  expect([response.headers['content-type'], response.body]).toEqual(['text/html; charset=utf-8', 'layout[&lt;i&gt;]'])
})

test.each([
  ['plain', 'plain'],
  [null, ''],
  [-5, '-5'],
  ['-19.90', '-19.90'],
  ['-1+1', "'-1+1"],
  ['+49 30', "'+49 30"],
  ['@SUM(A1)', "'@SUM(A1)"],
  [' =1', "' =1"],
  ['\t1', `"'\t1"`],
  ['＝1', "'＝1"],
  ['a;b', '"a;b"'],
  [' a', '" a"'],
  [new Date(0), '1970-01-01T00:00:00.000Z'],
])('the cell of %j is %s', async (value, cell) => {
  const app = await siteWith(
    { 'a.csv.ejs': '<%= value %>|<%= csvCell(value) %>' },
    { viewOptions: { defaultContext: { value } } },
  )
  expect((await app.inject('/a.csv')).body).toBe(`${cell}|${cell}`)
})
