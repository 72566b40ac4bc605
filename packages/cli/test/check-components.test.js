// What `check` knows of slots, snippets, generic data, sections and cached partials. A line that ends in a comment gets a problem with that text.
import { expect, test } from 'vitest'
import { APP, createProject, pagewright, withTypeScript5 } from './support.js'

async function expectMarkedProblems(files, create = createProject) {
  const { stdout, stderr } = await pagewright(create({ 'app.ts': APP, ...files }), 'check')
  expect(stderr).toBe('')
  const found = [...stdout.matchAll(/^(\S+:\d+):\d+ (.*)/gm)].map(([, place, message]) => `${place} ${message}`)
  const marked = Object.entries(files).flatMap(([file, text]) =>
    text.split('\n').flatMap((line, index) => {
      const [, message] = /(?:<%#|\/\/) ! (.*?)(?: %>)?$/.exec(line) ?? []
      return message ? { place: `${file}:${index + 1} `, message } : []
    }),
  )
  const fits = (problem, { place, message }) => problem.startsWith(place) && problem.includes(message)
  expect({
    unexpected: found.filter((problem) => !marked.some((mark) => fits(problem, mark))),
    missing: marked.filter((mark) => !found.some((problem) => fits(problem, mark))),
  }).toEqual({ unexpected: [], missing: [] })
}

const DATA = {
  'rows.ts': 'export interface Row { id: number; name: string }\nexport const rows: Row[] = []',
  'pages/index.ejs.ts': `import { definePage } from '@pagewright/pages'
    import { rows } from '../rows.ts'
    export default definePage({ load: () => ({ rows, slow: Promise.resolve(rows) }) })`,
}

test.concurrent('slots', async () => {
  const call = (name, slot) => `<% component('${name}') %><% slot('${slot}') %>x<% stop() %><% stop() %>`
  await expectMarkedProblems({
    'pages/index.ejs': `${call('_card', 'footer')}${call('_card', 'top-bar')}${call('_card', 'aside')}
      ${call('_card', 'foter')}<%# ! warning: pages/_card.ejs never reads the slot "foter". Did you mean "footer"? %>
      ${call('_card', 'menu')}<%# ! never reads the slot "menu". It reads "footer", %>
      ${call('_panel', 'footer')}${call('_any', 'menu')}${call('_typed', 'note')}${call('_strict', 'head')}
      ${call('_panel', 'menu')}<%# ! never reads the slot "menu" %>
      <% component('_strict') %><% stop() %><%# ! 'slots' is missing %>
      <% slot('footer') %><% stop() %><%# ! warning: This slot() is not directly between %>
      <% function foot() { slot('footer') %>x<% stop() } %><% component('_card') %><% foot() %><% stop() %>
      <%= slots.footer %><%# ! slots is not defined %>
      <% component('_typed', { slots: { note: 'text' } }) %><% stop() %><% component('_box') %>x<% stop() %>
      <%= partial('_box') %><%# ! warning: pages/_box.ejs needs a body, which partial() does not give %>
      <%= defer('_boxed', { title: 'a' }) %><%# ! needs a body, which defer() %>
      <%= partial('_box', { body: 'text' }) %><%= partial('_boxed', { ...{ body: '' } }) %><%= partial('_maybe') %><%= partial('_if') %>`,
    'pages/_box.ejs': '<%# @data { title?: string } %><%= body %>',
    'pages/_boxed.ejs': "<%- include('_box') %>",
    'pages/_maybe.ejs': "<%= body ?? 'None' %>",
    'pages/_if.ejs': "<% if (locals.a) { %><%= body %><% } %><%= locals.a && body %><%= locals.a ? body : '' %>",
    'pages/_forwards.ejs': `<%# @data { title: string } %>
      <% component('_typed', { title, slots }); stop(); component('_strict', { slots }); stop() %><%= partial('_typed', { slots }) %>
      <% component('_typed', { titel: title, slots }); stop() %><%# ! 'titel' does not exist %>`,
    'pages/_adds.ejs': `<%# @data { slots: { note: string } } %><% component('_typed', { slots }); stop() %>
      <% component('_strict', { slots }) %><% slot('head') %>x<% stop() %><% stop() %>
      <% component('_strict', { slots }); stop() %><%# ! 'head' is missing %>`,
    'pages/open.ejs': "<% component('_card') %><% slot('footer') %>x<% stop() %><%# ! is never closed %>",
    'pages/_card.ejs': `<% if (slots.footer) { %><%- slots.footer %><% } %><%= slots['top-bar'] %><%= slots.unused %><%- include('_side') %>
      <%= slots.fooetr %><%# ! warning: No call gives the slot "fooetr". Did you mean "footer"? %>
      <%= slots.footer.length %><%# ! possibly 'undefined' %>`,
    'pages/_side.ejs': '<% const { aside } = slots %><%= aside %>',
    'pages/_panel.ejs': "<% component('_card', { slots }) %><% stop() %>",
    'pages/_any.ejs': '<% for (const name in slots) { %><%= slots[name] %><% } %>',
    'pages/_typed.ejs': '<%# @data { title?: string } %><%= slots.note %>\n<%= slots.note?.nope %><%# ! nope %>',
    'pages/_strict.ejs': '<%# @data { slots: { head: string } } %><%= slots.head.length %>',
  })
}, 120_000)

test.concurrent('data named slot, slots or snippet is checked as before', async () => {
  await expectMarkedProblems({
    'pages/index.ejs.ts': 'export default { slots: [1], slot: (n: number) => n, snippet: { title: "t" } }',
    'pages/index.ejs': `<% slot(1) %><%= snippet.title %><% component('_list', { slots }) %><%= slot(2) %><% stop() %>
      <% component('_typed', { slots }) %><% stop() %>
      <% component('_typed') %><% stop() %><%# ! 'slots' is missing %>`,
    'pages/_list.ejs': '<%= slots.map((each) => each + 1).join() %>',
    'pages/_typed.ejs': '<%# @data { slots: number[] } %><%= slots[0]?.toFixed() %>',
    'pages/_optional.ejs': '<%# @data { a: 1 } %><%= slots?.map(String).length %>',
  })
}, 120_000)

test.concurrent.each([
  [7, createProject],
  [5, withTypeScript5],
])(
  'snippets and generic data, with TypeScript %d',
  async (_, create) => {
    const files = {
      ...DATA,
      'app.ts': APP.replace(
        /\}\s*$/,
        `app.get('/a', (_, reply) => reply.view('pick', { items: [{ id: 1 }], field: 'id', other: 1 }))
        app.get('/b', (_, reply) => reply.view('pick', { items: [{ id: 1 }], field: 'no' })) // ! does not fit
        }`,
      ).replace('register(views)', "register(views, { dir: 'templates' })"),
      'templates/pick.ejs': `<%# @data<Data extends Pick<import('../rows.ts').Row, 'id'>, K extends keyof Data = 'id'> { items: Data[], field: K } %>
        <% for (const item of items) { %><%= item.id - 1 %><%= item[field] %><%= field %>
        <%= item.name %><%# ! 'name' does not exist %>
        <% } %>`,
      'pages/_table.ejs': `<%# @data<T> { rows: T[], columns: { title: string, cell: (row: T, index: number) => string }[] } %>
        <% for (const row of rows) for (const { title, cell } of columns) { %><%= title %><%= cell(row, 0) %><%= row %>
        <%= cell %><%# ! This prints a function %>
        <%= cell(1, 0) %><%# ! not assignable %>
        <% } %>`,
      'pages/_list.ejs': '<%# @data<T> { rows: T[], item?: (row: T) => string } %>',
      'pages/_sorted.ejs':
        "<%# @data<T> { rows: T[], columns: { sort?: 'id' | 'name', cell: (row: T) => unknown }[] } %><% for (const row of rows) { %><%= columns[0]?.cell(row) %><% } %>",
      'pages/_forwards.ejs': `<%# @data<U> { all: U[] } %>
        <% component('_list', { rows: [{ id: 1 }], slots, item: (row) => row.nope }); stop() %><%# ! 'nope' does not exist %>`,
      'pages/held.ejs.ts': DATA['pages/index.ejs.ts'],
      'pages/held.ejs': `<%= partial('_sorted', { rows, columns: [{ cell: (row) => row.id }, { cell: async (row) => row.name }] }) %>
        <% const cell = snippet((row) => { %><%= row.nmae %><% }) %><%# ! 'nmae' does not exist %>
        <% const columns = [{ sort: 'name', cell }, { cell: () => 1 }] %><%= partial('_sorted', { rows, columns }) %>
        <% const bad = [{ sort: 'nmae', cell: () => 1 }] %><%= partial('_sorted', { rows, columns: bad }) %><%# ! not assignable %>
        <% const grows = [{ title: 'A', cell: () => '' }]; grows.push({ title: 'B', cell: () => '' }) %><%= partial('_table', { rows, columns: grows }) %>
        <% const own = [{ name: 'a' }] %><%= partial('_list', { rows: own, item: (row) => (row.name === 'b' ? 'B' : '') }) %>
        <% const late = snippet((row) => { %><%= row.nope %><% }) %><%= defer('_list', { rows: slow, item: late }) %><%# ! 'nope' does not exist %>`,
      'pages/lists.ejs.ts': DATA['pages/index.ejs.ts'],
      'pages/lists.ejs': `<% const li = snippet((row) => { %><li><%= row.name %></li><% }); const html = rows.map(li).join('') %>
        <%- rows.map(li).join('') %><%- html %><%- [li(1), safe('<hr>')].join('<br>') %><%- rows.map((row) => li(row)).join('') %>
        <%= rows.map((row) => row.name) %><%= rows.map((row) => row.name).join(', ') %><%= rows.at(0)?.name.split('').join('') %>
        <%= rows.map(li) %><%# ! warning: This escapes the markup of a list %>
        <%= rows.map(li).join('') %><%# ! escapes the markup of a list %>
        <%= rows.map((row) => li(row)).join('') %><%# ! escapes the markup of a list %>
        <%- rows.map(li) %><%# ! warning: This prints commas between the items %>
        <%- rows.map(li).join(rows[0].name) %><%# ! without escaping %>
        <%- [li(1), rows[0].name].join('') %><%# ! without escaping %>
        <% let more = rows.map(li).join(''); more += rows[0].name %><%- more %><%# ! without escaping %>
        <% li(1) %><%# ! warning: A snippet returns its markup, and nothing prints it here %>
        <% rows.forEach(li) %><%# ! nothing prints it here %>
        <% const add = snippet(() => { push('js') %>x<% stop() }); add() %><%= section('js') %>`,
      'pages/_one.ejs': '<%# @data { show: (size: number) => string } %>',
      'pages/_wrap.ejs':
        "<%# @data<U> { all: U[], show: (row: U) => string } %><%= partial('_list', { rows: all, item: show }) %>",
      'pages/_broken.ejs': '<%# @data<T extends Nope> { rows: T[] } %><%# ! Nope %>',
      'pages/index.ejs': `<% const name = snippet((row) => { %><a href="/<%= row.id %>"><%= row.name %></a><% }) %>
        <% const wrong = snippet(async (row, index) => { %><%= index.toFixed() %><%= row.nmae %><% }) %><%# ! 'nmae' does not exist %>
        <%= partial('_table', { rows, columns: [{ title: 'A', cell: name }, { title: 'B', cell: wrong }] }) %>
        <% component('_list', { rows, item: snippet((row) => { %><%= row.nope %><% }) }); stop() %><%# ! 'nope' does not exist %>
        <% const size = snippet((n) => { %><%= n.length %><% }) %><%= partial('_one', { show: size }) %><%# ! 'length' does not exist %>
        <% const free = snippet((a, b) => { %><%= a.anything %><%= b %><% }) %><%- free(1) %><%= partial('_list', { rows, item: free }) %>
        <% const tree = snippet(({ kids }) => { for (const kid of kids) { %><%= tree(kid) %><% } }) %><%= await tree({ kids: [] }) %>
        <% const late = snippet((row) => { %><%= row.name %><% }) %><%= defer('_list', { rows: slow, item: late }) %>
        <% const inner = snippet((row) => { %><%= row.id %><% }) %><% for (const group of [rows]) { %><%= partial('_list', { rows: group, item: inner }) %><% } %>
        <%= defer('_list', { rows: slow, item: (row) => row.nope }) %><%# ! 'nope' does not exist %>
        <%= partial('_wrap', { all: [1], show: (n) => n.toFixed() }) %><%= partial('_broken', { rows }) %>
        <%= partial('pick', { items: rows, field: 'name' }) %>
        <%= partial('pick', { items: rows, field: 'nmae' }) %><%# ! 'keyof Row' %>
        <%= partial('pick', { items: [{ name: 'a' }], field: 'id' }) %><%# ! 'name' does not exist %>
        <%= partial('_list') %><%# ! 'rows' is missing %>`,
    }
    await expectMarkedProblems(files, create)
  },
  120_000,
)

test.concurrent('a function with markup that is used as if it returned that', async () => {
  await expectMarkedProblems({
    ...DATA,
    'pages/_part.ejs': '',
    'pages/index.ejs': `<% function row(each) { %><li><%= each %></li><% } %><% const rule = () => { %><hr><% } %>
      <% const list = (all) => { all.forEach((each) => { %><%= each %><% }) } %>
      <%= partial('_part', { cell: row }) %><%# ! warning: This function prints its markup here %>
      <%- include('_part', { columns: [{ cell: list }] }) %><%# ! prints its markup here %>
      <% const columns = [{ rule }] %><%= defer('_part', { columns }) %><%# ! prints its markup here %>
      <% component('_part', { cell: () => { %>x<% } }); stop() %><%# ! prints its markup here %>
      <%= row(1) %><%- row(2) %>
      <%= rows.map(row) %><%# ! warning: This function prints its markup as it runs %>
      <%= 'a' + rule() %><%# ! as it runs %>
      <% const cells = rows.map((each) => { %><%= each.id %><% }) %><%= cells.join('') %><%# ! as it runs %>
      <% row(1); rows.forEach(row); rows.map(row); rows.length && rule(); rows.forEach((each) => { %><%= each.id %><% }) %>
      <% await Promise.all(rows.map(async () => { %>x<% })); await slow.then(() => { %>x<% }) %>
      <% const made = snippet(row); function make() { return snippet(() => { %>x<% }) } %><%= made(1) %><%= make()() %>
      <% function blank(n) { %> <% return n } function script() { push('js') %>x<% stop() } %><%= section('js') %>
      <%= partial('_part', { made, make, blank, script, text: (n) => n }) %><% rows.forEach((row) => { %><%= partial('_part', { row }) %><% }) %>`,
  })
}, 120_000)

test.concurrent('sections that are misspelt, or meant as a slot', async () => {
  const set = (name, helper = 'start') => `<% ${helper}('${name}') %>x<% stop() %>`
  await expectMarkedProblems({
    'pages/_layout.ejs': `<%= section('scripts') %><%= section('aside') %><%= section('optional') %><%= section('column2') %><%= section('content') %>
      <%= section('column1') %><%= section('sidebar') %>
      <%= section('sidebra') %><%# ! warning: No template sets the section "sidebra". Did you mean "sidebar"? %>`,
    'pages/index.ejs': `${set('aside')}${set('sidebar')}${set('column1')}
      ${set('asdie')}<%# ! warning: No template reads the section "asdie". Did you mean "aside"? %>
      ${set('unused')}<%# ! No template reads the section "unused". %>
      <% component('_card') %>${set('scripts', 'push')}${set('aside')}<% stop() %>
      <% component('_card') %>${set('footer')}<% stop() %><%# ! warning: A section belongs to the whole page, so later calls of pages/_card.ejs get "footer" too %>
      <% component('_panel') %>${set('tools')}<% stop() %><%# ! Did you mean slot('tools')? %>`,
    'pages/_card.ejs': `<%= section('footer') %>${set('scripts', 'push')}${set('own')}<%= section('own') %>`,
    'pages/_panel.ejs': `<%= slots.tools %><% component('_card') %><% stop() %>
      ${set('footer')}<%# ! A section belongs to the whole page %>`,
  })
}, 120_000)

test.concurrent('a section may be read by a name that is computed', async () => {
  await expectMarkedProblems({
    'pages/_layout.ejs': "<% for (const name of ['a']) { %><%= section(name) %><% } %>",
    'pages/index.ejs': "<% start('a') %>x<% stop() %>",
  })
}, 120_000)

test.concurrent('the key of a cached partial', async () => {
  const call = (data, key) => `<%= cached('_part', { ${data} }, { ${key ? `key: ${key}, ` : ''}maxAge: '1m' }) %>`
  await expectMarkedProblems({
    'pages/index.ejs.ts': `import { definePage } from '@pagewright/pages'
      const shop = { list: (..._: unknown[]) => 'rows' }
      const LIMIT = 5
      export default definePage({ load({ request }) {
        const user = { id: request.ip, name: 'Ada', listOrders: () => 'rows' }
        return { shop, user, city: 'Oslo', cities: ['Oslo'], mine: (): string => shop.list(user.id), top: () => shop.list(LIMIT) }
      } })`,
    'pages/index.ejs': `${call('rows: () => shop.list(user.id)')}<%# ! warning: The function "rows" uses user.id, which is not in the key %>
      ${call('rows: () => shop.list(city, user.id)', 'city')}<%# ! uses user.id, %>
      ${call('rows: () => user.listOrders()')}<%# ! uses user, %>
      ${call('rows: () => shop.list(request.url)', 'request.method')}<%# ! uses request.url, %>
      ${call('rows: mine')}<%# ! uses user.id, %>
      <% const id = user.id, size = 5, load = () => shop.list({ id, size }), key = [id, city] %>
      ${call('rows: load')}<%# ! uses user.id, %>
      ${call('rows: () => load()')}<%# ! uses user.id, %>
      <% const hello = snippet(() => { %><%= user.name %><% }) %>
      ${call('rows: hello')}<%# ! uses user.name, %>
      <% for (const each of cities) { %>
        ${call('rows: () => shop.list(each)')}<%# ! uses each, %>
        ${call('rows: () => shop.list(each)', 'each')}
      <% } %>
      ${call('rows: () => shop.list(user.name)', 'user.id')}${call('rows: load', 'id')}${call('rows: load', 'user.id')}
      ${call('rows: () => shop.list(user.id, city)', 'key')}${call('rows: () => shop.list(city), city')}
      ${call('rows: top')}${call('rows: mine', 'id')}${call('rows: hello', 'id')}${call('rows: city')}
      ${call('rows: () => shop.list(size, { city: Math.PI }, request.host, undefined)')}
      ${call('rows: async () => { const { city = 1 } = { city: 2 }; return [city].map((user) => user).join() }')}`,
    'pages/_part.ejs': '<%# @data { rows: any; city?: string } %><%= rows %>',
  })
})
