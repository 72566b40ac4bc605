// The request and its locale reach a schema in every way that a schema can be used.
import body from '@pagewright/body'
import { createForm } from '@pagewright/forms'
import pages from '@pagewright/pages'
import validation, * as v from '@pagewright/validation'
import views from '@pagewright/views'
import Fastify from 'fastify'
import { expect, onTestFinished, test } from 'vitest'
import { z } from 'zod'
import { projectWith } from '../support/files.js'

/** Event 7 has every slug. */
const db = { query: async (_sql, [, excluded]) => ({ rows: excluded === '7' ? [] : [{}] }) }
const exclude = { field: 'id', value: (_, request) => request.params.id }
const event = v.form({
  slug: v.text(v.noRecordExists({ db, table: 'events', field: 'slug', exclude })),
  price: v.decimal().locale(),
  tickets: v.list(v.form({ name: v.text(), fee: v.decimal().locale().default('1.250') })).default([]),
})
const zodEvent = z.object({ price: z.string().meta({ format: 'decimal', locale: true }) })

const PAGE = `import { action, definePage } from '@pagewright/pages'
export default definePage({
  params: { id: 'int' },
  actions: { default: action((app) => app.schema, ({ data }) => Response.json(data)) },
})`

async function createApp({ hasPlugin = true, schema = event } = {}) {
  const dir = projectWith({
    'event.ejs': `<% form.defaults({ price: '1.250' }) %><input <%= form.attrs('price') %>>`,
    'event.ejs.js': PAGE,
  })
  const app = Fastify().decorate('schema', schema)
  onTestFinished(() => app.close())
  await app.register(body)
  if (hasPlugin) await app.register(validation)
  await app.register(views, { dir }).register(pages, { dir })
  app.post('/form/:id', async (request) => (await createForm(schema, { request }).read(request.body)).value ?? {})
  if (hasPlugin) {
    app.post('/route/:id', { schema: { body: schema } }, async (request) => request.body)
    app.post('/validate/:id', async (request) => (await request.validate(schema)).value ?? {})
  }
  return app
}

const GERMAN = { 'accept-language': 'de' }
async function post(app, url, payload) {
  const headers = { ...GERMAN, accept: 'application/json', 'content-type': 'application/x-www-form-urlencoded' }
  return (await app.inject({ method: 'POST', url, headers, payload })).json()
}

test.each([
  ['event', true],
  ['event', false],
  ['form', true],
  ['form', false],
  ['route', true],
  ['validate', true],
])('a slug is unique except for its own record, in /%s with the plugin %s', async (path, hasPlugin) => {
  const app = await createApp({ hasPlugin })
  const price = hasPlugin ? '1.25' : '125000'
  expect(await post(app, `/${path}/7`, `slug=a&price=${hasPlugin ? '1,25' : '125,000'}`)).toMatchObject({ price })
  expect((await post(app, `/${path}/8`, 'slug=a&price=1')).slug).toBe(undefined)
})

test.each([
  ['Pagewright', event],
  ['Zod', zodEvent],
])("a page shows and reads a %s price in the visitor's locale", async (_, schema) => {
  const app = await createApp({ schema })
  const page = await app.inject({ url: '/event/7', headers: GERMAN })
  expect(page.body).toContain('value="1,250"')
  expect(page.headers.vary).toContain('Accept-Language')
  expect((await app.inject('/event/7')).body).toContain('value="1.250"')
  expect((await post(app, '/event/7', 'slug=a&price=1,250')).price).toBe('1.250')
})

test('a page with no such number does not vary by language', async () => {
  const app = await createApp({ schema: v.form({ price: v.decimal().locale('de') }) })
  expect((await app.inject({ url: '/event/7', headers: GERMAN })).headers.vary ?? '').not.toContain('Accept-Language')
})

test('a spare row that holds a local default is dropped', async () => {
  const payload = 'slug=a&price=1&tickets[0][name]=&tickets[0][fee]=1,250'
  expect((await post(await createApp(), '/event/7', payload)).tickets).toEqual([])
})

test('in JSON a point is a decimal point, whatever the locale', async () => {
  const app = await createApp()
  const payload = { slug: 'a', price: '1.250' }
  expect((await app.inject({ method: 'POST', url: '/route/7', headers: GERMAN, payload })).json().price).toBe('1.250')
})
