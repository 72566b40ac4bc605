// `check <folder>` knows nothing of the app, so it must say only what holds whatever renders the templates.
import { cpSync, existsSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { beforeAll, describe, expect, test } from 'vitest'
import { repository } from '../../../test/support/write.js'
import { bin, createFolder, pagewright, runNode } from './support.js'

const manifest = (dependencies, name = 'site') => JSON.stringify({ name, dependencies })
const listFindings = (stdout, file) => stdout.split('\n').filter((line) => line.startsWith(`${file}:`))

/** Each top folder is a package. A template here gets no finding. */
const SOUND = {
  'site/package.json': manifest({ express: '^4', ejs: '^3.1.0' }),
  'site/app.js': "require('node:fs').writeFileSync('ran', '')",
  'site/tsconfig.json': '{ broken',
  'site/views/this.ejs': '<p><%= this.title %> <%= this.helpers.shout(1) %></p>',
  'site/views/links.ejs': '<a href="/nowhere">a</a><img src="/none.png"><form action="/x" method="post"></form>',
  'site/views/namesakes.ejs': `<p><%= url(1, 2, 3) %><%= date(a, 'YYYY', b) %><%= t() %><% start(); push(1) %>
    <%- partial('from-a-plugin', 1, 2) %><% layout(false) %><a title="<%= json(a) %>"><%= form.select('a', { 2: 1, 1: 2 }) %></a></p>`,
  'site/views/blocks.ejs':
    "<%- contentFor('a') %><p><%- block('b').toString() %><%- defineContent('c') %><%- body %></p>",
  'site/views/globals.ejs': '<p><%= performance %><%= URL %><%= Event.title %><%= escape(a, b) %></p>',
  'site/views/loose.ejs': `<% let a = ''; a = [1]; a.splice(0); const b = { x: 1 }; b.y = 2 %>
    <p><%= parseInt(5) + (new Date() - 1) + new Date().format('Y') %><script>go(<%= Number(n).toLocaleString() %>)</script></p>`,
  'site/views/menu.ejs':
    "<% const items = [{ name: 'A &amp; B' }]; items.forEach((item) => { %><b><%- item.name %></b><% }) %>",
  'site/views/parts/open.ejs': '<main>',
  'site/views/parts/close.ejs': '</main>',
  'site/views/a/b/includes.ejs': `<%- include('../../parts/open') %><%- include('parts/close.ejs') %>
    <%- include('/parts/open') %><%- include('/views/parts/close') %><%- include('elsewhere') %>`,
  'site/shared/elsewhere.ejs': '<hr>',
  'site/views/computed.ejs': "<%- include('parts/' + name) %></main>",
  'site/views/unused/top.ejs': '<div>',
  'site/views/layout.ejs': '<body><section><%- body %></body>',
  'site/views/closes-layout.ejs': '<p>a</p></section>',
  'site/views/printed-name.ejs': '<table><tr<%- stripe(i) %>><td>a</td></tr></table>',
  'site/views/share.ejs': '<a href="<%= shareUrls.facebook %>" id="a" id="a">a</a>',
  'site/.gitignore': '/views/made/\r\n',
  'site/views/built.ejs': "<%- include('made/scripts') %><%- include('../dist/head') %>",
  'site/views/subtitle.ejs': '<p><%- event.subtitle %></p>',
  'site/views/catalogue.ejs': `<p><%- lang.Email %> <%- i18n['First name'] %></p>`,
  'site/views/last-else.ejs': '<% if (a) { %><p>a</p><% } else %><p>b</p>',
  'site/views/crossed.ejs': '<ul><details><li>a</details></li></ul>',
  'generator/templates/Edit.aspx.ejs': '<div class="a" />',
  'site/views/no-row.ejs': '<table><td>a</td></tr></table>',
  'site/views/cell-form.ejs': '<table><tr><form><td>a</form></td></tr></table>',
  'site/mail/welcome.ejs': 'Hello <%- user.name %> <<%- user.email %>>,\n<%= include("sign") %>',
  'site/mail/sign.ejs': 'Bye',
  'site/mail/subject.ejs': '<%- order.title %>',
  'site/code/Store.java.ejs': 'class A { List<String> <%- field.name %>; }',
  'site/code/component.ejs': "import a from 'a'\nexport default () => <div id={a}><%- item.name %><span /></div>",
  'site/code/view.html.ejs': '<%% if (a) { %><p id="a"><%% } else { %><p id="a"><%% } %>',
  'site/code/eta.ejs': '<%~ includeFile("a", it) %>',
  'site/code/webpack.ejs': '<title><%- htmlWebpackPlugin.files.name %></title>',
  'old/package.json': manifest({ ejs: '~2.5.1' }),
  'old/views/page.ejs': '<% include open %></main>',
  'old/views/open.ejs': '<main>',
  'theme/package.json': '{}',
  'theme/_config.yml': '',
  'theme/layout/menu.ejs': '<b><%- item.name %></b>',
  'theme/layout/post.ejs':
    "<%- partial('_partial/a', { cache: true }) %><%- css('a') %><%- url_for(post.path) %></div>",
  'theme/layout/_partial/a.ejs': '<div>',
  'generator/package.json': manifest({ 'yeoman-generator': '^5' }, 'generator-shop'),
  'generator/templates/index.html.ejs': "<h1><%- entity.name %></h1><%- include('../parent/a') %>",
  'question/package.json': '{}',
  'question/views/a.ejs': '<? if (a) { ?><p id="a"><?= a ?><? } else { ?><p id="a"><? } ?>',
}

/** Each template, and its one finding. */
const FAULTY = {
  'site/views/syntax.ejs': ['<p>\n<% if (a) { %>', ':2:1 This "{" is never closed.'],
  'site/views/missing.ejs': ["<%- include('nothing') %></div>", ':1:13 There is no template named "nothing".'],
  'site/views/a/too-high.ejs': ["<%- include('../../a/b/includes') %>", 'There is no template named'],
  'site/views/case.ejs': ["<%- include('This') %>", 'warning: The file is named site/views/this.ejs'],
  'site/views/escaped.ejs': [
    "<%= include('this') %>",
    'warning: This escapes the HTML of the include. Use <%- include() %>.',
  ],
  'site/views/unprinted.ejs': ["<% include('this') %>", 'warning: This include prints nothing.'],
  'site/views/raw.ejs': ['<p><%- user.name %></p>', 'without escaping. Use <%= %>, unless it is HTML that you trust.'],
  'site/views/script.ejs': [
    "<script>go('<%= user.name %>')</script>",
    'warning: This may be text, and is printed in a script.',
  ],
  'site/views/unclosed.ejs': ['<div><p>a</p>', ':1:1 warning: This <div> is never closed.'],
  'site/views/scripts.ejs': ['<script>\n  </script>\n</script>', ':3:1 warning: This </script> closes nothing.'],
  'site/views/heading.ejs': ['<div><h2>a</h4></div>', 'warning: This <h2> ends with the </h4> on line 1.'],
  'site/views/ids.ejs': ['<% for (const a of b) { %><p id="a"></p><% } %>', 'is printed in each round'],
  'site/views/old.ejs': [
    '<% include this %>',
    ":1:4 This include works only up to ejs 2. For a later version, write <%- include('this') %>.",
  ],
  'site/views/misspelt.ejs': ['<%= Math.flor(a) %>', "Did you mean 'floor'?"],
  'site/views/declared.ejs': [
    "<%# @data { a: import('../a.ts').A, b: import('absent').B } %><p><%= shout(a.nmae, b.c) %></p>",
    "Property 'nmae' does not exist",
  ],
  'old/views/missing.ejs': ['<% include nothing %>', 'There is no template named "nothing".'],
  'old/views/filter.ejs': ['<%=: names | first %>', ':1:4 Filters work only up to ejs 1.'],
  'theme/layout/old.ejs': ['<%- include post %>', 'warning: This include works only up to ejs 2.'],
  'mate/views/page.ejs': ["<% layout('layouts/none') %>", 'There is no template named "layouts/none".'],
  'koa/view/page.html': ['<p><%- user.name %></p>', 'without escaping'],
}

describe('a folder with several projects, and nothing installed', () => {
  const files = {
    ...SOUND,
    ...Object.fromEntries(Object.entries(FAULTY).map(([file, [text]]) => [file, text])),
    'site/a.ts': "import b from 'absent'\nexport interface A { name: string }\nconst wrong: 1 = 2",
    'mate/package.json': manifest({ 'ejs-mate': '^4' }),
    'koa/package.json': manifest({ '@koa/ejs': '^5' }),
  }
  let dir
  let result
  beforeAll(async () => {
    dir = createFolder(files)
    result = await pagewright(dir, 'check', '.', 'koa/view')
  }, 60_000)

  test.each(Object.keys(SOUND).filter((file) => file.endsWith('.ejs')))('%s gets no finding', (file) => {
    expect(listFindings(result.stdout, file)).toEqual([])
  })

  test.each(Object.entries(FAULTY))('%s gets its finding', (file, [, message]) => {
    expect(listFindings(result.stdout, file)).toEqual([expect.stringContaining(message)])
  })

  test('it fails, reports nothing else, and neither runs nor writes anything', () => {
    expect(result).toMatchObject({ status: 1, stderr: '' })
    expect(result.stdout.match(/^\S+:\d+:\d+ /gm)).toHaveLength(Object.keys(FAULTY).length)
    expect(readdirSync(dir).sort()).toEqual(['generator', 'koa', 'mate', 'old', 'question', 'site', 'theme'])
    expect(existsSync(join(dir, 'site/ran'))).toBe(false)
  })

  test('a file is read with the templates around it, and only it is reported', async () => {
    expect(await pagewright(dir, 'check', 'site/views/parts/open.ejs', 'site/views/raw.ejs')).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^site\/views\/raw.ejs:.*\nNo problems in 2 templates, and 1 warning.\n$/s),
    })
  })

  test('an end tag that closes the group of an earlier round is not blamed for what that leaves open', async () => {
    const groups = `<% items.each((item) => { if (item.isFirst) { if (last) { %>
      </section>
      <% } %>
      <section>
        <ul>
      <% } }); if (items.length) { %>
        </ul>
      </section>
      <% } %>`
    const { stdout } = await pagewright(createFolder({ 'a.ejs': groups }), 'check', '.')
    expect(stdout).toMatch(/in 1 template/)
    expect(stdout).not.toContain('closes nothing')
  })

  test('a folder of partials is read with the pages beside it', async () => {
    const site = createFolder({ 'partials/nav.ejs': '<nav>', 'pages/a.ejs': "<%- include('partials/nav') %></nav>" })
    expect((await pagewright(site, 'check', 'partials', 'pages')).stdout).toBe('No problems in 2 templates.\n')
  })

  test('--strict fails on a warning', async () => {
    expect((await pagewright(dir, 'check', '--strict', 'koa/view')).status).toBe(1)
  })
})

test('without TypeScript, it checks the rest and says so', async () => {
  const copy = createFolder({ 'package.json': '{ "type": "module" }' })
  for (const name of ['bin.js', 'dist']) cpSync(join(dirname(bin), name), join(copy, name), { recursive: true })
  mkdirSync(join(copy, 'node_modules'))
  for (const name of readdirSync(join(repository, 'node_modules')).filter((each) => each !== 'typescript'))
    symlinkSync(join(repository, 'node_modules', name), join(copy, 'node_modules', name))
  const cwd = createFolder({ 'views/a.ejs': '<%# @data { user: { name: string } } %><p><%- user.name %></p>' })
  const { stdout } = await runNode([join(copy, 'bin.js'), 'check', 'views'], { cwd })
  expect(stdout).toMatch(
    /without escaping.*\nTypeScript is not installed, so types are not checked.\nNo problems in 1 /s,
  )
})

test.concurrent.each([
  [['check', 'none'], 'There is no folder or file none.'],
  [['check', 'public'], 'There are no .ejs files in public.'],
  [['check', 'server.js'], 'run "pagewright check --app server.js"'],
  [['check', 'public', '--app', 'server.js'], 'not both'],
  [['check'], 'run "pagewright check <folder>"'],
])('%j is one clear line', async (args, message) => {
  const { status, stderr } = await pagewright(createFolder({ 'public/a.css': '', 'server.js': '' }), ...args)
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^pagewright: .*\n$/)])
  expect(stderr).toContain(message)
})
