import { Readable } from 'node:stream'
import { describe, expect, test } from 'vitest'
import { Keys } from '../../../packages/drafts/src/seal/keys.ts'
import { siteWithDrafts } from '../support.js'
import {
  appWith,
  createSite,
  fileOf,
  leave,
  listFiles,
  SECRET,
  times,
  titleFor,
  visit,
  waitFor,
  watchStore,
} from './support.js'

const fieldsOf = (page) => ({ ...Object.fromEntries(page.formData()), file: undefined })
const as = (user) => ({ headers: { 'x-user': user } })

test('showing a form asks the store nothing and sets no cookie, and with a draft it only reads', async () => {
  const store = watchStore()
  const app = await siteWithDrafts({ store })
  const client = visit(app)
  const [first, second] = await times(2, () => client.get('/note'))
  expect(first.headers['set-cookie']).toBeUndefined()
  expect(first.formData().get('_token')).not.toBe(second.formData().get('_token'))
  expect([store.calls, app.listFiles()]).toEqual([[], []])

  await leave(first, { title: 'left' })
  await waitFor(() => expect(store.listRecords().some(({ key }) => key.startsWith('l.'))).toBe(false))
  store.calls.length = 0
  expect((await client.get('/note')).headers['set-cookie']).toBeUndefined()
  expect(new Set(store.calls)).toEqual(new Set(['read']))
})

test('only a token that we signed makes it store anything', async () => {
  const store = watchStore()
  const app = await appWith({ store })
  const client = visit(app)
  const fields = fieldsOf(await client.get('/note'))
  const parts = fields._token.split('.')
  const foreign = fieldsOf(await visit(await appWith({ secret: SECRET.toUpperCase() })).get('/note'))._token
  const tokens = [
    ...[undefined, '', '1......', foreign, `${fields._token}.`, fields._token.slice(0, -1), 'x'.repeat(100_000)],
    `${parts.slice(0, -1).join('.')}.${'é'.repeat(11)}`,
    { a: fields._token },
    ...parts.map((part, index) =>
      parts.with(index, part.startsWith('2') ? `3${part.slice(1)}` : `2${part.slice(1)}`).join('.'),
    ),
  ]
  for (const _token of tokens) {
    for (const more of [{ title: 'a' }, { title: 'taken' }, { _leave: '/saved' }, { _discard: '/note' }]) {
      for (const isClosed of [false, true]) {
        app.site.isClosed = isClosed
        expect((await client.post('/note', { ...fields, _token, file: fileOf('a'), ...more })).status).toBeLessThan(500)
      }
    }
  }
  await client.post('/note', { ...fields, title: 'a' }, { headers: { 'sec-fetch-site': 'cross-site' } })
  expect([store.calls, listFiles(app.dir), client.cookie]).toEqual([[], [], undefined])
})

describe("with Ada's token and ticket", () => {
  async function start() {
    const store = watchStore()
    const app = await appWith({ store })
    const ada = visit(app)
    await leave(await ada.get('/note', as('ada')), { title: 'of Ada', file: fileOf('ada.txt') })
    const page = await ada.get('/note', as('ada'))
    return { app, ada, store, fields: { ...fieldsOf(page), title: 'a' } }
  }

  test('another browser cannot read, replace or discard her draft and file, even as her', async () => {
    const { app, ada, fields } = await start()
    const other = visit(app, as('ada'))
    await leave(await other.get('/note?own'), { title: 'own' })
    expect(await titleFor(other)).toBe('')
    const refused = await other.post('/note', fields)
    expect(refused.errors).toHaveProperty('file')
    expect(refused.html).not.toContain('ada.txt')
    await other.post('/note', { ...fields, _leave: '/saved' })
    expect((await other.get('/note')).html).not.toContain('ada.txt')
    await other.post('/note', { ...fields, _discard: '/note' })
    await other.post('/note', { ...fields, _kept: undefined })

    await (await ada.get('/note', as('ada'))).submit({}, as('ada'))
    expect(app.site.saved).toEqual([{ title: 'a' }, { title: 'of Ada', file: 'ada.txt: the bytes of ada.txt' }])
  })

  test.each(['bob', undefined])('the user %s in her browser gets neither', async (user) => {
    const { app, ada, fields } = await start()
    expect(await titleFor(ada, as(user))).toBe('')
    const refused = await ada.post('/note', fields, as(user))
    expect(refused.html).not.toContain('ada.txt')
    expect(app.site.saved).toEqual([])
  })

  test('a changed ticket opens nothing', async () => {
    const { app, ada, fields } = await start()
    const [id] = listFiles(app.dir)
    const sealed = /[\w-]{100,}/
    for (const ticket of [id, `../${id}`, 'A'.repeat(200), fields._kept.match(sealed)[0].slice(0, -3)])
      expect(
        (await ada.post('/note', { ...fields, _kept: fields._kept.replace(sealed, ticket) }, as('ada'))).status,
      ).toBe(422)
    expect(app.site.saved).toEqual([])
  })

  test('nothing in the store or the page works as her cookie', async () => {
    const { app, ada, store, fields } = await start()
    const stored = JSON.stringify([store.listRecords(), fields])
    expect(stored).not.toContain(ada.cookie.split('=')[1])
    for (const value of [...stored.match(/[\da-f]{32}|v\.[\w-]{20}/g), '', '../', '0'.repeat(32)])
      expect(
        await titleFor(visit(app, as('ada')), {
          headers: { cookie: `pagewright-drafts-${String(value).slice(0, 4)}=${value}` },
        }),
      ).toBe('')
  })
})

describe('the answer to a post', () => {
  const basic = (text) => ({ authorization: `Basic ${btoa(text)}` })
  const answer = (reply) => reply.header('set-cookie', 'order=7').type('text/html').send('<h1>Order 7')

  test.each([
    ['another user', { 'x-user': 'ada', cookie: 'a=1' }, { 'x-user': 'bob', cookie: 'a=2' }],
    ['a visitor who is not logged in', { 'x-user': 'ada', cookie: 'a=1' }, {}],
    ['another user with the same cookies', { 'x-user': 'ada' }, { 'x-user': 'bob' }],
    ['someone who gives her name with a wrong password', basic('ada:right'), basic('ada:wrong')],
  ])('is not given to %s', async (_name, own, other) => {
    const app = await appWith({ site: createSite({ answer }) })
    const fields = { ...fieldsOf(await visit(app, { headers: own }).get('/note')), title: 'a' }
    await visit(app, { headers: own }).post('/note', fields)
    const page = await visit(app, { headers: other }).post('/note', fields)
    expect(page.text()).toContain('This form has been sent already')
    expect(page.headers['set-cookie']).toBeUndefined()
    expect((await visit(app, { headers: own }).post('/note', fields)).text()).toBe('Order 7')
    expect(app.site.saved).toHaveLength(1)
  })

  test('has its cookies only for the browser that sent it', async () => {
    const app = await appWith({ site: createSite({ answer }) })
    const fields = { ...fieldsOf(await visit(app).get('/note')), title: 'a' }
    const send = async (cookie) =>
      (await visit(app).post('/note', fields, { headers: { cookie } })).headers['set-cookie']
    expect([await send('a=1'), await send('a=1'), await send('a=2')]).toEqual([['order=7'], ['order=7'], undefined])
  })
})

test('the store has no text that can be read, and no password even for one who has the secret', async () => {
  const store = watchStore()
  const app = await appWith({ store })
  const client = visit(app, as('ada@example.com'))
  const values = { title: 'the title', pin: 'hush hush', file: fileOf('diagnosis.txt') }
  await (await client.get('/note')).submit(values)
  await leave(await client.get('/note?left'), values)
  app.site.isClosed = true
  const fields = fieldsOf(await client.get('/note'))
  await client.post('/note', { ...fields, ...values, account: { newPassword: 'hush hush' }, password: 'hush hush' })
  await app.close()

  const records = store.listRecords()
  expect(JSON.stringify(records)).not.toMatch(/the title|hush hush|diagnosis|ada@example|\/saved/)
  const keys = new Keys([SECRET])
  const opened = records.flatMap(({ key, fields }) =>
    Object.values(fields).flatMap((text) => keys.open(text, key) ?? []),
  )
  expect(opened.filter((text) => text.includes('the title'))).toHaveLength(2)
  expect(opened.join()).not.toContain('hush hush')
})

test('the cookie is hidden from scripts and other sites, and secure over HTTPS', async () => {
  const app = await appWith()
  const page = await visit(app, { origin: 'https://shop.example' }).get('/note')
  expect((await page.submit({ title: 'taken', file: fileOf('a') })).headers['set-cookie']).toEqual([
    expect.stringMatching(
      /^pagewright-drafts-[\da-f]{4}=[\da-f]{32}; Max-Age=86400; Path=\/; HttpOnly; SameSite=Lax; Secure$/,
    ),
  ])
})

describe('caching', () => {
  const PUBLIC = { 'cache-control': 'public, max-age=600', 'cdn-cache-control': 'max-age=600' }
  const html = { 'content-type': 'text/html' }
  const hidden = (form) => `<form method="post">${form.hidden()}</form>`
  function hijack(reply, form) {
    const page = hidden(form)
    reply
      .hijack()
      .raw.writeHead(200, { ...html, ...PUBLIC })
      .end(page)
  }
  async function* later(form) {
    yield '<!doctype html>'
    yield hidden(form)
  }

  test.each([
    ['a string', (reply, form) => reply.headers({ ...html, ...PUBLIC }).send(hidden(form))],
    ['a Response', (_reply, form) => new Response(hidden(form), { headers: { ...html, ...PUBLIC } })],
    ['a stream', (reply, form) => reply.headers({ ...html, ...PUBLIC }).send(Readable.from(later(form)))],
    ['a hijacked reply', hijack],
    ['Expires', (reply, form) => reply.headers({ ...html, expires: new Date(4e12).toUTCString() }).send(hidden(form))],
    ['no header', (reply, form) => reply.headers(html).send(hidden(form))],
  ])('a page with a token is private: %s', async (_name, show) => {
    const { headers, html } = await visit(await appWith({ site: createSite({ show }) })).get('/note')
    expect(html).toContain('_token')
    expect(headers['cache-control']).toMatch(/^private(, no-cache)?$/)
    expect([headers['cdn-cache-control'], headers.expires]).toEqual([undefined, undefined])
  })

  test('a later hook cannot make it public, and a page without a token stays public', async () => {
    const after = (app) => app.addHook('onSend', async (_request, reply) => void reply.headers(PUBLIC))
    const client = visit(await appWith({ after }))
    await leave(await client.get('/note'), { title: 'a' })
    expect((await client.get('/note')).headers['cache-control']).toBe('private, no-cache')
    expect((await client.get('/saved')).headers).toMatchObject(PUBLIC)
  })

  test('a page that shows a draft without a token is private', async () => {
    const store = watchStore()
    const client = visit(await appWith({ store }))
    await leave(await client.get('/note'), { title: 'left' })
    const show = (reply, form) => reply.headers(PUBLIC).send(form.value('title'))
    client.app = await appWith({ store, site: createSite({ show }) })
    const { html, headers } = await client.get('/note')
    expect([html, headers['cache-control']]).toEqual(['left', 'private, no-cache'])
  })
})
