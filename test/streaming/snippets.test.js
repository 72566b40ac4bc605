// A snippet runs as a part of the render that calls it, which may have started after its page was sent.
import pages from '@pagewright/pages'
import views from '@pagewright/views'
import Fastify from 'fastify'
import { expect, onTestFinished, test } from 'vitest'
import { projectWith } from '../support/files.js'

async function start(files, output) {
  const app = Fastify()
  onTestFinished(() => app.close())
  const dir = `${projectWith({ 'pages/_layout.ejs': '<%= headLink() %><body><%- body %></body>', ...files })}/pages`
  return await app.register(views, { dir, output }).register(pages, { dir })
}

test.each(['string', 'bytes'])(
  'as %s, a streamed part gets the styles and the failure of a snippet',
  async (output) => {
    const app = await start(
      {
        'pages/index.ejs': `<% const styled = snippet(async () => { await null; headLink('/cell.css') %><b>cell</b><% }) %>
        <% const broken = snippet(async () => { await null %>lost<% throw new Error('no') }) %>
        <%= defer('_part', { cell: styled }) %><%= defer('_part', { cell: broken }, '', { error: 'Sorry' }) %>`,
        'pages/_part.ejs': '<% await null %>(<%= cell() %>)',
      },
      output,
    )
    const { statusCode, body: html } = await app.inject('/')
    expect(statusCode).toBe(200)
    expect(html).toMatch(/<body>.*cell\.css.*<section data-part="deferred-1">\(<b>cell<\/b>\)<\/section>/s)
    expect(html).toContain('Sorry')
    expect(html).not.toContain('(lost')
  },
)

test('a snippet is inside the fragment of the partial that calls it', async () => {
  const app = await start({
    'pages/index.ejs':
      "<% const cell = snippet((n) => { %><%= defer('_slow', { n }) %><% }) %><%= partial('_list', { cell }) %>",
    'pages/_list.ejs': "<%= cell(1) %><% fragment('row') %>[<%= cell(2) %>]<% stop() %>",
    'pages/_slow.ejs': '<%= await n %>',
  })
  expect(await app.view('index', {}, { fragment: 'row' })).toBe('[2]')
})
