// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the strings are templates
// What `check` knows of copies of a form, records and drafts.
import { expect, test } from 'vitest'
import { createProject, pagewright } from './support.js'

const createApp = (plugins) => `import body from '@pagewright/body'
import pages from '@pagewright/pages'
import views from '@pagewright/views'
import type { FastifyInstance } from 'fastify'

export default async function (app: FastifyInstance) {
  await app.register(body).register(views, { dir: 'templates' })
  ${plugins}
  await app.register(pages)
}`

const CODE = `import { action, definePage } from '@pagewright/pages'
import { z } from 'zod'
const rows = z.array(z.object({ id: z.number().optional(), sku: z.string() }))
const order = z.object({ title: z.string(), rows, notes: z.array(z.object({ text: z.string() })) })
export default definePage({
  load: () => ({ ids: [1, 2], ok: Math.random() > 0.5, show: (_: unknown) => '' }),
  actions: {
    default: action(order, ({ keep }) => keep({ asked: 2 })),
    edit: action(order, () => {}, { record: () => ({ title: '', rows: [], notes: [] }) }),
    add: action(z.object({ count: z.number() }), () => {}, { once: false }),
    old: action(z.object({ _token: z.string(), text: z.string() }), () => {}),
  },
})`

const TEMPLATES = {
  'templates/hidden.ejs': '<%= form.hidden() %>',
  'templates/title.ejs': "<%= form.field('title') %>",
  'templates/whole.ejs': "<form <%= it.attrs() %>><%= it.field('title') %></form>",
  'templates/outer.ejs': "<%= partial('hidden', { form: it }) %>",
  'templates/row.ejs': "<%= it.field(`${row}[id]`, { type: 'hidden' }) %>",
  'templates/from-locals.ejs': '<%= locals.form.hidden() %>',
  'templates/again.ejs': "<% if (Math.random() > 1) { %><%- include('again') %><% } %>",
}

/** Each case is a page of its own. It is its template, or a list of that and what is said of it. */
async function expectProblems(cases, plugins = '') {
  const pages = cases.map((each) => [each].flat())
  const files = pages.flatMap(([text], index) => [
    [`pages/p${index}.ejs`, text],
    [`pages/p${index}.ejs.ts`, "export { default } from '../code.ts'"],
  ])
  const project = { 'app.ts': createApp(plugins), 'code.ts': CODE, ...TEMPLATES, ...Object.fromEntries(files) }
  const { stdout, stderr } = await pagewright(createProject(project), 'check')
  expect(stderr).toBe('')
  const found = pages.map(([text]) => [text])
  for (const [line, index, message] of stdout.matchAll(/^(?:pages\/p(\d+)\.ejs|\S+):\d+:\d+ (.*)/gm)) {
    expect(index, line).toBeDefined()
    found[index].push(message)
  }
  expect(found).toEqual(
    pages.map(([text, ...messages]) => [text, ...messages.map((each) => expect.stringMatching(each))]),
  )
}

const inForm = (name, inside = '') => `<form <%= ${name}.attrs() %>><%= ${name}.field('title') %>${inside}</form>`
const inLoop = (inside) => `<% for (const id of ids) { %>${inside}<% } %>`

test.concurrent('checks the names and types of copies, buttons, choices and kept data', async () => {
  await expectProblems([
    ["<%= form.for(1).value('titel') %>", '^The form has no field "titel"'],
    ["<%= forms.add.for('a').value('title') %>", '^The form has no field "title". The fields there are: count'],
    [inLoop("<% const copy = form.for(id) %><%= copy.value('titel') %>"), '^The form has no field "titel"'],
    [
      "<% const copy = form.for(1) %><% for (const row of copy.rows('rows')) { %><%= copy.value(`${row}[skew]`) %><% } %>",
      '^warning: .*The fields there are: id, sku',
    ],
    ["<% const add = forms.add %><%= add.value('title') %>", '^warning: The form has no field "title"'],
    "<% const it = forms.add %><% { const it = form %><%= it.value('title') %><% } %><%= it.value('count') %>",
    "<% const it = forms.add; [form].forEach((it) => { %><%= it.value('title') %><% }) %>",
    "<% let it = forms.add; it = form %><%= it.value('title') %>",
    "<%= form.refresh('Update') %><%= form.field('title', { refresh: true }) %>",
    "<%= form.field('title', { choices: [{ value: 'a', label: 'A', group: 'First', disabled: true }] }) %>",
    "<%= form.hidden() %><%= form.leave('/p0', 'Back') %>",
    ["<%= form.field('title', { choices: [{ value: 'a', label: 'A', grup: 'First' }] }) %>", 'not assignable'],
    ["<%= form.hidden() %><%= form.leave('/nowhere', 'Back') %>", '^warning: No page, route or public file'],
    ['<form method="post"><button name="_refresh" value="eidt"></button></form>', 'no action "eidt"'],
    '<% if (locals.asked) { %><%= asked.toFixed() %><% } %>',
    ['<% if (locals.asked) { %><%= asked.trim() %><% } %>', "'trim' does not exist on type"],
    [inForm('forms.old.for(1)', '<%= forms.old.for(1).hidden() %>').replace('title', 'text'), 'the name "_token"'],
    inForm('forms.old', '<%= forms.old.hidden() %>').replace('title', '_token'),
  ])
}, 120_000)

test.concurrent('warns of a form that needs hidden() and lacks it, wherever its parts are printed', async () => {
  await expectProblems([
    inForm('form'),
    [inForm('forms.edit'), "^warning: This form does not print its hidden\\(\\), so a save may undo someone else's"],
    [inForm('forms.edit', '<%= form.hidden() %>'), 'a save may undo'],
    inForm('forms.edit', '<%= forms.edit.hidden() %>'),
    [inForm('form.for(1)', '<%= form.hidden() %>'), 'which copy'],
    [inForm('form', "<%= form.leave('/p0', 'Back') %>"), 'leave\\(\\) cannot keep'],
    ["<%= partial('whole', { it: forms.edit }) %>", 'a save may undo'],
    [inForm('forms.edit', "<%- include('/hidden') %><%- include('/again') %>"), 'a save may undo'],
    inForm('forms.edit', "<%- include('/hidden', { form: forms.edit }) %>"),
    inForm('forms.edit', "<%= partial('outer', { it: forms.edit }) %>"),
    inForm('form', "<%= form.leave('/p0', 'Back') %><%- include('/hidden') %>"),
    [`<%= forms.edit.hidden() %>${inForm('forms.edit')}`, 'a save may undo'],
    [inForm('forms.edit', '<% forms.edit.hidden() %>'), 'a save may undo'],
    [
      `<% if (ok) { %>${inForm('forms.edit', '<%= forms.edit.hidden() %>')}<% } else { %>${inForm('forms.edit')}<% } %>`,
      'a save may undo',
    ],
    `<% const fields = forms.edit.hidden() %>${inForm('forms.edit', '<%= fields %>')}`,
    `<% const print = () => { %><%= forms.edit.hidden() %><% } %>${inForm('forms.edit', '<% print() %>')}`,
    ["<form <%= forms.add.attrs() %>><%= forms.add.field('count') %></form>", 'does not reach the action "add"'],
    `<form method="post"><%= forms.add.field('count') %><button name="_action" value="add"></button></form>`,
    // These cannot be followed.
    inForm('forms.edit', '<%= show(forms.edit) %>'),
    inForm('forms.edit', "<%- include(ok ? '/hidden' : '/title') %>"),
    inForm('forms.edit', "<%= partial('from-locals', { form: forms.edit }) %>"),
    inForm('forms.edit', '<% const { edit } = forms %><%= edit.hidden() %>'),
    inForm('forms.edit', "<%= forms[ok ? 'edit' : 'add'].hidden() %>"),
    "<%= forms.edit.value('title') %>",
    `${inForm('forms.edit')}<%# pagewright-ignore %>`,
  ])
}, 120_000)

test.concurrent('with the drafts plugin, warns of every form without hidden() that has not opted out', async () => {
  await expectProblems(
    [
      [inForm('form'), '^warning: This form does not print its hidden\\(\\), so a double click acts twice'],
      ['<form <%= form.attrs() %>><button>Send</button></form>', 'a double click'],
      inForm('form', '<%= form.hidden() %>'),
      `<form method="post"><%= forms.add.field('count') %><button name="_action" value="add"></button></form>`,
      [inForm('forms.old', '<%= forms.old.hidden() %>').replace('title', 'text'), 'the name "_token"'],
    ],
    "await app.register(import('@pagewright/drafts'), { secret: 'x'.repeat(32) })",
  )
}, 120_000)

test.concurrent('warns of one form that is printed several times without a key', async () => {
  await expectProblems([
    [inLoop(inForm('form')), '^warning: This form is printed in each round of a loop'],
    [inLoop('<form method="post"><%- include("/title") %></form>'), 'in each round'],
    [inLoop("<%= partial('whole', { it: form }) %>"), 'in each round'],
    [`<% ids.forEach(() => { %>${inForm('form')}<% }) %>`, 'in each round'],
    [inForm('form') + inForm('forms.default'), '^warning: This form is printed twice'],
    ["<%= partial('whole', { it: form }) %><% if (ok) { %><%= partial('whole', { it: form }) %><% } %>", 'twice'],
    inLoop(`<% const copy = form.for(id) %>${inForm('copy', '<%= copy.hidden() %>')}`) + inForm('form'),
    inLoop('<form <%= form.attrs() %>><button name="title" value="<%= id %>"></button></form>'),
    inLoop(`<% if (id === 1) { %>${inForm('form')}<% } %>`),
    `<form <%= form.attrs() %>>${inLoop("<input <%= form.attrs('title', id) %>>")}</form>`,
    `<% if (ok) { %>${inForm('form')}<% } else { %>${inForm('form')}<% } %>`,
    `<% if (ok) { %>${inForm('form')}<% return } %>${inForm('form')}`,
  ])
}, 120_000)

test.concurrent("warns of a record's rows that do not print their id", async () => {
  const withRows = (inside, { form = 'forms.edit', list = 'rows', member = 'sku' } = {}) =>
    `<% const it = ${form} %><%= it.hidden() %>
    <% for (const row of it.rows('${list}')) { %><%= it.field(\`\${row}[${member}]\`) %>${inside}<% } %>`
  await expectProblems([
    [withRows(''), '^warning: These rows do not print their id'],
    withRows("<%= it.field(`${row}[id]`, { type: 'hidden' }) %>"),
    withRows("<input <%= it.attrs(row + '.id', { type: 'hidden' }) %>>"),
    withRows('<input type="hidden" name="<%= row %>[id]">'),
    withRows("<%= partial('row', { it, row }) %>"),
    withRows('', { form: 'form' }),
    withRows('', { list: 'notes', member: 'text' }),
  ])
}, 120_000)

test.concurrent('knows the name and the type of filters, unless the app has its own', async () => {
  const code = (more) => `import { definePage } from '@pagewright/pages'
import { z } from 'zod'
export default definePage({ ${more} })`
  const query = 'query: z.object({ q: z.string().optional() })'
  const search = "<form <%= filters.attrs() %>><%= filters.live() %><%= filters.field('q') %></form>"
  const project = createProject({
    'app.ts': createApp(''),
    'pages/in/_layout.ejs': "<%= filters.value('q') %><%- body %>",
    'pages/in/_layout.ejs.ts': code('load: () => ({ site: 1 })'),
    'pages/in/search.ejs': search,
    'pages/in/search.ejs.ts': code(query),
    'pages/own.ejs': '<%= filters.length %>',
    'pages/own.ejs.ts': code(`${query}, load: () => ({ filters: ['a'] })`),
    'pages/typo.ejs': "<%= filters.feild('q') %>",
    'pages/typo.ejs.ts': code(query),
    'pages/without.ejs': "<%= filters.value('q') %>",
    'pages/without.ejs.ts': code(''),
    'templates/empty.ejs': '',
  })
  const { stdout } = await pagewright(project, 'check')
  expect(stdout.match(/^\S+:\d+:\d+ .*/gm)).toEqual([
    expect.stringMatching(/^pages\/typo\.ejs.*feild/),
    expect.stringMatching(/^pages\/without\.ejs.*filters/),
  ])
})

test.concurrent("knows a page's query in withQuery(), and its fragment", async () => {
  const code = (more) => `import { definePage } from '@pagewright/pages'
import { z } from 'zod'
export default definePage({ ${more} })`
  const query = `query: z.object({ sort: z.enum(['name', 'city']).optional(), page: z.number(), price: z.object({ min: z.number() }) })`
  const link = (changes) => `<a href="<%= withQuery(${changes}) %>">Link</a>\n`
  const good = ['', "{ sort: 'city', page: null }", '{ sort: String(1), lang: undefined }', "{ 'price[min]': 1 }"]
  const project = createProject({
    'app.ts': createApp(''),
    'pages/in/_layout.ejs': `${link('{ any: 1 }')}<%- body %>`,
    'pages/in/_layout.ejs.ts': code('query: z.object({ lang: z.string().optional() })'),
    'pages/in/good.ejs': `${[...good, '{ [String(1)]: 1 }'].map(link).join('')}<%= partial('part') %>`,
    'pages/in/good.ejs.ts': code(`${query}, fragment: 'part'`),
    'pages/typo.ejs': link("{ srot: 'name' }") + link("{ sort: 'nmae' }"),
    'pages/typo.ejs.ts': code(query),
    'pages/without.ejs': `${link('{ any: 1 }')}<% fragment('from') %><% stop() %>`,
    'pages/without.ejs.ts': code("fragment: 'form'"),
    'templates/part.ejs': "<% fragment('part') %><% stop() %>",
  })
  const { stdout } = await pagewright(project, 'check')
  expect(stdout.match(/^\S+:\d+:\d+ .*/gm)).toEqual([
    expect.stringMatching(/^pages\/without\.ejs.*fragment "form"/),
    expect.stringMatching(/^pages\/typo\.ejs:1.*srot/),
    expect.stringMatching(/^pages\/typo\.ejs:2.*nmae/),
  ])
})
