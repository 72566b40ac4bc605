import { expect, test } from 'vitest'
import { safe } from '../src/index.ts'
import { failureOf, later, render, rendererWith } from './support.js'

const data = { later, safe, fail: async () => Promise.reject(new Error('boom', { cause: await later() })) }
const parts = {
  'slow.ejs': '<b><%= await later(locals.n ?? "slow", locals.wait) %></b>',
  'outer.ejs': '(<%- include("slow") %>)',
  'card.ejs': '[<%= body.length %><%= body %>]',
  'late.ejs': '<% await later(); headTitle("Late"); start("s") %>S<% stop() %>',
  'broken.ejs': '\n<% await fail() %>',
}

test.each([
  ['await in a tag', '<% const x = await later(1) %><%= x %><%= await later("<") %>', '1&lt;'],
  ['promises in both tags', '<%= later("<", 5) %><%- later("<") %><%= later(safe("<")) %><%= later(null) %>', '&lt;<<'],
  ['an async include', 'a<%- include("outer") %>z', 'a(<b>slow</b>)z'],
  ['an async partial', '<%= partial("slow", { later }) %>', '<b>slow</b>'],
  ['an awaited include', '<%- (await include("slow")).toUpperCase() %>', '<B>SLOW</B>'],
  [
    'includes in a callback, in order',
    '<% [9, 1].forEach((n) => { %><%- include("slow", { n, wait: n }) %><% }) %>',
    '<b>9</b><b>1</b>',
  ],
  [
    'await in forEach',
    '<% let sum = 0; [9, 1].forEach(function (n, i) { sum += await later(n, n) %><%= i %>:<%= sum %> <% }) %>=<%= sum %>',
    '0:9 1:10 =10',
  ],
  [
    'await in nested and async callbacks',
    '<% (await later(new Set([9, 1])))?.forEach(async (n) => { [1, 2].map((m) => { %><%= await later(n * m, n) %>,<% }) }) %>.',
    '9,18,1,2,.',
  ],
  ['a printed await in any function', '<% function f() { %><%= await later("<") %>!<% } f() %>', '&lt;!'],
  ['for await', '<% for await (const x of [later(1), 2]) { %><%= x %><% } %>', '12'],
  ['a promise in a component', '<% component("card") %><%= later("abc") %><% stop() %>', '[3abc]'],
  [
    'a promise in a section',
    '<% push("s") %><%= later(1) %><% stop() %><% push("s") %>2<% stop() %><%= section("s") %>',
    '12',
  ],
  ['a failure that the template catches', '<% try { await include("broken") } catch { %>caught<% } %>', 'caught'],
])('%s', async (_, page, expected) => {
  expect(await render({ ...parts, 'page.ejs': page }, data)).toBe(expected)
})

test('the layout waits for what async partials add', async () => {
  const files = {
    ...parts,
    'page.ejs': '<% include("late") %><% start("t") %><%= later("abc", 5) %><% stop() %>',
    'frame.ejs': '<%= headTitle() %><%= section("s") %><%= section("t").length %><%- include("slow") %>',
  }
  expect(await render(files, data, { layout: 'frame' })).toBe('<title>Late</title>S3<b>slow</b>')
})

test('promises and sections keep their places in long output', async () => {
  const rows = '<% for (let i = 0; i < 9000; i++) { %><%= i %>,<% } %>'
  const text = Array.from({ length: 9000 }, (_, index) => `${index},`).join('')
  const source = `${rows}<%= later("a") %>${rows}<% start("s") %>b${rows}<% stop() %>c<%= section("s") %>`
  expect(await render(source, data)).toBe(`${text}a${text}cb${text}`)
})

test('a fragment may hold a promise', async () => {
  const renderer = rendererWith({ 'page.ejs': 'a<% fragment("f") %><%= later(1) %><% stop() %>' })
  expect(await renderer.render('page', data, { fragment: 'f' })).toBe('1')
})

// Vitest fails the run on an unhandled rejection, which in an app would end the process.
test.each([
  ['printed', '\n\n<%= fail() %>\n<% await later(0, 20) %>', 'page.ejs:3: boom'],
  ['printed twice', '<%= fail() %>\n<%= fail() %>', 'page.ejs:1: boom'],
  ['in an include', '<%- include("broken") %>', 'broken.ejs:2: boom'],
  ['in an include that is not printed', '<% include("broken") %>', 'broken.ejs:2: boom'],
  ['in a section that is not printed', '<% start("s") %><%= fail() %><% stop() %>', 'page.ejs:1: boom'],
  ['in a component', '<% component("card") %><%= fail() %><% stop() %>', 'page.ejs:1: boom'],
  ['before another failure', '<%= fail() %><%- include("broken") %><%= null.x %>', "reading 'x'"],
])('a rejection %s fails the render, and only the render', async (_, page, message) => {
  await expect(render({ ...parts, 'page.ejs': page }, data)).rejects.toThrow(message)
  await later(0, 10)
})

test('an async include that is used as a string is an error, not [object Promise]', async () => {
  const error = await failureOf(
    render({ ...parts, 'page.ejs': '<%- [1].map(() => include("slow")).join("") %>' }, data),
  )
  expect(error).toMatchObject({ code: 'PW_VIEW_ASYNC', line: 1 })
})

test('await in a function that nothing waits for is a syntax error with the fix', async () => {
  const error = await failureOf(render('\n<% [1].filter((x) => await x) %>'))
  expect(error).toMatchObject({ code: 'PW_VIEW_SYNTAX', line: 2, message: expect.stringContaining('Make it async') })
})

test('renderSync refuses a template that has to wait', () => {
  expect(() => rendererWith(parts).renderSync('broken', data)).toThrow('Use render()')
})
