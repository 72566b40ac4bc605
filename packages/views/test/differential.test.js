// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the templates contain template literals
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { createRenderer } from '../src/index.ts'
import { renderWithEjs } from './oracle.js'
import { folderWith, renderBytes } from './support.js'

const data = () => ({
  a: 1,
  b: 'two',
  html: `<a href="x">'&'</a>`,
  nothing: null,
  unset: undefined,
  list: [1, 2, 3],
  user: { name: 'Zoë' },
  count: 0,
  greet() {
    return `hi ${this.b}`
  },
  bump() {
    return ++this.count
  },
  tag(strings) {
    return strings[0] + this.a
  },
  // Functions that reach `this` without a plain `this.` in their body.
  byDefault(self = this) {
    return self.b
  },
  byEval: new Function('return eval("th" + "is").b'),
  byProxy: new Proxy(() => {}, { apply: (_, self) => self.b }),
  bySuper: {
    __proto__: {
      read() {
        return this.b
      },
    },
    call() {
      return super.read()
    },
  }.call,
  async: {
    async(x) {
      return this.b + x
    },
  }.async,
  arrow: (x) => `this is ${x}`,
  both: { valueOf: () => 'valueOf', toString: () => 'toString' },
  Thing: class {
    kind = 'thing'
  },
  tree: {
    n: 1,
    kids: [
      { n: 2, kids: [{ n: 3, kids: [] }] },
      { n: 4, kids: [] },
    ],
  },
})

const partials = {
  'show.ejs': '[<%= a %>|<%= locals.extra %>]',
  'change.ejs': '<% a = 99; locals.b = "changed" %><%= a %><%= b %>',
  'keys.ejs': '<%= Object.keys(locals) %>',
  'call.ejs': '(<%- fn() %>)',
  'leak.ejs': '<% fromInclude = "set" %>',
  'global.ejs': '<%= implicit %>',
  'quit.ejs': 'dropped<% return %>',
  'node.ejs': '<%= tree.n %>(<% tree.kids.forEach((tree) => { %><%- include("node", { tree }) %><% }) %>)',
  'sub/inner.ejs': '<%- include("show") %><%- include("../show") %><%- include("./deep/leaf") %>',
  'sub/show.ejs': 'sibling',
  'sub/deep/leaf.ejs': 'leaf <%= b %>',
  'style.css': 'a { content: "<%= b %>" }',
  'empty.ejs': '',
}

const cases = {
  tags: [
    '',
    'plain "text" with \\ and \'quotes\' `ticks` ${a} \u2028 ✓ 😀\r\n',
    '<%= html %>|<%- html %>|<%# comment %>|<%% literal %>|%%>',
    '<%= nothing %>|<%- nothing %>|<%= unset %>|<%= 0 %>|<%= false %>|<%- NaN %>|<%= -0 %>|<%= 10n %>|<%= list %>',
    '<%= both %>|<%- both %>|<%= user %>|<%= Symbol("s") %>',
    '<%= a; %>|<%- b ; %>|<%= a // note %>|<% // note %>|<%= a, b %>|<%- a, b %>|<%= %>|<%- %>',
    '<% /* %> hidden <%= a %> <% */ %>shown',
    '<%= ...list %>',
    '<%- "<" + "%" %><%= "<" %><%= `<${a}>` %>',
  ],
  'whitespace tags': [
    'a\n  <%_ if (a) { _%>  \n  b\n  <%_ } _%>\nc',
    '<% if (a) { -%>\nb\n<% } -%>\r\nc<%= a -%>\n\nd',
    '<%# gone -%>\n\t<%_ _%>\t\rx',
  ],
  scoping: [
    '<% const a = 5 %><%= a %><%= locals.a %>',
    '<% { let a = 5 %><%= a %><% } %><%= a %>',
    '<% for (const a of list) { %><%= a %><% } %><%= a %>',
    '<% list.forEach(function (a, b) { %><%= a %><%= b %><%= arguments.length %><% }) %>',
    '<% try { throw 7 } catch (a) { %><%= a %><% } %><%= a %>',
    '<% const { name = b, [b]: x = a } = user %><%= name %><%= x %>',
    '<%= JSON.stringify({ a, b, user: a, [b]: 1 }) %>',
    '<% class a { b = b; static c = count; m() { return this.b } } %><%= new a().m() %><%= a.c %>',
    '<% const f = function a() { return typeof a } %><%= f() %><%= a %>',
    '<% a: for (const x of list) { if (x > a) break a %><%= x %><% } %>',
    '<% function f(x = a) { var a = 3; return x + a } %><%= f() %>',
    '<%= typeof missing %><%= typeof a %><%= typeof Math %><%= typeof include %><%= typeof locals %>',
    '<%= typeof date %><%= typeof layout %><%= typeof e %><%= typeof request %><%= locals.date %>',
    '<%= new Thing().kind %><%= new Thing %><%= Math.max(...list) %>',
    '<% switch (a) { case count: %>zero<% break; case a: %>one<% break; default: %>other<% } %>',
    '<% if (count) { %>x<% } else if (a, nothing) { %>y<% } else { %>z<% } %>',
    '<% const x = a\nb\n;[count] = [4]\ncount\n++a %><%= x %><%= a %><%= count %>',
    '<% function f() { "use strict"\n return a } function g() { "use strict" } %><%= f() %><%= g() %>',
    '<% function* g() { yield a; return (a, b) } %><%= [...g()] %>',
    '<%= typeof toString %><%= typeof locals.toString %><%= typeof locals.hasOwnProperty %>',
    '<%= this.Math.abs(-1) %><% this.mine = 1 %><%= mine %>',
    '<% this.url ??= "u"; this.t ||= "t"; this.e = null %><%= this.url %><%= this.t %><%= this.e %><%= "url" in this %>',
    '<% date = "d"; this.number = () => "n" %><%= this.date %><%= this.number(1) %><% delete this.date %><%= typeof date %>',
  ],
  var: [
    '<% var x = 1 %><%= x %><%= locals.x %>',
    '<%= x %><% var x = 1 %><%= x %>',
    '<%= a %><% var a = 5 %><%= a %><%= locals.a %><%- include("show") %>',
    '<% var a; var title = title || "none"; var b = b || "none" %><%= a %><%= title %><%= b %>',
    '<% for (var i = 0, j; i < 2; i++) { %><%= i %><% } %><%= i %><%= j %>',
    '<% for (var a in user) { %><%= a %><% } for (var [b] of [[1]]); %><%= locals.a %><%= locals.b %>',
    '<% var { name, a = 3, ...rest } = user, [x, y = x] = list %><%= name %><%= a %><%= x %><%= y %>',
    '<% if (count) var x = 1; else var x = 2\n%><%= x %>',
    '<% var x = 1; locals.x = 2 %><%= x %><% delete locals.x %><%= x %>',
    '<% var a = 2; delete a %><%= a %><% var z = 1 %><%= delete z %><%= z %>',
    '<% var locals = locals || {} %><%= locals.a %>',
    '<% var e = 1, date = date, number %><%= e %><%= date %><%= number %>',
    '<% var f = function () { return this === locals } %><%= f() %>',
    '<% try { throw 1 } catch (x) { var x = 2 } %><%= x %>',
    '<% for (var i = ("name" in user); i; i = false) { %>in<% } %>',
  ],
  functions: [
    '<%= f() %><% function f() { return a } %>',
    '<% function a() { return 7 } %><%= a() %><%= locals.a %>',
    '<% if (a) { function f() { return 1 } } %><%= f() %>',
    '<%= typeof f %><% { function f() {} } %><%= typeof f %>',
    '<% if (typeof greet === "undefined") { function greet() { return "mine" } } %><%= greet() %>',
    '<% function outer() { if (a) { function b() { return "inner" } } return b() } %><%= outer() %><%= b %>',
    '<%= greet() %><% b = "you" %><%= greet() %><%= greet?.() %><%= tag`x` %>',
    ...['byDefault()', 'byEval()', 'byProxy()', 'bySuper()', 'async(1)', 'arrow(a)'].map((call) => `<%= ${call} %>`),
    '<%= count %><%= bump() %><%= count %><%= locals.count %><%= locals.bump() %><%= count %>',
  ],
  'functions that print': [
    '<% function f() { %>inside<% return "result" } %>[<%= f() %>][<%- f() %>]',
    '<% const row = (x) => { %><i><%= x %></i><% } %><% list.forEach(row) %>',
    '<% function f() { %>mine<% return "x" } %>1<%- include("call", { fn: f }) %>2',
    '<% function down(n) { %><%= n %><% if (n) down(n - 1) %>.<% } down(3) %>',
    '<% __append("x"); list.forEach(__append); __append(escapeFn(html)) %><%- escapeFn(html) %>',
    'before<% const kept = __output; __output = "" %>after<%= kept %>',
  ],
  'output that is long enough to be kept in pieces': [
    '<% for (let i = 0; i < 4000; i++) { %><%= html %>é<%- i %><%- include("show") %><% } %><%= __output.length %>',
    'a<%- b.repeat(9000) %>b<%= html.repeat(2000) %>c<%= a %><% __output = __output.slice(-30000) %>d<%- html %>',
  ],
  assignments: [
    '<% a = 5; a += 2; a++; b ||= "no"; nothing ??= "yes" %><%= a %><%= b %><%= nothing %><%= locals.a %>',
    '<% [a, b] = [b, a]; ({ count, name: html = 1 } = { count: 4 }) %><%= a %><%= b %><%= count %><%= html %>',
    '<% for (a of list); for (b in user); %><%= a %><%= b %>',
    '<% locals.a = 5; locals.fresh = 6; locals["b"] = 7; locals.count++ %><%= a %><%= fresh %><%= b %><%= count %>',
    '<% Object.assign(locals, { a: 8, z: 9 }); [locals.b] = [0] %><%= a %><%= z %><%= b %>',
    '<% delete locals.a; delete b %><%= typeof a %><%= typeof b %><%= "a" in locals %>',
    '<% const held = locals; locals = { a: "other" } %><%= a %><%= locals.a %><%= held.a %>',
    '<% implicit = 1; implicit++ %><%= implicit %><%= locals.implicit %><%- include("global") %>',
    '<%- include("leak") %><%= fromInclude %>',
    '<% number = 4; date = "today" %><%= number %><%= date %>',
    '<% var s = 1; s += locals.s = 5; t = (locals.t = 1) + 1 %><%= s %><%= locals.s %><%= locals.t %>',
    '<% var { r = (locals.r = 1) + 1 } = {} %><%= locals.r %><% delete r %><%= r %>',
    '<% user.name = "changed" %><%= user.name %>',
  ],
  includes: [
    '<%- include("show") %><%- include("show", { extra: 1, a: 2 }) %><%- include("show.ejs", null) %>',
    '<%= include("style.css") %>|<%- include("style.css").toUpperCase() %>|<%- typeof include("empty") %>',
    '<% a = 5; locals.extra = 6; const b = 1 %><%- include("show") %>',
    '<%- include("change") %><%= a %><%= b %><%- include("show") %>',
    '<%- include("show", { a: undefined }) %><%- include("keys", { z: 1, a: 2, constructor: 3 }) %>',
    '<% a = 5 %><%- include("show", locals) %><%- include("show", { locals: { extra: "hidden" } }) %>',
    '<%- include("show", Object.create({ extra: "inherited" })) %>',
    '<% for (const name of ["show", "sub/show"]) { %><%- include(name) %><% } %>',
    '<%- list.map((a) => include("show", { a })).join("-") %><% const get = include %><%- get("show") %>',
    '<%- include("sub/inner") %><%- include("sub/../show") %>',
    '<%- include("node") %><%- include(...["show", { a: 3 }]) %><%- (include)((0, "show"),) %>',
    '<%- include("sub/inner", { include: (name) => name }) %><% locals.include = () => "mine" %><%- include("show") %>',
    '<%- include("keys", { z: 1, z: 2, get y() { return 3 }, m() {}, class: 4, __proto__: { extra: 5 } }) %>',
    '<% const __proto__ = { a: 7 } %><%- include("show", { __proto__ }) %><%- include("keys", { __proto__ }) %>',
    '<%- include("keys", { "x-y": 1, z: 2 }) %><%- include("keys", { [b]: 1 }) %><%- include("keys", { ...user }) %>',
    '<%- include(...["show", { a: 3 }], { extra: 1 }) %><%- include(...[], "show", { extra: 1 }) %>',
    '<% for (const name of ["show", "show", "keys", "show", "keys"]) { %><%- include(name, { extra: name }) %><% } %>',
    '<%- include("show") %><% locals.include = (...args) => args.length %><%- include("show", { a }, 1) %>',
    '<% locals.z = 1 %><%- include("show") %><% delete locals.z %><%- include("show", { a: 2 }) %>',
    '<%- include("quit") %>kept',
    '<% try { include("absent") } catch { %>caught<% } %>',
    '<%= __filename.endsWith("page.ejs") %>',
  ],
  'eval and with': [
    '<%= eval("a + 1") %><% const local = 3; var v = 4 %><%= eval("local + v") %><% eval("a = 7; var w = 8") %><%= a %><%= w %>',
    '<% with (user) { %><%= name %><%= a %><% name = "x"; a = 2; var v = 3 } %><%= user.name %><%= a %><%= v %>',
  ],
}

const optionCases = [
  [{ delimiter: '?' }, '<?= html ?><% a %><?- include("show") ?><?? x ?>'],
  [{ openDelimiter: '[', closeDelimiter: ']' }, '[%= html %] <%= a %> [%_ if (a) { _%] x[% } %]'],
  [{ rmWhitespace: true }, '  a  \r\n\n\n  <% if (a) { %>\n    <%= b %>  \n <% } %>\n'],
  [{ localsName: 'it' }, '<%= it.a %><%= a %><%= typeof locals %>'],
  [{ strict: true }, '<%= locals.a %><%= typeof a %><% var b = 1; locals.a = 2 %><%= locals.b %><%= locals.a %>'],
  [
    { strict: true, destructuredLocals: ['a', 'z'] },
    '<%= a %><%= z %><% a = 2 %><%= locals.a %><%- include("show") %>',
  ],
  [{ _with: false }, '<%= typeof a %><%= locals.a %>'],
  [{ destructuredLocals: ['a', 'z'] }, '<%= a %><%= z %><%= b %>'],
  [{ outputFunctionName: 'echo' }, '<% echo(html); echo(null); list.forEach((x) => echo(x)) %>'],
  [{ escape: (value) => `{${value}}` }, '<%= html %><%= a %><%= nothing %><%- a %><%- include("show") %>'],
  [{ context: { own: 5, date: 'mine' } }, '<%= this.own %><%= this.date %><%= this.absent %>'],
  [{ unsafePrototypeLocals: true }, '<% a = 5; locals.extra = 6 %><%- include("show") %>'],
  [{ async: true }, '<%= await a %><%- await include("show") %><% for await (const x of list) { %><%= x %><% } %>'],
  [{ async: true }, '<% await Promise.all(list.map(async (x) => { %>a<% await x %>b<% })) %>'],
  [{ includer: (name) => ({ template: `${name} <%= a %>` }) }, '<%- include("virtual") %><%- include("show") %>'],
]

async function expectSameBytes(template, options) {
  const dir = folderWith({ ...partials, 'page.ejs': template })
  const expected = await renderWithEjs(dir, data(), options)
  const renderer = createRenderer({ dir, options, cache: true })
  expect(await renderer.render('page', data())).toBe(expected)
  expect(await renderer.render('page', data()), 'from the cache').toBe(expected)
  expect(await renderBytes({ dir, options }, data()), 'as bytes').toEqual(Buffer.from(expected))
}

describe.each(Object.entries(cases))('gives the bytes of ejs: %s', (_, templates) => {
  test.each(templates)('%j', (template) => expectSameBytes(template))
})

test.each(optionCases)('gives the bytes of ejs with the options %o', (options, template) =>
  expectSameBytes(template, options),
)

test('root and views give the includes of ejs', async () => {
  const dir = folderWith({ 'page.ejs': '<%- include("/top") %><%- include("shared") %>' })
  const options = { root: folderWith({ 'top.ejs': 'top' }), views: [folderWith({ 'shared.ejs': 'shared' })] }
  expect(await createRenderer({ dir, options }).render('page')).toBe(await renderWithEjs(dir, {}, options))
})

test('a global is read when it is used, even one that is undefined or has the name of a helper', async () => {
  const dir = folderWith({ 'page.ejs': '<%= late %>|<%= typeof late %>|<%= number(1) %>' })
  const renderer = createRenderer({ dir, cache: true })
  await expect(renderer.render('page')).rejects.toThrow('late')
  onTestFinished(() => vi.unstubAllGlobals())
  vi.stubGlobal('number', () => 'global')
  for (const value of [undefined, 'set']) {
    vi.stubGlobal('late', value)
    expect(await renderer.render('page')).toBe(await renderWithEjs(dir, {}))
  }
})

test('what is added to Object.prototype is not data of an include', async () => {
  const dir = folderWith({ 'page.ejs': '<%- include("row", { a: 1 }) %>', 'row.ejs': '<%= locals.isAdmin %>' })
  const renderer = createRenderer({ dir })
  Object.prototype.isAdmin = true
  try {
    expect(renderer.renderSync('page')).toBe('')
  } finally {
    delete Object.prototype.isAdmin
  }
})

test('an assignment without a declaration does not outlive its render, as it does in ejs', async () => {
  const renderer = createRenderer()
  await renderer.renderString('<% secret = 1; this.other = 2 %>')
  expect(await renderer.renderString('<%= typeof secret %> <%= typeof other %>')).toBe('undefined undefined')
  expect(globalThis).not.toHaveProperty('secret')
})

test('the data of the caller is not changed', async () => {
  const given = { a: 1 }
  await createRenderer().renderString('<% a = 2; locals.b = 3 %>', given)
  expect(given).toEqual({ a: 1 })
})

test('data never configures the engine', async () => {
  const hostile = {
    delimiter: '?',
    escapeFn: String,
    __append: String,
    settings: { 'view options': { delimiter: '?' } },
  }
  expect(await createRenderer().renderString('<%= x %><?= x ?>', { ...hostile, x: '<' })).toBe('&lt;<?= x ?>')
})
