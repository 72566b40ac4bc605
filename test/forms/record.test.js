// Law 5: nobody's change is silently undone.
import { setTimeout } from 'node:timers/promises'
import drafts from '@pagewright/drafts'
import { createClient } from '@pagewright/testing'
import { describe, expect, test } from 'vitest'
import { fileOf, SECRET } from '../drafts/support.js'
import { code, siteWith } from './support.js'

const SCHEMAS = {
  validation: `v.form({ title: v.text(), note: v.text().nullable(), seats: v.integer(), open: v.checkbox(),
    rows: v.list(v.form({ id: v.integer().optional(), name: v.text() })) })`,
  zod: `z.object({ title: z.string(), note: z.string().nullable(), seats: z.int(), open: z.boolean(),
    rows: z.array(z.object({ id: z.int().optional(), name: z.string() })) })`,
  valibot: `b.object({ title: b.string(), note: b.nullable(b.string()), seats: b.number(), open: b.boolean(),
    rows: b.array(b.object({ id: b.optional(b.number()), name: b.string() })) })`,
  arktype: `type({ title: 'string', note: 'string | null', seats: 'number', open: 'boolean',
    rows: type({ 'id?': 'number', name: 'string' }).array() })`,
  joi: `Joi.object({ title: Joi.string().required(), note: Joi.string().allow(null), seats: Joi.number().required(), open: Joi.boolean().required(),
    rows: Joi.array().items(Joi.object({ id: Joi.number(), name: Joi.string().required() })) })`,
}

const TEMPLATE = `<!doctype html><meta charset="utf-8">
<form <%= form.attrs() %>><%= form.hidden() %><%= form.summary() %>
<%= form.field('title') %><%= form.field('note') %><%= form.field('seats') %><%= form.field('open') %>
<% for (const row of form.rows('rows', 0)) { %>
  <%= form.field(row + '[id]', { type: 'hidden' }) %><%= form.field(row + '[name]') %>
  <%= form.removeRow(row, 'Remove ' + form.value(row + '[name]')) %>
<% } %>
<%= form.addRow('rows', 'Add') %><button>Save</button></form>`

const EVENT = {
  id: 7,
  title: 'Concert',
  note: 'Bring a coat',
  seats: 80,
  open: true,
  rows: [
    { id: 1, name: 'Stalls' },
    { id: 2, name: 'Balcony' },
  ],
}

/** Its action stores `changes` in `app.db.event`, a little later, as a database would. */
async function editor(schema, { template = TEMPLATE, event = EVENT, before } = {}) {
  const source = `definePage({ actions: { default: action(${schema}, async ({ request: { server }, data, changes }) => {
    const { db } = server
    await db.wait()
    server.saved.push({ data, changes })
    const stored = { ...changes, ...(changes.poster && { poster: changes.poster.name }) }
    db.event = { ...db.event, ...stored }
    db.event.rows = db.event.rows?.map((row) => ({ ...row, id: row.id ?? ++db.lastId }))
  }, { record: async ({ request }) => structuredClone(request.server.db.event) }) } })`
  const app = await siteWith(
    { 'edit.ejs': template, 'edit.ejs.ts': `import Joi from 'joi'\n${code(source)}` },
    {
      async before(app) {
        app.decorate('db', { event: structuredClone(event), lastId: 2, wait: () => setTimeout(5) })
        await before?.(app)
      },
    },
  )
  const open = () => createClient(app).get('/edit')
  return { app, db: app.db, open, a: await open(), b: await open() }
}

const listNames = ({ event }) => event.rows.map(({ name }) => name)

describe.each(Object.entries(SCHEMAS))('with %s', (_library, schema) => {
  test('the form shows the record, and an untouched post changes nothing', async () => {
    const { app, a } = await editor(schema)
    expect(a.formData().get('title')).toBe('Concert')
    await a.submit()
    const { id: _id, ...data } = EVENT
    expect(app.saved).toEqual([{ data, changes: {} }])
  })

  test('one changes the title and adds a row, the other changes the note, and all three changes stay', async () => {
    const { app, db, a, b } = await editor(schema)
    await (await a.submit({ title: 'Opera' }, { button: 'Add' })).submit({ 'rows[2][name]': 'Box' })
    expect((await b.submit({ note: 'Bring a hat' })).status).toBe(200)
    expect(db.event).toMatchObject({ title: 'Opera', note: 'Bring a hat' })
    expect(listNames(db)).toEqual(['Stalls', 'Balcony', 'Box'])
    expect(app.saved[1].changes).toEqual({ note: 'Bring a hat' })
    expect(app.saved[1].data.title).toBe('Opera')
  })

  test('clearing a field and unticking a box are changes, and leaving them alone undoes nobody’s', async () => {
    const { app, db, a, b } = await editor(schema)
    await a.submit({ note: '', open: false })
    await b.submit({ seats: 90 })
    expect(app.saved.map(({ changes }) => changes)).toEqual([{ note: null, open: false }, { seats: 90 }])
    expect(db.event).toMatchObject({ note: null, open: false, seats: 90 })
  })

  test('where both changed a field the second is told, and saving again wins', async () => {
    const { db, a, b } = await editor(schema)
    await a.submit({ title: 'Opera <b>', seats: 5 })
    const told = await b.submit({ title: 'Ballet', note: 'Mine' })
    expect(told.status).toBe(422)
    expect(told.errors).toEqual({ title: expect.stringContaining('changed this to “Opera <b>”') })
    expect(Object.fromEntries(told.formData())).toMatchObject({ title: 'Ballet', note: 'Mine', seats: '5' })
    expect(db.event.note).toBe('Bring a coat')
    await told.submit()
    expect(db.event).toMatchObject({ title: 'Ballet', note: 'Mine', seats: 5 })
  })

  test('rows merge by their id', async () => {
    const { db, a, b } = await editor(schema)
    await (await a.submit({}, { button: 'Remove Stalls' })).submit()
    await b.submit({ 'rows[1][name]': 'Gallery' })
    expect(db.event.rows).toEqual([{ id: 2, name: 'Gallery' }])
  })

  test('two saves at the same moment lose nothing', async () => {
    const { db, a, b } = await editor(schema)
    await Promise.all([a.submit({ 'rows[0][name]': 'Floor' }), b.submit({ 'rows[1][name]': 'Gallery' })])
    expect(listNames(db)).toEqual(['Floor', 'Gallery'])
  })
})

const { zod } = SCHEMAS

test('the same change by both is no conflict, also in another spelling', async () => {
  const { a, b } = await editor(zod)
  await a.submit({ seats: '90' })
  expect((await b.submit({ seats: '90.0' })).status).toBe(200)
})

test('a decimal that the database has padded is the same value', async () => {
  const template = `<form method="post"><%= form.hidden() %><%= form.field('price') %></form>`
  const { app, a } = await editor('v.form({ price: v.decimal() })', { template, event: { id: 1, price: '40.00' } })
  for (const price of ['40', '40.0', '4']) await a.submit({ price })
  expect(app.saved.map(({ changes }) => changes)).toEqual([{}, {}, { price: '4' }])
})

test('a third change, made while the second person reads the conflict, is announced too', async () => {
  const { db, a, b, open } = await editor(zod)
  await a.submit({ title: 'First' })
  const told = await b.submit({ title: 'Second' })
  await (await open()).submit({ title: 'Third' })
  expect((await told.submit()).errors.title).toContain('“Third”')
  expect(db.event.title).toBe('Third')
})

test('the schema checks the merged whole', async () => {
  const schema = `${zod}.refine(({ open, seats }) => !open || seats > 0, { path: ['seats'], message: 'An open event needs seats.' })`
  const { db, a, b } = await editor(schema, { event: { ...EVENT, open: false } })
  await a.submit({ seats: 0 })
  expect((await b.submit({ open: true })).errors).toEqual({ seats: 'An open event needs seats.' })
  expect(db.event.open).toBe(false)
})

test('a change of a row that someone has removed is announced, and saving again adds it as a new row', async () => {
  const { db, a, b } = await editor(zod)
  await (await a.submit({}, { button: 'Remove Stalls' })).submit()
  const told = await b.submit({ 'rows[0][name]': 'Floor' })
  expect(told.errors).toEqual({ 'rows[0][name]': expect.stringContaining('has removed this row') })
  await told.submit()
  expect(db.event.rows).toEqual([
    { id: 3, name: 'Floor' },
    { id: 2, name: 'Balcony' },
  ])
})

test('the removal of a row that someone has changed is announced', async () => {
  const { db, a, b } = await editor(zod)
  await a.submit({ 'rows[0][name]': 'Floor' })
  const told = await (await b.submit({}, { button: 'Remove Stalls' })).submit()
  expect(told.text('.error-summary')).toContain('It is now “Floor”')
  await told.submit()
  expect(listNames(db)).toEqual(['Balcony'])
})

test('a row that was saved is not added twice after Back', async () => {
  const { db, a } = await editor(zod)
  const withRow = await a.submit({}, { button: 'Add' })
  await withRow.submit({ 'rows[2][name]': 'Box' })
  await withRow.submit({ 'rows[2][name]': 'Box', title: 'Opera' })
  expect(listNames(db)).toEqual(['Stalls', 'Balcony', 'Box'])
})

describe('with drafts, a page that has saved and is sent again', () => {
  const before = (app) => app.register(drafts, { secret: SECRET })

  test.each([{}, { 'hx-request': 'true' }])('counts its changes from that save (%j)', async (headers) => {
    const { db, a, b } = await editor(zod, { before })
    await b.submit({ note: 'Theirs' })
    for (const title of ['Oops', 'Opera', 'Ballet']) {
      await a.submit({ title }, { headers })
      expect(db.event).toMatchObject({ title, note: 'Theirs' })
    }
  })

  test.each([
    ['a text', { title: 'Oops' }, 'Oops'],
    ['a box', { open: false }, 'No'],
    ['a row', { 'rows[0][name]': 'Oops' }, 'Oops; Balcony'],
  ])('asks before %s goes back to its first value', async (_name, values, saved) => {
    const { db, a } = await editor(zod, { before })
    await a.submit(values)
    const asked = await a.submit({ seats: 5 })
    expect([asked.text('.error-summary'), db.event.seats]).toEqual([
      expect.stringContaining(`already saved “${saved}”`),
      80,
    ])
    await asked.submit()
    expect(db.event).toEqual({ ...EVENT, seats: 5 })
  })

  test('may change the row that it has added, and is asked before that row goes', async () => {
    const { db, a } = await editor(zod, { before })
    const withRow = await a.submit({}, { button: 'Add' })
    await withRow.submit({ 'rows[2][name]': 'Bx' })
    await withRow.submit({ 'rows[2][name]': 'Box' })
    const asked = await withRow.submit()
    expect(listNames(db)).toEqual(['Stalls', 'Balcony', 'Box'])
    await asked.submit()
    expect(listNames(db)).toEqual(['Stalls', 'Balcony'])
  })

  test('does not add a row twice that is stored in another spelling, even while the first save runs', async () => {
    const { db, a } = await editor(zod.replace('name: z.string()', 'name: z.string().toUpperCase()'), { before })
    const withRow = await a.submit({}, { button: 'Add' })
    await Promise.all(['One', 'Two'].map((note) => withRow.submit({ 'rows[2][name]': 'Box', note })))
    expect([listNames(db), db.event.note]).toEqual([['STALLS', 'BALCONY', 'BOX'], 'Two'])
  })

  test('does not add its new row twice, and is still told of others’ changes', async () => {
    const { db, a, open } = await editor(zod, { before })
    const withRow = await a.submit({}, { button: 'Add' })
    await withRow.submit({ 'rows[2][name]': 'Box' })
    await withRow.submit({ 'rows[2][name]': 'Box', seats: 5 })
    expect(listNames(db)).toEqual(['Stalls', 'Balcony', 'Box'])
    await (await open()).submit({ title: 'Theirs' })
    expect((await withRow.submit({ 'rows[2][name]': 'Box', seats: 5, title: 'Mine' })).errors.title).toContain(
      '“Theirs”',
    )
  })
})

test('an id that the record does not have never reaches the action', async () => {
  const { app, a } = await editor(zod)
  const fields = { ...Object.fromEntries(a.formData()), 'rows[2][id]': '99', 'rows[2][name]': 'Foreign' }
  await createClient(app).post('/edit', fields)
  expect(app.saved[0].changes.rows[2]).toEqual({ name: 'Foreign' })
})

test('a record that was deleted is not created again unannounced', async () => {
  const { app, db, a } = await editor(zod)
  db.event = null
  const told = await a.submit({ title: 'Opera' })
  expect(told.text('.error-summary')).toContain('has deleted what you are editing')
  expect(app.saved).toEqual([])
  await told.submit()
  expect(app.saved[0].changes).toMatchObject({ title: 'Opera', seats: 80 })
})

test('a field that the template does not print keeps its stored value, also a checkbox', async () => {
  const template = `<form <%= form.attrs() %>><%= form.hidden() %><%= form.field('title') %></form>`
  const { app, a } = await editor(zod, { template })
  await a.submit({ title: 'Opera' })
  expect(app.saved[0]).toMatchObject({ data: { open: true, rows: EVENT.rows }, changes: { title: 'Opera' } })
  expect(Object.keys(app.saved[0].changes)).toEqual(['title'])
})

test('a conflict shows even in a template that prints no messages', async () => {
  const template = `<meta charset="utf-8"><form method="post"><%= form.hidden() %><input <%= form.attrs('title') %>></form>`
  const { a, b } = await editor(zod, { template })
  await a.submit({ title: 'Opera' })
  expect((await b.submit({ title: 'Ballet' })).text('[role=alert]')).toContain('“Opera”')
})

test('a JSON body changes the members that it has', async () => {
  const { app } = await editor(zod)
  await app.inject({ method: 'POST', url: '/edit', payload: { seats: 5 } })
  expect(app.saved[0]).toMatchObject({ data: { title: 'Concert', seats: 5, open: true } })
  expect(app.saved[0].changes).toEqual({ seats: 5 })
})

test.each(['', 'x', 'W10', 'WzEsW1tbMV1dXV0', 'WzEseyJyb3dzIjpbMSxudWxsLFtdXX0sN10'])(
  'a damaged fingerprint, %j, overwrites nobody’s change',
  async (seen) => {
    const { app, db, a, b } = await editor(zod)
    await a.submit({ title: 'Opera' })
    const answer = await createClient(app).post('/edit', { ...Object.fromEntries(b.formData()), _seen: seen })
    expect(answer.status).toBe(422)
    expect(db.event.title).toBe('Opera')
  },
)

describe('a field with when()', () => {
  const schema = `v.form({ urgent: v.checkbox(), reason: v.text().nullable().when('urgent').default(null) })`
  const template = `<meta charset="utf-8"><form method="post"><%= form.hidden() %><%= form.field('urgent') %><%= form.field('reason') %></form>`
  const event = { id: 1, urgent: true, reason: 'Old' }

  test('is cleared when it no longer applies', async () => {
    const { app, a } = await editor(schema, { template, event })
    await a.submit({ urgent: false })
    expect(app.saved[0].changes).toEqual({ urgent: false, reason: null })
  })

  test('is not cleared unannounced after someone else has changed it', async () => {
    const { db, a, b } = await editor(schema, { template, event })
    await a.submit({ reason: 'New' })
    const told = await b.submit({ urgent: false })
    expect([told.errors.reason, db.event.reason]).toEqual([expect.stringContaining('“New”'), 'New'])
    await told.submit()
    expect(db.event).toMatchObject({ urgent: false, reason: null })
  })

  test('can be saved after someone else has ruled it out', async () => {
    const { db, a, b } = await editor(schema, { template, event })
    await a.submit({ urgent: false })
    const told = await b.submit({ reason: 'New' })
    expect(told.errors.urgent).toContain('“No”')
    await told.submit()
    expect(db.event).toMatchObject({ urgent: true, reason: 'New' })
  })
})

describe('a file', () => {
  const schema = 'z.object({ title: z.string(), poster: z.file().optional() })'
  const template = `<meta charset="utf-8"><form <%= form.attrs() %>><%= form.hidden() %><%= form.field('title') %><%= form.field('poster') %></form>`
  const before = (app) => app.register(drafts, { secret: SECRET })
  const event = { id: 1, title: 'Concert', poster: 'old.png' }

  test('that someone else has put into a row is not removed with that row unannounced', async () => {
    const withFiles = zod.replace('name: z.string()', 'name: z.string(), plan: z.file().optional()')
    const { db, a } = await editor(withFiles)
    db.event.rows[0].plan = 'plan.pdf'
    const told = await (await a.submit({}, { button: 'Remove Stalls' })).submit()
    expect(told.text('.error-summary')).toContain('has changed a row that you removed')
    await told.submit()
    expect(listNames(db)).toEqual(['Balcony'])
  })

  test('that is left alone is no change', async () => {
    const { app, db, a, b } = await editor(schema, { template, event })
    await a.submit({ poster: fileOf('a.png') })
    await b.submit({ title: 'Opera' })
    expect(app.saved[1].changes).toEqual({ title: 'Opera' })
    expect(db.event.poster).toBe('a.png')
  })

  test.each([event, { ...event, poster: null }])('does not silently replace someone else’s: %j', async (event) => {
    const { db, a, b } = await editor(schema, { template, event, before })
    await a.submit({ poster: fileOf('a.png') })
    const told = await b.submit({ poster: fileOf('b.png') })
    expect(told.errors).toEqual({ poster: expect.stringContaining('has uploaded another file') })
    expect(db.event.poster).toBe('a.png')
    await told.submit()
    expect(db.event.poster).toBe('b.png')
  })
})
