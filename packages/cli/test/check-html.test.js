// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the strings are templates
// What `check` finds by reading the HTML around a template's tags.
import { expect, test } from 'vitest'
import { createProject, pagewright, withTypeScript5 } from './support.js'

const base = {
  'app.ts': `import fastifyStatic from '@fastify/static'
import body from '@pagewright/body'
import i18n from '@pagewright/i18n'
import pages from '@pagewright/pages'
import views from '@pagewright/views'
import type { FastifyInstance } from 'fastify'

export default async function (app: FastifyInstance) {
  await app.register(fastifyStatic, { root: new URL('public', import.meta.url), prefix: '/assets' })
  await app.register(i18n, { locales: ['en', 'de'] }).register(body)
  await app.register(views, { dir: 'templates', assets: { base: '/assets' }, defaultContext: { site: 'S' } })
  await app.register(pages, { localePrefix: true })
  await app.register(async (api) => void api.delete('/items/:id', () => ''), { prefix: '/api' })
  // reply.locals.mentioned = 1
  app.addHook('onRequest', async (_request, reply) => void ((reply.locals as { theme?: string }).theme = 'reply.locals.quoted = 1'))
}`,
  'public/site.css': '',
  'public/img/a b.png': '',
  'posts.ts':
    'export interface Post { id: number; title: string; link: string; kind: "a" | "b"; at: Date; tags: string[] }',
  'templates/row.ejs': '<td>row</td>',
  'templates/post.ejs': "<%# @data { post: import('../posts.ts').Post, site: string, note?: string } %>",
  'templates/header.ejs': '<main><div class="page">',
  'templates/footer.ejs': '</div></main>',
  'pages/about.ejs': "<%- include('/header') %>About<%- include('/footer') %>",
  'pages/posts/[id]/edit.ejs.ts': `import { definePage } from '@pagewright/pages'
    export default definePage({ params: { id: 'int' }, actions: { save() {} } })`,
  'pages/posts/[id]/edit.ejs': '',
}

const data = `import { definePage } from '@pagewright/pages'
import { safe } from '@pagewright/views'
import type { Post } from '../posts.ts'
export default definePage({
  params: { tab: 'int?' },
  load: ({ query, url }) => ({ q: query.q, post: {} as Post, posts: [] as Post[], ok: !query.q, trusted: safe(''), back: url('about'), loose: JSON.parse('1'), body: '' }),
})`

/** The lines of each file. A pair is a mistake, and what is said of it. */
const lines = {
  'pages/escaping.ejs': [
    ['<%- q %>', 'prints text without escaping. Use <%= %>'],
    ['<%- body %>', 'without escaping'],
    ["<%- ok ? '<b>' + post.title + '</b>' : '' %>", 'without escaping'],
    ['<%- loose.html %>', 'may be text'],
    ['<input value="<%- post.title %>">', 'without escaping'],
    ['<script>let n = <%= q %></script>', 'in a script. Use json()'],
    ["<script>let s = '<%= e(post.title) %>'</script>", 'escapeJs()'],
    ['<script type="application/ld+json"><%- JSON.stringify(post) %></script>', 'Use json()'],
    ['<style>a { color: <%= post.title %> }</style>', 'escapeCss()'],
    ['<p style="color: <%= post.title %>">', 'attrs({ style'],
    [`<button onclick="go('<%= post.title %>')"></button>`, 'in an event handler. Use escapeJs()'],
    [`<a href="javascript:go('<%= q %>')"></a>`, 'in an event handler'],
    ['<input value=<%= post.title %>>', 'escapeHtmlAttr()'],
    ['<input <%= post.title %>>', 'Use attrs()'],
    ['<a href="<%= post.link %>"></a>', 'Use safeUrl()'],
    ['<iframe src=\'<%= q ?? "/about" %>\'></iframe>', 'as a whole URL'],
    ['<a <%= attrs({ title: q, href: post.link }) %>></a>', 'Use safeUrl()'],
    ['<% for (const { link: action } of posts) { %><form <%= attrs({ action }) %>></form><% } %>', 'Use safeUrl()'],
    '<a <%= attrs({ href: safeUrl(q) }) %>></a><img <%= attrs({ src: q }) %>><form action="<%= request.originalUrl %>"></form>',
    ['<a href="<%= post.link %>?from=here"></a>', 'Use safeUrl()'],
    "<%- '&nbsp;'.repeat(post.id) %>",
    ["<%= include('/row') %>", 'Use <%- include() %>'],
    ['<%= post %>', '[object Object]'],
    ['<p title="<%= `all ${posts}` %>">', '[object Object]'],
    ['<p data-post="<%= json(post) %>">', 'The quotes of json()'],
    [`<button onclick="go('<%= loose.firstName %>')"></button>`, 'may be text'],
    ['<%- loose?.title.trim() ?? "" %>', 'may be text'],
    ['<%- loose.nombre %>', 'may be text'],
    ['<input value="<%- loose.description %>">', 'may be text'],
    ['<a href="<%= loose.website %>"></a>', 'may be text'],
    ['<script>f(<%- JSON.stringify(loose.invoices) %>)</script>', 'may be text'],
    ['<script>f(<%- JSON.stringify({ all: posts.map((each) => each.title) }) %>)</script>', 'prints text in a script'],
    ['<script>f(<%- JSON.stringify({ q }) %>)</script>', 'prints text in a script'],
    `<a href="<%= loose.nextUrl %>" onclick="go('<%= loose._id %>', '<%= loose.className %>')"><%- loose.price %></a>`,
    "<%- loose.description %><%- loose.render(q) %><script>f('<%= loose.config.name %>')</script>",
    '<script>f(<%- JSON.stringify(loose.totals) %>, <%- JSON.stringify([post.id, posts.map((each) => each.id)]) %>)</script>',
    "<%- include('/row') %><%- ok && include('/row') %><%- partial('/row') %><%- trusted %><%- post.id %><%- post.kind %><%- headTitle() %>",
    "<%- ok ? 'a' : '' %><%- '<i>' + e(q) + '</i>' %><%- e(q).replace(/\\n/g, '<br>') %><%- posts.map((each) => `<u>${e(each.title)}</u>`).join('') %>",
    "<% const row = include('/row'); let label = 'a'; if (ok) label = 'b' %><%- row %><%- label %><%= post.tags %><%= post.at %>",
    "<script>f(<%= json(post) %>, <%= post.id %>, '<%= escapeJs(q) %>', <%= loose.length %>, '<%= url('about') %>', <%= ok %>)</script>",
    '<script type="text/template"><%= q %></script><textarea><%= q %></textarea><!-- <script><%= q %> -->',
    '<a href="<%= safeUrl(post.link) %>" onclick="f(<%= JSON.stringify(post) %>)" tabindex=<%= post.id %> <%= attrs({ title: q }) %>></a>',
    '<a href="<%= back %>"></a><a href="<%= paginate({ total: 1, size: 1 }).next %>"></a><a href="?q=<%= q %>"></a><img src="<%= post.link %>">',
    `<option <%= ok ? 'selected' : '' %> style="width: <%= post.id %>%"><% loose.forEach((each, index) => { %><i onclick="f(<%= index %>)"></i><% }) %>`,
    '<%- q %><%# pagewright-ignore %>',
    '<%# pagewright-ignore: from our own editor %>',
    '<%- q %>',
    ['<%- q %>', 'without escaping'],
    '<%= request.params.tab?.toFixed() %><%= theme %>',
  ],
  'pages/escaping.ejs.ts': [data],
  'templates/untyped.ejs': [
    `<% const width = size + 'px' %><p style="width: <%= width %>">`,
    `<% for (const tab of [{ name: 'a' }]) { %><i onclick="show('<%= tab.name %>')"></i><% } %>`,
    ['<%- String(author.name) %>', 'may be text'],
    ['<% const address = request.url %><%- address %>', 'without escaping'],
  ],
  'templates/print-header.ejs': ['<div class="sheet">'],
  'pages/scripted.ejs': [
    '<form id="note" method="post" action="/notes"><button formaction="/notes/remove"></button></form>',
    "<script>document.getElementById('note').onsubmit = () => fetch('/about'); button.formAction = target</script>",
    ['<form method="post" action="/notes"></form>', 'has the URL /notes'],
  ],
  'templates/tile.ejs': ['<div>', '<div>', ['<b>', '<b> is never closed'], '    </div>', '</div>'],
  'pages/tiles.ejs': [
    ['<div>', '<div> is never closed'],
    '  <% for (const each of [1]) { %>',
    '  <div>',
    "    <%- include('/tile') %>",
    '  </div>',
    '  <% } %>',
  ],
  'pages/overlap.ejs': [['<a href="#"><b>', 'on line 2 are not in the same element'], '</a></b>'],
  'pages/overlap-inner.ejs': [
    '<div>',
    ['  <div>', 'its </div> on line 4'],
    '    <form>',
    '      </div>',
    '    </form>',
    '</div>',
  ],
  'pages/unclosed.ejs': ['<section>', ['  <span>text', '<span> is never closed'], '</section>'],
  'pages/inner.ejs': ['<div>', ['  <div class="inner">', '<div> is never closed'], '    <p>text', '</div>'],
  'pages/stray.ejs': ['<div>', '  <div></div>', ['  </div>', '</div> closes nothing'], '  <b></b>', '</div>'],
  'pages/branch.ejs': ['<% if (locals.a) { %>', ['<em>', '<em> is never closed'], '<% } else { %><b></b><% } %>'],
  'pages/one-branch.ejs': [['<nav>', '<nav> is never closed'], '<% if (locals.a) { %></nav><% } %>'],
  'pages/loop.ejs': [
    '<ul><% for (const each of [1]) { %>',
    ['<li><a href="#">x', '<a> is never closed'],
    '<% } %></ul>',
  ],
  'pages/kinds.ejs': [
    ['<input></input>', 'has no end tag'],
    ['<p><div></div></p>', 'ends a paragraph'],
    ['<span />', '"/>" does not close it'],
  ],
  'pages/no-footer.ejs': [["<%- include('/header') %></main>", 'The <div> of templates/header.ejs is never closed']],
  'pages/sound.ejs': [
    '<ul><li>a<li><p>b</ul><table><tr><td>1<td>2<tr><th>3</tbody></table><select><option>a<option>b</select><dl><dt>a<dd>b</dl>',
    '<% if (locals.a) { %><a href="#"><% } else { %><span><% } %>x<% if (!locals.a) { %></span><% } else { %></a><% } %>',
    '<% if (locals.a) { %><div class="a"><% } else if (locals.b) { %><div class="b"><% } %></div>',
    '<% [1].forEach((each, i) => { %><% if (i % 3 === 0) { %><div><% } %>x<% if (i % 3 === 2) { %></div><% } %><% }) %>',
    '<% for (const i of [1]) { if (locals.isNew) { if (i > 0) { %></ol><% } %><ol><% } %><li>x<% } %></ol>',
    `<svg><path d=""/><title>a</title></svg><h<%= 1 %>></h<%= 1 %>><%- locals.a ? '<u>' : '<u class="b">' %></u><script>'</div>'</script>`,
    '<% let isOpen = false; if (locals.a) isOpen = true %><aside><%= isOpen %></aside>',
    '<% if (locals.a) { %><i id="one"></i><% } else { %><b id="one"></b><% } %><template><i id="one"></i></template>',
    '<% for (const i of [1]) { %><i id="row-<%= i %>"></i><% if (i === 1) { %><i id="first"></i><% } } %>',
  ],
  'pages/feed.xml.ejs': ['<link><%- locals.a %></link><item>'],
  'pages/ids.ejs': [
    '<i id="a"></i>',
    ['<% if (locals.a) { %><b id="a"></b><% } %>', 'The id "a" is on line 1 too'],
    ['<% for (const each of [1]) { %><i id="b"></i><% } %>', 'in each round'],
    '<% if (locals.a) { %><i id="c"></i><% } %>',
    ['<b id="c"></b>', 'The id "c" is on line 4 too'],
  ],
  'pages/links.ejs': [
    ['<a href="/abuot"></a>', 'No page, route or public file has the URL /abuot.'],
    ['<a href="/psots/<%= 1 %>/edit"></a>', '/psots/…/edit'],
    ['<a href="/posts/<%= 1 %>/edti?a=1"></a>', '/posts/…/edti'],
    ['<a href="/posts/new/edit"></a>', '/posts/new/edit'],
    ['<a href="<%= \'/post/\' + 1 %>"></a>', '/post/…'],
    ['<a href="/fr/about"></a>', '/fr/about'],
    ['<img src="/assets/logo.png">', '/assets/logo.png'],
    ['<form method="post" action="/about"></form>', '/about does not take POST.'],
    ['<button hx-post="/api/items/<%= 1 %>"></button>', 'does not take POST'],
    ['<button hx-delete="/api/item/1"></button>', '/api/item/1'],
    ["<%= headLink('/site.css') %>", '/site.css'],
    ["<%= url('abuot') %>", 'No page has the name "abuot"'],
    ["<%= url('posts/[id]/edit', { di: 1 }) %>", 'needs the parameter "id"'],
    ["<%= url('posts/[id]/edit', { id: 'new' }) %>", 'does not take this value'],
    ["<%= asset('stie.css') %>", '/assets/stie.css'],
    '<a href="/about/#top"></a><a href="/de/about?a"></a><a href="/<%= 1 %>/about"></a><a href="//example.com/a"></a><a href="other"></a>',
    '<img src="/assets/img/a%20b.png"><img src="/assets/img/<%= 1 %>.png"><a href="<% if (locals.a) { %>/about<% } else { %>/links<% } %>"></a>',
    '<script src="/socket.io/socket.io.js"></script>',
    '<img src="/assets/avatars/<%= 1 %>"><a href="/assets/uploads/<%= 1 %>.pdf"></a>',
    ['<a href="/assets/manuals/<%= 1 %>.pdf"></a>', '/assets/manuals/….pdf'],
    '<form method="POST" action="/posts/<%= 1 %>/edit"><button hx-delete="/api/items/1"></button></form>',
    "<%= url('about', { a: 1 }) %><%= url('pages::posts/[id]/edit', { ...locals.post }) %><%= asset('site.css') %>",
  ],
  'pages/order.ejs': [
    ["<% form.defaults({ emial: '' }) %>", 'no field "emial"'],
    ["<% form.defaults({ email: '', rows: [{ skew: '' }] }) %>", 'no field "rows[0][skew]"'],
    "<% for (const row of form.rows('rows')) { %><%= form.field(`${row}[sku]`) %>",
    ['<%= form.field(`${row}[skew]`) %>', 'The fields there are: sku'],
    '<% } %>',
    ["<% form.rows('rows').forEach((each) => { %><%= form.value(each + '.skew') %><% }) %>", 'rows[0].skew'],
    ['<%= form.value(`rows[${1}][skew]`) %>', 'rows[0][skew]'],
    ['<form method="post"><button name="_action" value="clsoe"></button></form>', 'Its actions are: default, close'],
    [
      `<form method="post" action="<%= url('posts/[id]/edit', { id: 1 }) %>"><input name="_action" value="close"></form>`,
      'are: save',
    ],
    '<form method="post"><button name="_action" value="close"></button><button formaction="/posts/1/edit" name="_action" value="save"></button></form>',
  ],
  'pages/order.ejs.ts': [
    "import { action, definePage } from '@pagewright/pages'",
    "import { z } from 'zod'",
    'const order = z.object({ email: z.string(), rows: z.array(z.object({ sku: z.string() })) })',
    'export default definePage({',
    ["  load: ({ url }) => ({ back: url('nowhere') }),", 'No page has the name'],
    '  actions: {',
    "    default: action(order, ({ fail }) => fail({ email: 'No.', 'rows[0][sku]': 'No.', '': 'No.' })),",
    [
      "    close: action(z.object({ why: z.string() }), ({ fail }) => fail({ email: 'No.' })),",
      'The fields there are: why',
    ],
    '  },',
    '})',
  ],
  'routes/posts.ts': [
    "import type { FastifyReply } from 'fastify'",
    "import type { Post } from '../posts.ts'",
    'export function show(reply: FastifyReply, post: Post) {',
    "  reply.view('post', { post, title: 'For the layout' }).view('row')",
    ["  reply.view('post')", "The data for templates/post.ejs does not fit. Property 'post' is missing"],
    ["  reply.code(404).view('post', { psot: post })", "'psot'"],
    ["  reply.viewAsync('post', { post, note: 1 })", "'number' is not assignable to type 'string'"],
    ["  reply.view('psot', { post })", 'There is no template named "psot"'],
    '}',
  ],
  'routes/old.js': [["export default (request, reply) => reply.view('post', { post: 1 })", 'does not fit']],
}

const files = Object.fromEntries(
  Object.entries(lines).map(([file, all]) => [file, all.map((line) => [line].flat()[0]).join('\r\n')]),
)
const planted = Object.entries(lines).flatMap(([file, all]) =>
  all.flatMap((line, index) =>
    Array.isArray(line) ? [[`${file}:${index + 1}`, [expect.stringContaining(line[1])]]] : [],
  ),
)

function readFindings(stdout) {
  const found = {}
  for (const [, place, message] of stdout.matchAll(/^(\S+?:\d+):\d+ (.*)/gm))
    found[place] = [...(found[place] ?? []), message]
  return found
}

test.concurrent.each([
  [7, createProject],
  [5, withTypeScript5],
])(
  'each planted mistake is a warning at its line, and nothing else is, with TypeScript %d',
  { timeout: 120_000 },
  async (_, make) => {
    const { status, stdout } = await pagewright(make({ ...base, ...files }), 'check')
    expect(readFindings(stdout)).toEqual(Object.fromEntries(planted))
    expect([status, stdout]).toEqual([
      0,
      expect.stringContaining(`No problems in 27 templates, and ${planted.length} warnings.`),
    ])
  },
)

test.concurrent('a local that only a comment or a string mentions is not defined, and params have their types', async () => {
  const page = {
    'pages/a.ejs': '<%= mentioned %>\n<%= quoted %>\n<%= request.params.tab.length %>',
    'pages/a.ejs.ts': data,
  }
  const { stdout } = await pagewright(createProject({ ...base, ...page }), 'check')
  expect(readFindings(stdout)).toEqual({
    'pages/a.ejs:1': [expect.stringContaining('mentioned is not defined')],
    'pages/a.ejs:2': [expect.stringContaining('quoted is not defined')],
    'pages/a.ejs:3': [expect.stringContaining("possibly 'undefined'"), expect.stringContaining("on type 'number'")],
  })
})

test.concurrent('everyday JavaScript that TypeScript would want a cast for is no problem', async () => {
  const page = {
    'pages/a.ejs': `<%= new Date() - post.at - 1 %><%= parseInt(post.id) + parseFloat(1) %>
      <% for (const [key, value] of Object.entries(loose)) { %><%= value.a + Object.values(loose)[0].b %><% } %>
      <% function link(options = {}) { return options.href } %>
      <%= post.title - 1 %><%= Object.values({ a: post })[0].titel %>`,
    'pages/a.ejs.ts': data,
  }
  const { stdout } = await pagewright(createProject({ ...base, ...page }), 'check')
  expect(readFindings(stdout)).toEqual({
    'pages/a.ejs:4': [expect.stringContaining('arithmetic'), expect.stringContaining("'titel' does not exist")],
  })
})

test.concurrent("vite() and asset() are checked against Vite's config before any build", async () => {
  const { stdout } = await pagewright(
    createProject({
      ...base,
      'vite.config.js': "export default { build: { rollupOptions: { input: ['client/main.ts'] } } }",
      'client/main.ts': '',
      'pages/a.ejs':
        "<%= vite('client/main.ts') %><%= asset('site.css') %>\n<%= vite(['client/mian.ts']) %>\n<%= asset('no.svg') %>",
    }),
    'check',
  )
  expect(readFindings(stdout)).toEqual({
    'pages/a.ejs:2': [expect.stringContaining('The entries are: client/main.ts')],
    'pages/a.ejs:3': [expect.stringContaining('no.svg')],
  })
})
