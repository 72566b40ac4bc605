// Pages beside those of the guide, for what only the reference says.
import { code } from '../../forms/support.js'
import { readGuide, readText } from '../support.js'

const REFERENCE = '../reference/pages'
const inlineEdit = Object.entries(readGuide(REFERENCE)).filter(([path]) => /^pages\/contacts\/_?city/.test(path))
const [cell] = /^<td><turbo-frame.*/m.exec(readText(REFERENCE))

const link = (href, target, text) =>
  `<a href="${href}" hx-get="${href}" hx-target="#${target}" data-turbo-frame="${target}">${text}</a>`

export const MORE_PAGES = {
  ...Object.fromEntries(inlineEdit),
  'pages/contacts/cities.ejs': `<table><tr><% for (const [id, city] of [[1, 'Oslo'], [2, 'Lima']]) { %>${cell}<% } %></table>`,

  'pages/login.ejs': '<h1>Log in</h1>',
  'pages/404.ejs': '<h1>Nothing here</h1>',
  'pages/contacts/_middleware.js': code(
    `async (request, reply, next) => (await request.server.state.before?.(request, redirect)) ?? next()`,
  ),

  'pages/orders/index.ejs': `<h1>Orders</h1>
    <form <%= form.attrs() %>><%= form.hidden() %><%= form.live() %><%= form.field('title', { label: 'Quick' }) %></form>
    ${link('/orders/new', 'dialog', 'New')} ${link('/orders/new?live=1', 'dialog', 'New and live')}
    <% for (const id of [1, 2]) { %>
      <turbo-frame id="row-<%= id %>">${link('/orders/rename/<%= id %>', 'row-<%= id %>', 'Rename <%= id %>')}</turbo-frame>
    <% } %>`,
  'pages/orders/index.ejs.js': code('definePage({ actions: { default: action(v.form({ title: v.text() }), save) } })'),

  'pages/orders/new.ejs': `<% fragment('form') %>
    <% if (locals.asks) { %><p>Are you sure?</p><% } %>
    <form <%= form.attrs() %>>
      <%= form.hidden() %><%= form.summary() %><% if (request.query.live) { %><%= form.live() %><% } %>
      <%= form.field('title') %><%= form.refresh('Update') %>
      <% for (const row of form.rows('lines', 0)) { %><%= form.field(row + '[text]') %><% } %>
      <%= form.addRow('lines', 'Add') %>
      <% if (locals.asks) { %><button name="sure" value="on" autofocus>Yes</button><% } else { %><button>Save</button><% } %>
    </form><% stop() %>`,
  'pages/orders/new.ejs.js': code(`definePage({ fragment: 'form', actions: { default: action(
    v.form({ title: v.text(v.stringLength({ max: 9 })), lines: v.list(v.form({ text: v.text() })).default([]), sure: v.checkbox() }),
    (context) => (context.data.sure ? (save(context), redirect('/contacts')) : context.keep({ asks: true })),
  ) } })`),

  'pages/orders/rename.ejs': `<% fragment('form') %>
    <form <%= form.attrs() %>><%= form.hidden() %><%= form.field('title') %><button>Rename</button></form><% stop() %>`,
  'pages/orders/rename.ejs.js': code(`definePage({ fragment: 'form', params: { id: 'int' }, actions: {
    default: action(v.form({ title: v.text() }), (context) => (save(context), redirect('/orders#row-2'))),
  } })`),

  'pages/table.ejs': `<input aria-label="Note">
    <% fragment('table') %><turbo-frame id="table" data-turbo-action="advance">
      <% const next = withQuery({ page: page + 1 }) %>
      <h1>Page <%= page %></h1>
      <a href="<%= next %>" hx-get="<%= next %>" hx-target="#table" hx-swap="outerHTML" hx-push-url="true">Next</a>
    </turbo-frame><% stop() %>`,
  'pages/table.ejs.js': code(
    `definePage({ fragment: 'table', query: v.form({ page: v.integer().default(1) }), load: ({ query }) => query })`,
  ),
}
