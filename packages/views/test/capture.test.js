import { createRenderer } from '@pagewright/views'
import { expect, test } from 'vitest'
import { folderWith } from '../../../test/support/files.js'

function render(page, layout, data, more) {
  const dir = folderWith({ 'page.ejs': page, 'layout.ejs': layout, ...more })
  return createRenderer({ dir, layout: 'layout' }).render('page', data)
}

test('in a layout, content is the page, unless the data has that name', async () => {
  expect(await render('<p>', '<%= content %> <%= typeof content %>')).toBe('<p> undefined')
  expect(await render('<p>', '<%= content %>', { content: '<' })).toBe('&lt;')
  await expect(render('<%= content %>', '')).rejects.toThrow('content is not defined')
})

test('markup is captured into a placeholder, also around a partial that uses it, and with a promise', async () => {
  const page = `<% const aside = placeholder('aside'); aside.captureStart() %><b><%= '<' %><%- include('part') %></b><% aside.captureEnd() -%>
<% include('part'); aside.captureStart('PREPEND') %><%= Promise.resolve('first') %><% aside.captureEnd() %>page`
  const more = { 'part.ejs': "<% placeholder('aside', 'part') %>" }
  expect(await render(page, "<%= placeholder('aside') %>|<%- body %>", {}, more)).toBe('firstpart<b>&lt;</b>|page')
})

test('code is captured into scripts and styles', async () => {
  const page = `<% headScript().captureStart('append', 'module') %>go(<%= json('</script>') %>)<% headScript().captureEnd() -%>
<% headStyle().captureStart() %>a > b {}<% headStyle().captureEnd() %>`
  expect(await render(page, '<%= headScript() %><%= headStyle() %><%- body %>')).toBe(
    '<script type="module">go("\\u003C/script\\u003E")</script><style>a > b {}</style>',
  )
})

test.each([
  ["<% placeholder('a').captureStart() %>", 'is never closed. Add captureEnd().'],
  ["<% start('a'); placeholder('a').captureEnd() %>", 'captureEnd() has no captureStart()'],
  ["<% headScript().captureStart('set') %>", 'takes one of append, prepend, but got "set"'],
])('%s is an error', async (page, message) => {
  await expect(render(page, '')).rejects.toThrow(message)
})
