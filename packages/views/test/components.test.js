import { describe, expect, test } from 'vitest'
import { createRenderer } from '../src/index.ts'
import { failureOf, folderWith, later, render, renderBytes, rendererWith } from './support.js'

const parts = {
  'card.ejs': '[<%= body %>|<%= slots.footer ?? "none" %>]',
  'call.ejs': '(<%= cell(value) %>)',
}

/** Renders as a string and as bytes, which must agree. */
async function renderBoth(page, files, data, options) {
  const settings = { dir: folderWith({ ...parts, ...files, 'page.ejs': page }), ...options }
  const html = await createRenderer(settings).render('page', { later, ...data })
  expect(String(await renderBytes(settings, { later, ...data }))).toBe(html)
  return html
}

const card = (inside, name = 'card') => `<% component("${name}") %>${inside}<% stop() %>`
const slot = (inside, name = 'footer') => `<% slot("${name}") %>${inside}<% stop() %>`

describe('slots', () => {
  test.each([
    ['a slot is markup, and its text stays text', card(`a${slot('<b><%= "<" %></b>')}z`), '[az|<b>&lt;</b>]'],
    ['the next call does not get it', card(slot('f')) + card('b'), '[|f][b|none]'],
    ['nor does a component in the body', card(slot('f') + card('in')), '[[in|none]|f]'],
    ['nor the one around it', card(card(slot('f'))), '[[|f]|none]'],
    ['a slot may hold a component', card(slot(card(slot('f')))), '[|[|f]]'],
    ['one that is given twice is joined', card(slot('1') + slot('2')), '[|12]'],
    ['a blank one is undefined', card(slot(' \r\n <%= "" %>')), '[|none]'],
    ['it may await', card(slot('<%= await later("<") %>')), '[|&lt;]'],
    ['it may print a promise', card(`<%= later(1, 5) %>${slot('<%= later(2) %>')}`), '[1|2]'],
    ['a function may give it', `<% function foot() { %>${slot('f')}<% } %>${card('<% foot() %>')}`, '[|f]'],
  ])('%s', async (_, page, expected) => {
    expect(await renderBoth(page)).toBe(expected)
  })

  test('a partial or a component inside the component has none, and an include has the same', async () => {
    const files = {
      'outer.ejs': `<%= partial("show") %>${card('')}<%- include("show") %>`,
      'show.ejs': '<%= slots.footer ?? "-" %>',
    }
    expect(await renderBoth(card(slot('f'), 'outer'), files)).toBe('-[|none]f')
  })

  test('any text is a name, and no name is there by itself', async () => {
    const files = { 'show.ejs': '<%= Object.keys(slots) %> <%= typeof slots.toString %>;' }
    const page = card(slot('x', '__proto__') + slot('y', 'top-bar'), 'show') + card('', 'show')
    expect(await renderBoth(page, files)).toBe('__proto__,top-bar undefined; undefined;')
  })

  test.each([true, false])('a component forwards one slot, or all (strictVariables: %s)', async (strictVariables) => {
    const files = {
      'one.ejs': card(slot('<%= slots.footer %>')),
      'all.ejs': '<% component("card", { slots }) %><% stop() %>',
      'more.ejs': `<% component("both", { slots }) %>${slot('h', 'header')}<% stop() %>`,
      'both.ejs': '<%= slots.header %><%= slots.footer %>;',
    }
    const page = ['one', 'all', 'more'].map((name) => card(slot('<i>'), name) + card('', name)).join('')
    expect(await renderBoth(page, files, {}, { strictVariables })).toBe('[|<i>][|none][|<i>][|none]h<i>;h;')
  })

  test.each([
    [`\n${slot('x')}`, 'PW_VIEW_BLOCK', 'has no component() around it'],
    [card(slot(`\n${slot('x', 'inner')}`)), 'PW_VIEW_BLOCK', 'is inside slot("footer")'],
    ['<% component("card") %>\n<% slot("footer") %>', 'PW_VIEW_BLOCK', 'slot("footer") is never closed'],
    [card('\n<% slot() %>'), 'PW_VIEW_HELPER', 'takes a name'],
    [`<% component("card", { slots: [1] }) %>${slot('x')}\n<% stop() %>`, 'PW_VIEW_HELPER', 'Rename the data'],
    [card(slot('\n<%= Promise.reject(new Error("no")) %>')), 'PW_VIEW_RENDER', 'no'],
  ])('%j is an error on line 2', async (page, code, message) => {
    const error = await failureOf(render({ ...parts, 'page.ejs': page }))
    expect(error).toMatchObject({ code, line: 2, message: expect.stringContaining(message) })
  })

  test.each([
    ['inside a slot', card(slot('a<% fragment("f") %>b<% stop() %>c'))],
    ['around a slot', card(`<% fragment("f") %>b${slot('c')}<% stop() %>`)],
    ['inside a snippet', '<% const s = snippet(() => { %>a<% fragment("f") %>b<% stop() %><% }) %><%= s() %>'],
  ])('a fragment %s', (_, page) => {
    expect(rendererWith({ ...parts, 'page.ejs': page }).renderSync('page', {}, { fragment: 'f' })).toBe('b')
  })
})

describe('snippets', () => {
  const bold = '<% const s = snippet((x) => { %><b><%= x %></b><% }) %>'
  const slow = '<% const s = snippet(async (x, ms) => { %>(<%= x %><% await later(0, ms) %><%= x %>)<% }) %>'

  test.each([
    ['never called', `a${bold}z`, 'az'],
    ['twice, in another order', `${bold}<% const [a, b] = [s("<"), s(2)] %><%= b %><%= a %>`, '<b>2</b><b>&lt;</b>'],
    ['in a partial', `${bold}a<%= partial("call", { cell: s, value: "&" }) %>z`, 'a(<b>&amp;</b>)z'],
    ['in an include', `${bold}a<%- include("call", { cell: s, value: 1 }) %>z`, 'a(<b>1</b>)z'],
    ['in a slot', bold + card(slot('<%= s(1) %>')), '[|<b>1</b>]'],
    [
      'with a component in it',
      `<% const s = snippet(() => { %>${card(slot('f'))}<% }) %>${card('<%= s() %>')}`,
      '[[|f]|none]',
    ],
    ['recursively', '<% const s = snippet((n) => { %>(<%= n && s(n - 1) %>)<% }) %><%= s(2) %>', '(((0)))'],
    [
      'of a declared function',
      '<% function f(x) { %><i><%= x %><% } %><% const h = snippet(f)(1) %>a<%= h %><% f(2) %>',
      'a<i>1<i>2',
    ],
    [
      'with a function that prints in place',
      '<% function dot() { %>.<% } const h = snippet(() => { dot() })() %>a<%= h %>',
      'a.',
    ],
    ['through this', '<% const h = this.snippet(() => { %>s<% })() %>a<%= h %>', 'as'],
    ['beside eval', '<% const h = snippet(() => { %><%= eval("1") %><% })() %>a<%= h %>', 'a1'],
    ['under with', '<% with ({ x: 1 }) { const h = snippet(() => { %>s<%= x %><% })() %>a<%= h %><% } %>', 'as1'],
    [
      'with a var of the template',
      '<% var n = 0; const s = snippet(() => { %><%= ++n %><% }) %><%= s() %><%= s() %><%= n %>',
      '122',
    ],
    ['without markup, it gives its value as text', '<%- snippet((x) => x)("<") %>', '&lt;'],
    ['empty, it is falsy', '<%= snippet(() => {})() || "none" %>', 'none'],
    [
      'deferred, with a name that is not declared',
      '<% n = 1; const cell = snippet(() => { %><%= n++ %><% }) %><%= defer("call", { cell, value: later() }) %>',
      '(1)',
    ],
    ['printed while they wait', `${slow}<%= s(1, 9) %>-<%= s(2, 1) %>`, '(11)-(22)'],
    ['at once', `${slow}a<%- (await Promise.all([9, 1, 5].map((n) => s(n, n)))).join("") %>z`, 'a(99)(11)(55)z'],
    ['waiting in a partial', `${slow}<%= partial("call", { cell: s, value: 1 }) %>z`, '((11))z'],
    [
      'with a printed await',
      '<% const s = snippet((x) => { %>(<%= await later(x) %>)<% }) %><%= s(1) %><%= s(2) %>',
      '(1)(2)',
    ],
    [
      'with a loop and a callback that wait',
      '<% const s = snippet(async (x) => { [1, 2].forEach((n) => { await later(0, x); %><%= x * n %>,<% }); await later().then(() => { %>t<%= x %>;<% }) }) %><%= s(5) %><%= s(1) %>',
      '5,10,t5;1,2,t1;',
    ],
    [
      'with an arrow that waits and then prints',
      '<% function show(x) { %><%= x %><% } const s = snippet(async (x) => show(await later(x, x))) %><%= s(5) %>-<%= s(1) %>',
      '5-1',
    ],
  ])('%s', async (_, page, expected) => {
    expect(await renderBoth(page)).toBe(expected)
  })

  test('a layout calls the snippet of a page that has ended', async () => {
    const page = `<% const s = snippet(() => { placeholder("p").captureStart() %>c<% placeholder("p").captureEnd() %><%= title %><% }); layout("frame", { s }) %>page`
    const files = { 'frame.ejs': '<%= s() %>:<%- body %>:<%= placeholder("p") %>' }
    expect(await renderBoth(page, files, { title: '<' })).toBe('&lt;:page:c')
  })

  test.each(['', 'async '])('one that throws (%s) leaves the output sound', async (kind) => {
    const broken = `<% const s = snippet(${kind}() => { %>lost<% component("card") %>lost<% nope() }) %>`
    const call = `<% try { %><%= ${kind && 'await '}s() %><% } catch { %>caught<% } %>`
    expect(await renderBoth(broken + card(`a${slot(call)}z`))).toBe('[az|caught]')
  })

  test.each([
    ['(x) => { %>\n<%= x.a.b %>\n<% }', 'PW_VIEW_RENDER', "reading 'b'"],
    ['async (x) => { await later()\nawait Promise.reject(new Error("no"))\n}', 'PW_VIEW_RENDER', 'no'],
    ['() => { %>\n<% start("a") %>\n<% }', 'PW_VIEW_BLOCK', 'never closed'],
    ['() => { %>\n<% stop() %>\n<% }', 'PW_VIEW_BLOCK', 'in this template or snippet'],
    ['() => { %>\n<% slot("a") %>\n<% }', 'PW_VIEW_BLOCK', 'has no component()'],
    ['() => { %>\n<%= cell() %>\n<% }', 'PW_VIEW_RECURSION', 'snippet'],
    ['async () => { await null %>\n<%= cell() %>\n<% }', 'PW_VIEW_RECURSION', 'snippet'],
    ['() => { %>\n<% const x = await 1 %>\n<% }', 'PW_VIEW_SYNTAX', 'Make it async'],
  ])('an error in %j names the line of the template that has the snippet', async (fn, code, message) => {
    const page = `<% const cell = snippet(${fn}) %>${card('<%= partial("call", { cell, value: 1 }) %>')}`
    const error = await failureOf(render({ ...parts, 'page.ejs': page }, { later }))
    expect(error).toMatchObject({ code, line: 2, message: expect.stringContaining(message) })
    expect(error.file).toMatch(/page\.ejs$/)
  })

  test.each([
    ['<%= "a" + s(1) %>', 'PW_VIEW_ASYNC', 'await it first'],
    ['<%- [1, 2].map(s).join("") %>', 'PW_VIEW_ASYNC', 'snippet was used as a string'],
    ['<%= [1, 2].map(s) %>', 'PW_VIEW_ASYNC', 'snippet was used as a string'],
    ['<%= partial("call", { cell: snippet((row) => { %>x<% }) }) %>', 'PW_VIEW_SYNTAX', 'in a <% %> tag'],
    ['<%- [1].map(function (n) { %>x<% }) %>', 'PW_VIEW_SYNTAX', 'cannot end inside a function'],
    ['<% snippet(() => { [1].forEach(async () => { await 0 %>x<% }) })() %>', 'PW_VIEW_ASYNC', 'await that function'],
    [
      '<% async function f() { await later() %>x<% } %><%= snippet(async () => { f() })() %>',
      'PW_VIEW_ASYNC',
      'await that function',
    ],
    ['<% snippet("row") %>', 'PW_VIEW_HELPER', 'takes a function'],
  ])('%j is an error', async (use, code, message) => {
    const error = await failureOf(render(`${slow}\n${use}`, { later }))
    expect(error).toMatchObject({ code, line: 2, message: expect.stringContaining(message) })
  })
})

describe('a template with its own slot, slots or snippet', () => {
  test('data and helpers of those names win', async () => {
    const page =
      '<%= slot(1) %><% snippet(() => { %>in place<% }) %><% component("list", { slots }) %><% stop() %><% component("list") %><% stop() %>'
    const own = { slot: (n) => n + 1, snippet: (fn) => fn() }
    const files = { 'list.ejs': '<%= slots.join() %>' }
    const defaultContext = { slots: [9] }
    expect(await renderBoth(page, files, { ...own, slots: [3, 4] }, { defaultContext })).toBe('2in place3,49')
    expect(await renderBoth(page, files, { slots: [3] }, { helpers: { ...own, slots: [7] } })).toBe('2in place37')
  })

  test.each([true, false])('optional data stays absent (strictVariables: %s)', async (strictVariables) => {
    const probe =
      '<%= [typeof slots, slots ?? 1, slots?.map(String), locals.slots, typeof slot, slot?.start, slot?.(), snippet?.(), snippet ?? 2] %>;'
    const html = await renderBoth(probe + card('', 'probe'), { 'probe.ejs': probe }, {}, { strictVariables })
    expect(html).toBe('undefined,1,,,undefined,,,,2;'.repeat(2))
  })

  test.each(['slots.length', 'slot.start', 'snippet.title'])('missing data in %s is still an error', async (code) => {
    expect((await failureOf(render(`<%= ${code} %>`))).code).toBe('PW_VIEW_UNKNOWN_NAME')
  })
})
