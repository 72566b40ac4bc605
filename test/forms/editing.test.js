// `field()`, `summary()` and the row buttons on a page, for a visitor without JavaScript.
import i18n from '@pagewright/i18n'
import { createClient } from '@pagewright/testing'
import { describe, expect, test } from 'vitest'
import { code, siteWith } from './support.js'

const SCHEMAS = {
  ours: 'v.form({ title: v.text(), days: v.list(v.form({ name: v.text(), open: v.checkbox(), slots: v.list(v.text()).default([]) }), v.isCountable({ min: 1, max: 3 })) })',
  Zod: 'z.object({ title: z.string(), days: z.array(z.object({ name: z.string(), open: z.boolean(), slots: z.array(z.string()) })).min(1).max(3) })',
  Valibot:
    'b.object({ title: b.string(), days: b.pipe(b.array(b.object({ name: b.string(), open: b.boolean(), slots: b.array(b.string()) })), b.minLength(1), b.maxLength(3)) })',
  ArkType:
    "type({ title: 'string', days: type({ name: 'string', open: 'boolean', slots: 'string[]' }).array().atLeastLength(1).atMostLength(3) })",
}

const STORED = {
  title: 'Fair',
  days: [
    { name: 'Fri', open: true, slots: ['9', '10'] },
    { name: 'Sat', open: false, slots: ['11'] },
  ],
}

const TEMPLATE = `<% const form = forms.edit; form.defaults(stored) %>
<form <%= form.attrs() %>>
  <%= form.summary() %>
  <% for (const [index, day] of form.rows('days').entries()) { %>
    <%= form.field(\`\${day}[name]\`, { label: 'Day' }) %><%= form.field(\`\${day}[open]\`) %>
    <% for (const slot of form.rows(\`\${day}[slots]\`)) { %><%= form.field(slot) %><%= form.removeRow(slot, \`Remove \${slot}\`) %><% } %>
    <%= form.addRow(\`\${day}[slots]\`, \`Add a slot to \${index}\`) %><%= form.removeRow(day, \`Remove \${index}\`) %>
  <% } %>
  <%= form.addRow('days', 'Add a day') %>
  <%= form.field('title', { id: 'own' }) %>
  <button name="_action" value="edit">Save</button>
</form>`

async function open(schema, template = TEMPLATE, stored = STORED) {
  const page = `definePage({ load: () => ({ stored: ${JSON.stringify(stored)} }), actions: { edit: action(${schema}, save) } })`
  const app = await siteWith({ 'index.ejs': template, 'index.ejs.js': code(page) })
  return { app, page: await createClient(app).get('/') }
}

describe.each(Object.entries(SCHEMAS))('with %s', (_, schema) => {
  test('rows come and go at every level, nothing is checked or lost, and Enter saves', async () => {
    let { app, page } = await open(schema)
    page = await page.submit({ title: '', 'days[1][name]': 'Sun' }, { button: 'Remove 0' })
    expect([page.status, page.errors, page.formData().get('title')]).toEqual([200, {}, ''])

    page = await page.submit({}, { button: 'Add a slot to 0' })
    page = await page.submit({ 'days[0][slots][1]': '12' }, { button: 'Add a day' })
    expect(page.html).toMatch(/<input name="days\[1\]\[name\]"[^>]* autofocus>/)
    expect(page.formData().get('days[1][name]')).toBe('')
    page = await page.submit({ 'days[1][name]': 'Mon', 'days[1][open]': true }, { button: 'Remove days[0][slots][0]' })
    expect(app.saved).toEqual([])

    await page.submit({ title: 'New' })
    const days = [
      { name: 'Sun', open: false, slots: ['12'] },
      { name: 'Mon', open: true, slots: [] },
    ]
    expect(app.saved).toEqual([{ title: 'New', days }])
  })

  test("the buttons and the server keep to the list's bounds", async () => {
    const { app, page } = await open(schema)
    const [full, least] = [
      await page.submit({}, { button: 'Add a day' }),
      await page.submit({}, { button: 'Remove 1' }),
    ]
    expect([full.texts('button:disabled'), least.texts('button:disabled')]).toEqual([['Add a day'], ['Remove 0']])

    const force = (from, value) => createClient(app).post('/', { ...Object.fromEntries(from.formData()), _rows: value })
    expect((await force(full, 'edit:days:3:add')).texts('label[for$=name]')).toHaveLength(3)
    expect((await force(least, 'edit:days:1:0')).texts('label[for$=name]')).toHaveLength(1)
  })

  test('the summary has the labels and ids of the controls after it, in their order', async () => {
    const { page } = await open(schema)
    const failed = await page.submit({ title: '', 'days[1][name]': '' })
    const links = [...failed.html.matchAll(/<a href="#(.*?)">(.*?):/g)].map(([, id, label]) => [id, label])
    expect(links).toEqual([
      ['edit-days-1-name', 'Day (2)'],
      ['own', 'Title'],
    ])
    expect(Object.keys(failed.errors)).toEqual(['days[1][name]', 'title'])
  })
})

test('a new row shows the defaults of the schema, and not a stored row that was removed', async () => {
  const schema = SCHEMAS.Zod.replace('z.boolean()', 'z.boolean().default(true)')
  let { page } = await open(schema)
  page = await (await page.submit({}, { button: 'Remove 1' })).submit({}, { button: 'Add a day' })
  expect([...page.formData()].filter(([name]) => name.startsWith('days[1]'))).toEqual([
    ['days[1][name]', ''],
    ['days[1][open]', 'on'],
    ['days[1][slots][0]', ''],
  ])
})

test('the summary links to hand-written controls, and to the first control of a list with an issue', async () => {
  const template = `<% const form = forms.edit %><form method="post"><%= forms.edit.hidden() %><%= form.summary() %>
    <input <%= form.attrs('title') %>><%= form.field('days[0][name]') %></form>`
  const { page } = await open(SCHEMAS.Zod, template)
  const { html } = await page.submit()
  expect(
    [...html.matchAll(/<a href="#(.*?)">(.*?):/g)].map(([, id, label]) => [label, html.includes(` id="${id}"`)]),
  ).toEqual([
    ['Title', true],
    ['Days', true],
  ])
})

test('the summary keeps the name of a list off a page in another language', async () => {
  const files = {
    'index.ejs': "<form method=post><%= form.summary() %><%= form.field('days[0][name]', { label: 'Tag' }) %></form>",
    'index.ejs.js': code(`definePage({ actions: {
      default: action(z.object({ days: z.array(z.object({ name: z.string() })).min(1, 'Kein Tag.') }), save) } })`),
  }
  const app = await siteWith(files, { before: (app) => app.register(i18n, { locales: ['de'] }) })
  const page = await (await createClient(app).get('/')).submit()
  expect(page.texts('.error-summary a')).toEqual(['Kein Tag.'])
})

test("an app's template replaces the markup of every field", async () => {
  const files = {
    '_field.ejs': `<p><%= field.label %>|<%= field.control({ class: ['form-control', field.error && 'is-invalid'] }) %>|<%= await field.error %></p>`,
    'index.ejs': "<form method=post><%= form.field('a', { class: 'wide' }) %></form>",
    'index.ejs.js': code(
      "definePage({ actions: { default: action(z.object({ a: z.string().min(1, '<no>') }), save) } })",
    ),
  }
  const page = await createClient(await siteWith(files, { viewOptions: { fieldTemplate: '_field' } })).get('/')
  expect((await page.submit()).html).toMatch(
    /<p>A\|<input [^>]*class="form-control is-invalid wide"[^>]*>\|&lt;no&gt;<\/p>/,
  )
})

describe('Pagewright-Validate', () => {
  const files = {
    '[id]/_middleware.js': code("(request, reply, next) => (request.params.id === '0' ? redirect('/login') : next())"),
    '[id]/index.ejs': '<%= form.live() %>',
    '[id]/index.ejs.js': code(`definePage({ actions: { bare: save, default: action((app, request) => z.object({
      slug: z.string().refine(async (slug) => slug === 'own' + request.params.id, 'Taken.'),
      rows: z.array(z.number('No number.')),
    }), save) } })`),
  }

  test.each([
    ['/1', 'slug=own1', 204, undefined],
    ['/1', '_action=bare', 204, undefined],
    ['/2', 'slug=own1', 422, [{ path: ['slug'], message: 'Taken.', code: 'custom' }]],
    ['/1', 'slug=own1&rows[0]=1&rows[5]=x', 422, [{ path: ['rows', 5], message: 'No number.', code: 'invalid_type' }]],
    ['/0', 'slug=own0', 303, undefined],
  ])('%s with %s gives %i, and runs no action', async (url, payload, status, issues) => {
    const app = await siteWith(files)
    const headers = {
      'pagewright-validate': '',
      'content-type': 'application/x-www-form-urlencoded',
      accept: 'text/html',
    }
    const response = await app.inject({ method: 'POST', url, headers, payload })
    expect([response.statusCode, response.body ? response.json().issues : undefined, app.saved]).toEqual([
      status,
      issues,
      [],
    ])
  })
})
