// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the strings are templates' code
import { mkdtempSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import * as prettier from 'prettier'
import { describe, expect, onTestFinished, test } from 'vitest'
import { writeFiles } from '../../../../test/support/write.js'
import { Formatter } from '../../src/format/format.ts'

const lines = (...all) => `${all.join('\n')}\n`
const flatten = (text) => text.replace(/^[ \t]+/gm, '')

async function format(text, options = {}, file = undefined) {
  const run = (text) => new Formatter().format({ file, text }, prettier, { singleQuote: true, ...options })
  const formatted = await run(text)
  expect(await run(formatted)).toBe(formatted)
  return formatted
}

describe('indents', () => {
  test.each(
    Object.entries({
      'elements and control flow together': lines(
        '<ul>',
        '  <% for (const row of rows) { %>',
        '    <% if (row.isNew) { %>',
        '      <li><b>',
        '        <%= row.name %>',
        '      </b></li>',
        '    <% } else if (row.isOld) { %>',
        '      <li>Old</li>',
        '    <% } %>',
        '  <% } %>',
        '</ul>',
      ),
      'a document': lines('<!doctype html>', '<html>', '<head>', '  <meta charset="utf-8">', '</head>', '</html>'),
      'a switch': lines(
        '<p>',
        '  <% switch (a) { case 1: %>',
        '    One',
        '    <% break %>',
        '  <% default: %>',
        '    Many',
        '  <% } %>',
        '</p>',
      ),
      'callbacks, components and slots': lines(
        "<% component('card') %>",
        '  <% rows.forEach((row) => { %>',
        '    <p><%= row %></p>',
        '  <% }) %>',
        "  <% slot('footer') %>",
        '    <hr>',
        '  <% stop() %>',
        '<% stop() %>',
      ),
      'attributes, with tags between them': lines(
        '<div>',
        '  <input',
        '    name="a"',
        '    <% if (b) { %>',
        '      checked',
        '    <% } %>',
        '  >',
        '  <br>',
        '</div>',
      ),
      'an element that each branch opens': lines(
        '<% if (a) { %>',
        '  <div class="a">',
        '<% } else { %>',
        '  <div>',
        '<% } %>',
        '  <hr>',
        '</div>',
        '<hr>',
      ),
      'an element that is only sometimes there': lines(
        '<p>',
        '  <% if (a) { %><a href="/"><% } %>',
        '  Home',
        '  <% if (a) { %></a><% } %>',
        '</p>',
      ),
      'a row that a loop ends and begins again': lines(
        '<div>',
        '  <% for (const a of b) { %>',
        '    <% if (a.isFirst) { %>',
        '      </div><div>',
        '    <% } %>',
        '    <hr>',
        '  <% } %>',
        '</div>',
      ),
      'elements that an include closes': lines('<main>', '  <div>', "    <%- include('end') %>"),
      'elements that an include has opened': lines('</div>', '<p>', '  Bye', '</p>', '</main>'),
      'elements without end tags': lines(
        '<table>',
        '  <tr>',
        '    <td>a',
        '    <td>b',
        '  <tr>',
        '    <td>c',
        '</table>',
      ),
      'after -%>, where a line break comes before': lines(
        '<ul>',
        '  <% for (const a of b) { -%>',
        '    <% if (a) { -%>',
        '      <li></li>',
        '    <% } -%>',
        '  <% } -%>',
        '</ul>',
      ),
    }),
  )('%s', async (_, expected) => {
    expect(await format(flatten(expected))).toBe(expected)
  })

  test('with tabs, and keeps the line ends and one blank line', async () => {
    const text = '<p>  \r\n\r\n\r\n<%\r\na()\r\nb()\r\n%>\r\n</p>\r\n\r\n'
    expect(await format(text, { useTabs: true })).toBe('<p>\r\n\r\n\t<%\r\n\t\ta();\r\n\t\tb();\r\n\t%>\r\n</p>\r\n')
  })
})

test.each([
  ['<%=a+b%>', '<%= a + b %>'],
  ['<%if(a){%>x<%}else{%>y<%}%>', '<% if (a) { %>x<% } else { %>y<% } %>'],
  ['<%_a.map(function(b){-%>x<%});_%>', '<%_ a.map(function (b) { -%>x<% }) _%>'],
  ['<%try{%>x<%}catch(e){%>y<%}%>', '<% try { %>x<% } catch (e) { %>y<% } %>'],
  ['<%if(a){if(b){%>x<%}}%>', '<% if (a) { if (b) { %>x<% } } %>'],
  ['<%- include("a",{b:1}); %>', "<%- include('a', { b: 1 }) %>"],
  ['<%= {a:1}.a %><%="b"%><%=(a,b)%>', "<%= ({ a: 1 }).a %><%= 'b' %><%= (a,b) %>"],
  ['<%a( ) // why%>', '<% a(); // why %>'],
  ['<%#  as it is%><%% a+b %>', '<%#  as it is%><%% a+b %>'],
  [`<a b='<%=c('d')%>'>`, `<a b='<%= c("d") %>'>`],
  ['<% /* %><%=a+b%><% */ %>', '<% /* %><%=a+b%><% */ %>'],
  [`<br><%=a(${'b, '.repeat(100)}...c)%>`, `<br><%= a(${'b, '.repeat(100)}...c) %>`],
  ['<%do{%>x<%}while(a)%>', '<% do { %>x<% } while (a) %>'],
  ['<%if(a)%>x', '<% if (a) %>x'],
])('tidies the code in %s', async (text, expected) => {
  expect(await format(text)).toBe(expected)
})

test('wraps a long tag only if it has its line to itself, and moves no line of a string', async () => {
  const call = "<%= partial('a', { b: `1\n 2`, c: 3 }) %>"
  expect(await format(lines('<p>', call, '</p>'))).toBe(
    lines('<p>', "  <%= partial('a', {", '    b: `1', ' 2`,', '    c: 3,', '  }) %>', '</p>'),
  )
  const long = `<%= partial('a', { ${'b'.repeat(60)}, c }) %>`
  expect(await format(long)).toContain('\n  c,\n')
  for (const text of [`<p>${long}</p>`, `<%# pagewright-ignore %>\n${long}`]) expect(await format(text)).toBe(text)
})

describe('scripts and styles', () => {
  test('are formatted', async () => {
    const text = lines(
      '<p>',
      '<script>',
      'if(a){b(`1',
      '2`)}',
      '</script>',
      '<style>',
      'a{top:.5em}',
      '</style>',
      '</p>',
    )
    expect(await format(text)).toBe(
      lines('<p>', '  <script>', '    if (a) {', '      b(`1', '2`);', '    }', '  </script>') +
        lines('  <style>', '    a {', '      top: 0.5em;', '    }', '  </style>', '</p>'),
    )
  })

  test('are only moved if they have tags, or if Prettier would change their meaning', async () => {
    for (const [name, code] of [
      ['script', 'a( "<%= b %>" )'],
      ['style', 'a{--b:1PX}'],
    ]) {
      const formatted = await format(lines('<p>', `<${name}>`, code, `</${name}>`, '</p>'))
      expect(formatted).toBe(lines('<p>', `  <${name}>`, `    ${code}`, `  </${name}>`, '</p>'))
    }
  })
})

test.each([
  ['pre', '<div><pre>\n a\n<b>\n</b></pre></div>'],
  ['textarea', '<textarea>\n</b>  \n\n\n</textarea>'],
  ['an attribute', '<p title="a\n      b"></p>'],
  ['a comment', '<p><!-- a\n      b --></p>'],
  ['a style that keeps spaces', '<p style="white-space: pre-wrap">\na\n</p>'],
  ['such a style that a misplaced tag keeps open', '<p><i style="white-space: pre"><b><li></b></i>\na\n</p>'],
  ['a printed style', '<p style="<%= a %>">\na\n</p>'],
  ['a class that keeps spaces', '<p class="a whitespace-pre">\na\n</p>'],
  ['a class that its own style gives that', '<style>.a b { white-space: pre }</style><p class="a">\na\n</p>'],
  ['an element with a printed name', '<p><<%= a %>>\nb\n</<%= a %>></p>'],
  ['a pre that one branch opens', '<p><% if (a) { %><pre><% } %>\na\n<% if (a) { %></pre><% } %></p>'],
  ['a pre that another template opens', '<p>\na\n</p></pre>'],
  ['a function that is called in a pre', '<p><% function a() { %>\nb\n<% } %><pre><% a() %></pre></p>'],
  ['words that -%> joins', '<p>a<% b() -%>\nc</p>'],
  ['words that a loop joins', '<p>\n  <% for (a of b) { -%>\nc<% } %></p>'],
  ['words that only indentation parts', '<br>a<% b() -%>\n <br>'],
  ['a template for the browser', '<script type="text/template">\n<p>\n</p>\n</script>'],
  ['a script that a policy names by hash', `<meta content="'sha256-${'a'.repeat(43)}='"><script>\na( )\n</script>`],
  ['a text mail', 'Hello <%= name %>,\n\n\n   <a@example.com>  \n'],
  ['XML', '<?xml version="1.0"?>\n<a>\n<b/>\n</a>'],
  ['a template with unknown delimiters', '<p>\n<?= `a\nb` ?>\n</p>'],
  ['a template for Eta', '<p>\n<%~ it.body %>\n</p>'],
  ['a skipped element', '<!-- prettier-ignore -->\n<p>\n<%=a%>\n</p>'],
  ['a skipped block', '<%# prettier-ignore %>\n<%if(a){%>\n<br>\n<%}%>'],
  ['a skipped file', '<%# prettier-ignore-start -%>\n<p>\n<% if ( %>'],
])('leaves %s as it is', async (_, text) => {
  expect(await format(text)).toBe(text)
})

test('goes on after a skipped region', async () => {
  const region = '<%# prettier-ignore-start %>\n<%=a%>\n<%# prettier-ignore-end %>'
  expect(await format(`<p>\n${region}\n<%=b%>\n</p>`)).toBe(`<p>\n  ${region}\n  <%= b %>\n</p>`)
})

test('takes other delimiters', async () => {
  const options = { ejsDelimiter: '?', ejsOpenDelimiter: '[', ejsCloseDelimiter: ']' }
  expect(await format('<p>\n[?if(a){?]\n<%b%>\n[?}?]\n</p>', options)).toBe(
    '<p>\n  [? if (a) { ?]\n    <%b%>\n  [? } ?]\n</p>',
  )
})

test('names the line of a syntax error', async () => {
  await expect(format('<p>\n<% if (a) { %>\n</p>')).rejects.toMatchObject({ code: 'PW_VIEW_SYNTAX', line: 2 })
})

describe('in a project', () => {
  const TEXT = '<p class="note">\n<%=a%>\n</p>'

  function formatAmong(files, text = TEXT, name = 'views/parts/a.ejs') {
    const dir = realpathSync(mkdtempSync(join(tmpdir(), 'pagewright-test-')))
    onTestFinished(() => rmSync(dir, { recursive: true }))
    writeFiles(dir, { 'package.json': '{}', [name]: text, ...files })
    return format(text, {}, join(dir, name))
  }

  test('indents a partial that is printed among elements', async () => {
    const files = { 'views/b.ejs': "<pre><%- include('c') %></pre><%- include('parts/a') %>" }
    expect(await formatAmong(files)).toBe('<p class="note">\n  <%= a %>\n</p>')
  })

  test.each([
    ['is included in a pre', { 'views/b.ejs': "<pre><%- include('parts/a') %></pre>" }],
    [
      'is included there by way of another',
      { 'b.ejs': "<textarea><%= partial('c') %></textarea>", 'c.ejs': "<%- include('./a.ejs') %>" },
    ],
    ['is included in a text', { 'views/b.txt.ejs': "<%- include('parts/a') %>" }],
    ['is used as a string', { 'views/b.ejs': "<%- markdown(include('parts/a')) %>" }],
    ['has a layout with a pre', { 'views/_layout.ejs': '<pre><%- body %></pre>' }],
    ['has a class that keeps spaces', { 'public/site.css': '@media print { main .note { white-space: pre } }' }],
    ['includes the start of a pre', { 'views/b.ejs': '<pre>' }, "<%- include('b') %>"],
    ['fills a component with a pre', { 'views/b.ejs': '<pre><%- body %></pre>' }, "<% component('b') %>"],
    ['fills a section in a pre', { 'views/b.ejs': "<pre><%= section('c') %></pre>" }, "<% start('c') %>"],
    ['is of another media type', {}, '', 'feed.xml.ejs'],
  ])('changes only the code of a template that %s', async (_, files, before = '', name = undefined) => {
    expect(await formatAmong(files, before + TEXT, name)).toBe(`${before}<p class="note">\n<%= a %>\n</p>`)
  })

  const inIf = (line) => lines('<% if (a) { %>', line, '<% } %>')
  const PARTS = {
    'views/html.ejs': '<p>Hi</p>',
    'views/outer.ejs': "<%- include('html') %>",
    'views/text.ejs': 'Hi',
    'views/open.ejs': '<pre>',
    'views/opens.ejs': "<%- include('open') %>",
    'views/twin.ejs': '<p>Hi</p>',
    'mails/twin.ejs': 'Hi',
  }

  test.each(["<%- include('html', { b: c(1) }) %>", "<%= partial('outer') %>"])(
    'indents control flow around %s, which is HTML',
    async (line) => {
      expect(await formatAmong(PARTS, inIf(line))).toBe(inIf(`  ${line}`))
    },
  )

  test.each([
    ...['text', 'opens', 'twin', 'missing', 'parts/a'].map((name) => [`<%- include('${name}') %>`]),
    ["<%- include('html' + b) %>"],
    ["<%- include('html', b) + c(d) %>"],
    ["<%- include('html') %><%= b %>"],
    ["<%- include('html') %><% __append(b) %>"],
    ["<%- include('html') %>Hi"],
    ["<%- include('html') %>", {}, 'a.txt.ejs'],
    ["<%- include('html') %>", { 'views/b.ejs': "<pre><%- include('parts/a') %></pre>" }],
  ])(
    'does not indent control flow around %s, where spaces may show: %#',
    async (line, files = {}, name = undefined) => {
      expect(await formatAmong({ ...PARTS, ...files }, inIf(line), name)).toBe(inIf(line))
    },
  )

  test('leaves scripts alone if the app has a policy with a hash', async () => {
    const text = '<script>\na( )\n</script>'
    expect(await formatAmong({ 'app.ts': `const source = "'sha256-${'a'.repeat(43)}='"` }, text)).toBe(text)
  })
})
