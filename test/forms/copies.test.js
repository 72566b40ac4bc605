// form.for(), keep(), refresh() and groups of choices, all without JavaScript.
import { createClient } from '@pagewright/testing'
import { describe, expect, test, vi } from 'vitest'
import { code, siteWith } from './support.js'

const HEAD = '<!doctype html><meta charset="utf-8">'

describe('copies of a form', () => {
  const copy = (form) => `<form id="copy-<%= id %>" <%= ${form}.attrs() %>><%= ${form}.hidden() %>
    <%= ${form}.field('name') %><button>Save</button></form>`
  const listOf = (form) => `${HEAD}<% for (const id of ids) { const own = ${form} %>${copy('own')}<% } %>`

  async function list(template, record = '({ request, key }) => request.server.people.get(key)') {
    const people = new Map(['Ada', 'Bea', 'Cy'].map((name, index) => [String(index + 1), { id: index + 1, name }]))
    const source = `definePage({
      load: ({ request }) => ({ ids: [...request.server.people.keys()] }),
      actions: { default: action(z.object({ name: z.string().max(5) }), ({ request, key, changes }) => {
        Object.assign(request.server.people.get(key), changes)
      }, { record: ${record} }) } })`
    const warn = vi.fn()
    const app = await siteWith(
      { 'list.ejs': template, 'list.ejs.ts': code(source) },
      {
        before: (app) =>
          app.decorate('people', people).addHook('onRequest', async (request) => {
            request.log = Object.assign(Object.create(request.log), { warn })
          }),
      },
    )
    return { people, warn, page: await createClient(app).get('/list') }
  }
  const listValues = (page) => [1, 2, 3].map((id) => page.formData(`copy-${id}`).get('name'))

  test.each([
    ['at once', undefined],
    ['later', 'async ({ request, key }) => request.server.people.get(key)'],
  ])('a refused post changes only its own copy, with records that are found %s', async (_when, record) => {
    const { people, page, warn } = await list(listOf('form.for(id)'), record)
    expect(listValues(page)).toEqual(['Ada', 'Bea', 'Cy'])
    const refused = await page.submit({ name: 'Beatrice' }, { form: 'copy-2' })
    expect(refused.status).toBe(422)
    expect(listValues(refused)).toEqual(['Ada', 'Beatrice', 'Cy'])
    expect(refused.texts('.error')).toEqual([refused.text('#copy-2 .error')])

    const saved = await refused.submit({ name: 'Cyd' }, { form: 'copy-3' })
    expect([...people.values()].map(({ name }) => name)).toEqual(['Ada', 'Bea', 'Cyd'])
    expect(listValues(saved)).toEqual(['Ada', 'Bea', 'Cyd'])
    expect(warn).not.toHaveBeenCalled()
  })

  test('any text is a key, and each copy has ids of its own', async () => {
    const keys = ['a b', 'a-b', '"><i>', 'é\r\n', '__proto__']
    const source = `definePage({ load: () => ({ ids: ${JSON.stringify(keys)} }),
      actions: { default: action(z.object({ name: z.string() }), ({ request, key }) => void request.server.saved.push(key)) } })`
    const app = await siteWith({ 'list.ejs': listOf('form.for(id)'), 'list.ejs.ts': code(source) })
    const page = await createClient(app).get('/list')
    const ids = [...page.html.matchAll(/<label for="([^"]+)"/g)].map(([, id]) => id)
    expect(new Set(ids).size).toBe(keys.length)
    for (const index of keys.keys()) await page.submit({ name: 'x' }, { form: `form:nth-of-type(${index + 1})` })
    expect(app.saved).toEqual(keys)
  })

  test('printing one form twice without a key is a warning, once', async () => {
    const { warn } = await list(listOf('form'), '() => null')
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/"default" of .*list\.ejs.* is printed twice.*form\.for/)]])
  })

  test('a refused post of a copy that the page no longer prints is not answered as if it were saved', async () => {
    const { people, page } = await list(listOf('form.for(id)'))
    people.delete('2')
    const answer = await page.submit({ name: 'Bo' }, { form: 'copy-2' })
    expect([answer.status, answer.text()]).toEqual([409, expect.stringContaining('Your changes were not saved')])
  })

  test.each(['undefined', "''", '{}'])('for(%s) is an error', async (key) => {
    const app = await siteWith({
      'a.ejs': `<% try { form.for(${key}) } catch (error) { %><%- error.code %>: <%- error.message %><% } %>`,
      'a.ejs.ts': code('definePage({ actions: { default: action(() => {}) } })'),
    })
    expect((await app.inject('/a')).body).toMatch(/^PW_FORM_USAGE: .*for\(\) needs a key/)
  })
})

test('keep() shows the page again with its ticks and the action’s data', async () => {
  const app = await siteWith({
    'mail.ejs': `${HEAD}<form <%= form.attrs() %>><%= form.field('ids', { choices: [1, 2, 3] }) %>
      <% if (locals.count) { %><p>Delete these <%= count %>?</p><button name="sure" value="1">Yes</button><% } %>
      <button>Delete</button></form>`,
    'mail.ejs.ts': code(`definePage({ actions: { default: action(z.object({ ids: z.array(z.int()), sure: z.boolean() }),
      (context) => context.data.sure ? save(context) : context.keep({ count: context.data.ids.length })) } })`),
  })
  const asked = await (await createClient(app).get('/mail')).submit({ ids: [1, 3] })
  expect([asked.status, asked.text('p'), asked.errors]).toEqual([200, 'Delete these 2?', {}])
  expect(app.saved).toEqual([])
  await asked.submit({}, { button: 'Yes' })
  expect(app.saved).toEqual([{ ids: [1, 3], sure: true }])
})

describe('refresh()', () => {
  async function address(stored) {
    const app = await siteWith({
      'address.ejs': `${HEAD}<% const states = { US: ['Ohio', 'Texas'], DE: ['Bayern', 'Hessen'] } %>
        <% form.defaults(${JSON.stringify(stored)}) %>
        <form <%= form.attrs() %>><%= form.field('street') %><%= form.field('country') %><%= form.refresh('Update') %>
        <%= form.field('state', { choices: states[form.value('country')] ?? [] }) %><button>Save</button></form>`,
      'address.ejs.ts': code(`definePage({ actions: { default: action(
        z.object({ street: z.string().min(5), country: z.enum(['US', 'DE']), state: z.string() }), save) } })`),
    })
    return { app, page: await createClient(app).get('/address') }
  }

  test('offers only the new choices, keeps the rest, and checks nothing', async () => {
    const { app, page } = await address({ country: 'US', state: 'Ohio' })
    const next = await page.submit({ street: 'x', country: 'DE' }, { button: 'Update' })
    expect([next.status, next.errors, app.saved]).toEqual([200, {}, []])
    expect(next.texts('[name=state] option')).toEqual(['', 'Bayern', 'Hessen'])
    expect(Object.fromEntries(next.formData())).toMatchObject({ street: 'x', country: 'DE', state: '' })
  })

  test('keeps a stored value that is no longer offered, while the choices stay the same', async () => {
    const { page } = await address({ country: 'US', state: 'Dakota Territory' })
    expect((await page.submit({}, { button: 'Update' })).formData().get('state')).toBe('Dakota Territory')
  })

  test('is not the button that Enter presses', async () => {
    const { app, page } = await address({ country: 'US', state: 'Ohio' })
    await page.submit({ street: 'High Street' })
    expect(app.saved).toHaveLength(1)
  })
})

describe('choices', () => {
  const choices = `[{ value: 1, label: 'Oak', group: 'Trees & shrubs' }, { value: 2, label: 'Moss' },
    { value: 3, label: 'Elm', group: 'Trees & shrubs', disabled: true }]`
  async function render(options, stored = {}) {
    const app = await siteWith({
      'a.ejs': `<% form.defaults(${JSON.stringify(stored)}) %><form method="post"><%= form.field('plant', { choices: ${choices}, ${options} }) %></form>`,
      'a.ejs.ts': code('definePage({ actions: { default: action(z.object({ plant: z.int() }), save) } })'),
    })
    return createClient(app).get('/a')
  }

  test('of one group stand together in a select, and a disabled one cannot be picked', async () => {
    const page = await render('')
    expect(page.texts('optgroup[label="Trees & shrubs"] option')).toEqual(['Oak', 'Elm'])
    expect(page.texts('select > option')).toEqual(['', 'Moss'])
    expect(page.texts('option[disabled]')).toEqual(['Elm'])
  })

  test('of one group have a fieldset as radio buttons', async () => {
    const page = await render("type: 'radio'")
    expect(page.texts('fieldset fieldset legend, fieldset fieldset label')).toEqual(['Trees & shrubs', 'Oak', 'Elm'])
    expect(page.texts('label:has([disabled])')).toEqual(['Elm'])
  })

  test.each(['', "type: 'radio'"])('that are disabled and stored are still sent (%s)', async (options) => {
    expect((await render(options, { plant: 3 })).formData().get('plant')).toBe('3')
  })
})

test('a schema that is made for each request shows its own rules, and gives its own messages', async () => {
  const app = await siteWith({
    'a.ejs': `<form method="post"><%= form.field('name') %><%= form.field('size') %></form>`,
    'a.ejs.ts': code(`definePage({ actions: { default: action((app, { query }) => z.object({
      name: z.string({ error: () => 'For ' + query.user }).max(Number(query.max)).refine(Boolean),
      size: z.string().default(() => query.size),
    }), save) } })`),
  })
  for (const [user, max, size] of [
    ['ada', 5, 's'],
    ['bea', 5, 's'],
    ['cy', 7, 's'],
    ['di', 7, 'm'],
  ]) {
    const page = await createClient(app).get(`/a?user=${user}&max=${max}&size=${size}`)
    expect([page.html.includes(`maxlength="${max}"`), page.formData().get('size')]).toEqual([true, size])
    expect((await page.submit()).errors).toEqual({ name: `For ${user}` })
  }
})
