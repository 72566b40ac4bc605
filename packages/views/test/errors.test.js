import { describe, expect, test } from 'vitest'
import { failureOf, render } from './support.js'

describe('unknown names', () => {
  test('throw when reached, with file, line and excerpt', async () => {
    const error = await failureOf(render('<% if (false) { %><%= never %><% } %>\n<p><%= titel %></p>\nend'))
    expect(error).toBeInstanceOf(ReferenceError)
    expect(error).toMatchObject({ code: 'PW_VIEW_UNKNOWN_NAME', line: 2, file: expect.stringMatching(/page\.ejs$/) })
    expect(error.message).toContain('page.ejs:2: titel is not defined')
    expect(error.message).toContain('> 2 | <p><%= titel %></p>')
    expect(error.stack).toContain('page.ejs:2')
  })

  test('do not throw under typeof, ?? and ?.', async () => {
    const page = '<%= typeof x %>|<%= x ?? y ?? 1 %>|<%= x?.y.z %>|<%= x?.() %>|<% x ??= 2 %><%= x %>'
    expect(await render(page)).toBe('undefined|1|||2')
  })

  test.each(['x += 1', 'x++', 'x()', '[x]', 'null ?? x'])('throw in %s', async (code) => {
    expect((await failureOf(render(`<% ${code} %>`))).code).toBe('PW_VIEW_UNKNOWN_NAME')
  })

  test('are undefined without strictVariables', async () => {
    const page = '<%= x %>|<%= x === undefined %>|<%= date %>|<%= section ? 1 : 0 %>'
    expect(await render(page, {}, { strictVariables: false })).toBe('|true||0')
  })

  test('include the name of a helper that is printed or tested instead of called', async () => {
    expect((await failureOf(render('<%= date %>'))).message).toContain('date is not defined')
  })

  test('stay unknown when Object.prototype is polluted', async () => {
    Object.prototype.isAdmin = true
    try {
      expect(await render('<%= locals.isAdmin %>|<%= Object.keys(locals) %>', { a: 1 })).toBe('|a')
    } finally {
      delete Object.prototype.isAdmin
    }
  })
})

describe('the line of an error', () => {
  const lines = (count) => '<p>text</p>\n'.repeat(count)

  test.each([
    ['a missing parenthesis', `${lines(6)}<% if (a { %>\nx\n<% } %>`, 7],
    ['a tag that is not closed', `${lines(3)}<%= a\n${lines(3)}<%= b %>`, 4],
    ['a brace that is not closed', `${lines(1)}<% if (a) { %>\n${lines(4)}`, 2],
    ['a brace too many', `${lines(2)}<% } %>\n${lines(4)}`, 3],
    ['an unfinished expression', `${lines(2)}<%= a + %>\n${lines(4)}<%= b %>`, 3],
    ['an unfinished call', `<% f( %>\n${lines(4)}<%= b %>`, 1],
    ['the middle of a long tag', '<%\nconst a = 1\n\n\nconst = 2\n%>', 5],
    ['a second declaration', '<% let a %>\n<% let a %>', 2],
    ['Windows line ends', 'a\r\nb\r\n<% ) %>', 3],
  ])('syntax: %s', async (_, page, line) => {
    for (const rmWhitespace of [false, true]) {
      const error = await failureOf(render(page, {}, { options: { rmWhitespace } }))
      expect(error).toMatchObject({ code: 'PW_VIEW_SYNTAX', line })
      expect(error.message).toContain(`> ${line} | ${page.split(/\r?\n/)[line - 1]}`)
    }
  })

  test.each([
    ['the middle of a long tag', '\n\n<%\nconst a = 1\n\nnull.x\nconst b = 2 %>', 6],
    ['after comments and trimmed lines', '<%# a\nb -%>\n  <%_ _%>\n\n<%= null.x %>', 5],
    ['a callback', '<% [1].forEach(() => { %>\n<%= null.x %>\n<% }) %>', 2],
    ['after a call of a function', '<% function f() {\nreturn null\n} %>\n<%= f().x %>', 4],
    ['else if', '<% if (false) { %>\n<% } else if (null.x) { %>\n<% } %>', 2],
    ['an unknown name in a long expression', '<%= [1,\n2,\nnope] %>', 3],
    ['a missing include', '\n<%- include("nope") %>', 2],
    ['a thrown string', '\n<% throw "text" %>', 2],
    ['a thrown null', '\n<% throw null %>', 2],
  ])('run time: %s', async (_, page, line) => {
    for (const rmWhitespace of [false, true]) {
      expect((await failureOf(render(page, {}, { options: { rmWhitespace } }))).line).toBe(line)
    }
  })
})

test('a failure in a partial of a layout names that file alone, and keeps its cause', async () => {
  const files = { 'page.ejs': 'x', 'frame.ejs': '<%- partial("nav") %>', 'nav.ejs': '\n<%= null.x %>' }
  const error = await failureOf(render(files, {}, { layout: 'frame' }))
  expect(error.message).toMatch(/^\S+nav\.ejs:2: Cannot read properties of null/)
  expect(error.message).not.toContain('frame.ejs')
  expect(error.cause).toBeInstanceOf(TypeError)
})

test.each([
  ['<% list.each() %>', 'list.each is not a function'],
  ['<% var v = {}; v.each() %>', 'v.each is not a function'],
  ['<% list() %>', 'list is not a function'],
  ['<% this.nope() %>', 'this.nope is not a function'],
  ['<% include("row").each() %>', 'include(...).each is not a function'],
  ['<% (z = {}).each() %>', 'z.each is not a function'],
  ['<% __output.each() %>', '__output.each is not a function'],
  ['<% Math.each() %>', 'Math.each is not a function', { strict: true }],
  ['<% for (const x of count); %>', '(a value) is not iterable: count'],
  ['<% for (const x of list.rows); %>', 'list.rows is not iterable'],
  ['<% for (const x of locals.rows ?? count); %>', 'count is not iterable'],
  ['<% for (const x of isNaN(1)); %>', '(a value) is not iterable'],
  ['<% [...count] %>', '(a value) is not iterable: count'],
  ['<% escapeFn?.("a").each() %>', 'escapeFn(...).each is not a function'],
])('%s speaks of the names in the template', async (page, message, options) => {
  const error = await failureOf(render({ 'page.ejs': page, 'row.ejs': '' }, { list: [], count: 1 }, { options }))
  expect(error.message).toContain(`:1: ${message}`)
})

test('an HTTP error from a helper passes through as it is', async () => {
  const forbidden = Object.assign(new Error('No'), { statusCode: 403 })
  const check = () => {
    throw forbidden
  }
  expect(await failureOf(render('<% check() %>', {}, { helpers: { check } }))).toBe(forbidden)
})

test.each([
  ['an include', '<%- include("page") %>'],
  ['a partial', '<%- partial("page") %>'],
  ['a component', '<% component("page") %><% stop() %>'],
  ['a layout', '<% layout("page") %>'],
  ['an async include', '<% await null %><%- include("page") %>'],
  ['two async includes', '<% await null %><%- include("page") %><%- include("page") %>'],
  [
    'two includes that catch',
    '<% for (const n of [1, 2]) try { %><%- include("page") %><% } catch {} %><%- include("page") %>',
  ],
])('%s that never ends is an error', async (_, page) => {
  const error = await failureOf(render(page))
  expect(error).toMatchObject({ code: 'PW_VIEW_RECURSION', message: expect.stringContaining('page.ejs') })
})

test('honest recursion may go deep', async () => {
  expect(await render('<% if (n) { %>.<%- include("page", { n: n - 1 }) %><% } %>', { n: 490 })).toHaveLength(490)
})
