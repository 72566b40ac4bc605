// @module-tag editor
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest'
import { createProject } from '../../cli/test/support.js'
import { Editor } from './editor.js'
import { SHOP, waitUntilLearned } from './shop.js'

const INDEX = 'pages/index.ejs'
const PANEL = 'templates/panel.ejs'
const inPanel = (inside) => `<% component('panel') %>${inside}<% stop() %>`
let editor

beforeAll(async () => {
  const files = {
    ...SHOP,
    [PANEL]: '<%= slots.header %>\n<%= slots.footer %>',
    'pages/about.ejs': inPanel("<% slot('footer') %>x<% stop() %>"),
    'templates/list.ejs': '<%# @data<T> { rows: T[], item: (row: T) => string } %>',
  }
  editor = await Editor.start(createProject(files))
  await waitUntilLearned(editor)
})
afterEach(() => {
  editor.closeAll()
  expect(editor.log).toEqual([])
})
afterAll(async () => expect(await editor.stop()).toBe(0))

test.each([
  [INDEX, inPanel("<% slot('‸') %><% stop() %>"), ['footer', 'header']],
  [INDEX, "<% component('panel') %>\n<% slot('fo‸ %>", ['footer', 'header']],
  [INDEX, "<% slot('‸') %>", []],
  [PANEL, '<%= slots.‸ %>', ['footer']],
  [PANEL, '<%= slots.tools %><%= slots.fo‸ %>', ['footer', 'tools']],
  [
    INDEX,
    "<% const item = snippet((row) => { %><%= row.‸ %><% }) %><%= partial('list', { rows: products, item }) %>",
    ['price', 'title'],
  ],
  [INDEX, "<%= partial('list', { rows: products, item: (row) => row.‸ }) %>", ['price', 'title']],
  [INDEX, "<%= partial('list', { ‸ }) %>", ['item', 'rows']],
  ['templates/list.ejs', '<%# @data<T extends { id: number }> { rows: T[] } %><%= rows[0].‸ %>', ['id']],
])('completion in %s of %j', async (path, text, labels) => {
  expect((await editor.complete(path, text)).sort()).toEqual(labels)
})

test('a slot leads to where it is read, and back', async () => {
  const call = inPanel("<% slot('foo‸ter') %><% stop() %>")
  expect((await editor.ask('hover', INDEX, call)).contents.value).toContain('A slot of')
  expect(await editor.define(INDEX, call)).toEqual([`${PANEL}: footer %>`])
  editor.closeAll()
  expect(await editor.define(PANEL, '<%= slots.foo‸ter %>')).toEqual([
    expect.stringMatching(/^pages\/about.ejs: 'footer'/),
  ])
  expect((await editor.ask('hover', PANEL, '<%= slots.foo‸ter %>')).contents.value).toContain('HtmlString | undefined')
})

test('a misspelt slot is underlined', async () => {
  expect(await editor.diagnose(INDEX, inPanel("<% slot('foter') %><% stop() %>"))).toEqual([
    expect.stringMatching(/^'foter': .* never reads the slot "foter". Did you mean "footer"\?$/),
  ])
})

test('a property is renamed inside a snippet, and in the data of a generic partial', async () => {
  const page =
    "<% const item = snippet((row) => { %><%= row.title %><% }) %><%= locals.rows %><%= partial('list', { rows: products, item }) %>"
  editor.type(INDEX, page)
  const changed = await editor.rename(
    'templates/list.ejs',
    '<%# @data<T> { ro‸ws: T[], item: (row: T) => string } %>',
    'all',
  )
  expect(changed[INDEX]).toBe(page.replace('{ rows:', '{ all:'))
  expect((await editor.rename(INDEX, page.replace('title', 'ti‸tle'), 'name'))['products.ts']).toContain('name: string')
})
