// createForm on plain routes, with each kind of template and beside other plugins.
import { once } from 'node:events'
import { gzipSync } from 'node:zlib'
import compress from '@fastify/compress'
import cookie from '@fastify/cookie'
import formbody from '@fastify/formbody'
import multipart from '@fastify/multipart'
import fastifySession from '@fastify/session'
import body from '@pagewright/body'
import drafts from '@pagewright/drafts'
import { mount } from '@pagewright/express'
import { createForm } from '@pagewright/forms'
import views from '@pagewright/views'
import express from 'express'
import expressSession from 'express-session'
import nunjucks from 'nunjucks'
import { describe, expect, onTestFinished, test } from 'vitest'
import { folderWith } from '../../support/files.js'
import { formWith } from '../support.js'
import { addRoutes, note } from './site.js'
import { appWith, createSite, fileOf, overHttp, RESTORED, SECRET, times, titleFor, visit } from './support.js'

const FIELDS = ['title', 'text', 'pin', 'file']
const NUNJUCKS = `<meta charset="utf-8"><form {{ form.attrs() | safe }}>{{ form.hidden() | safe }}{{ form.summary() | safe }}
  {% for name in names %}{{ form.field(name) | safe }}{% endfor %}<button>Save</button></form>`
const sendHtml = (reply, html) => reply.type('text/html').send(html)

async function onFile(part) {
  const bytes = await part.toBuffer()
  part.value = part.filename ? new File([bytes], part.filename, { type: part.mimetype }) : undefined
}
const addFastifyParsers = (app) =>
  app.register(formbody).register(multipart, { attachFieldsToBody: 'keyValues', onFile })
const addFastifySession = (app) =>
  app.register(cookie).register(fastifySession, { secret: SECRET, cookie: { secure: false } })

async function underExpress(site, ...middleware) {
  const mounted = await mount(async (fastify) => {
    await fastify.register(body).register(drafts, { secret: SECRET, dir: folderWith() })
    addRoutes(fastify, site)
  })
  const server = express()
    .use(...middleware, mounted)
    .listen(0, '127.0.0.1')
  onTestFinished(() => Promise.all([server.close(), mounted.close()]))
  await once(server, 'listening')
  return overHttp(`http://127.0.0.1:${server.address().port}`)
}

const setups = {
  'template literals': (site) => appWith({ site }),
  views(site) {
    site.show = (reply, form) => reply.view('note', { form })
    return appWith({
      site,
      before: (app) => app.register(views, { dir: folderWith({ 'note.ejs': formWith(FIELDS) }) }),
    })
  },
  Nunjucks(site) {
    site.show = (reply, form) => sendHtml(reply, nunjucks.renderString(NUNJUCKS, { form, names: FIELDS }))
    return appWith({ site })
  },
  'formbody and multipart before it': (site) => appWith({ site, parser: null, before: addFastifyParsers }),
  'formbody and multipart after it': (site) => appWith({ site, parser: null, after: addFastifyParsers }),
  '@fastify/session before it': (site) => appWith({ site, before: addFastifySession }),
  '@fastify/session after it': (site) => appWith({ site, after: addFastifySession }),
  '@fastify/compress before it': (site) => appWith({ site, before: (app) => app.register(compress, { threshold: 0 }) }),
  '@fastify/compress after it': (site) => appWith({ site, after: (app) => app.register(compress, { threshold: 0 }) }),
  Express: (site) => underExpress(site),
  "Express's parser": (site) => underExpress(site, express.urlencoded({ extended: true })),
}

describe.each(Object.entries(setups))('with %s', (_name, start) => {
  const values = { title: 'a', pin: 'hush', file: fileOf('a.txt') }
  const file = 'a.txt: the bytes of a.txt'

  test('a double click and a reload act once, and get the same page', async () => {
    const site = createSite({
      answer: (reply, count) => sendHtml(reply.code(201), `<meta charset="utf-8">Nº ${count}`),
    })
    const page = await visit(await start(site)).get('/note')
    const answers = [...(await times(2, () => page.submit(values))), await page.submit(values)]
    expect(answers.map((answer) => `${answer.status} ${answer.text()}`)).toEqual(Array(3).fill('201 Nº 1'))
    await page.submit({ ...values, file: fileOf('a.txt', 'corrected') })
    expect(site.saved.map((data) => data.file)).toEqual([file, 'a.txt: corrected'])
  })

  test('a file survives the schema, and form.fail()', async () => {
    const site = createSite()
    const refused = await (await visit(await start(site)).get('/note')).submit({ ...values, title: 'far too long' })
    await (await refused.submit({ title: 'taken' })).submit({ title: 'a' })
    expect(site.saved).toEqual([{ title: 'a', file }])
  })

  test.each([
    ['a guard turns away', { isClosed: true }],
    ['fails', { beforeSave: () => Promise.reject(new Error('The database is down.')) }],
  ])('a post that %s is there again, without its password', async (_name, obstacle) => {
    const site = createSite(obstacle)
    const client = visit(await start(site))
    await (await client.get('/note')).submit(values)
    site.isClosed = site.beforeSave = undefined
    const page = await client.get('/note')
    expect(page.text()).toContain(RESTORED)
    await page.submit()
    expect(site.saved).toEqual([{ title: 'a', file }])
    expect(await titleFor(client)).toBe('')
  })

  test('edits of a record merge, and a conflict is shown', async () => {
    const site = createSite()
    const app = await start(site)
    const [first, second, third] = await times(3, () => visit(app).get('/item'))
    await Promise.all([first.submit({ name: 'Folk' }), second.submit({ place: 'Park' })])
    expect((await third.submit({ name: 'Rock' })).errors).toEqual({ name: expect.stringContaining('Folk') })
    expect(site.item).toEqual({ id: 1, name: 'Folk', place: 'Park' })
  })
})

describe.each([
  ['@fastify/session before it', setups['@fastify/session before it']],
  ['@fastify/session after it', setups['@fastify/session after it']],
  [
    'express-session',
    (site) => underExpress(site, expressSession({ secret: SECRET, resave: false, saveUninitialized: false })),
  ],
])('with a login in %s', (_name, start) => {
  const logIn = ({ title }, request) => Object.assign(request.session ?? request.raw.session, { userId: title })
  const submit = async (client, title) => (await client.get('/note?login')).submit({ title })

  test('a draft is shown only to its user', async () => {
    const site = createSite({ beforeSave: logIn })
    const client = visit(await start(site))
    await submit(client, 'ada')
    site.isClosed = true
    await (await client.get('/note')).submit({ title: 'of Ada' })
    site.isClosed = false
    await submit(client, 'bob')
    expect(await titleFor(client)).toBe('')
    await submit(client, 'ada')
    expect(await titleFor(client)).toBe('of Ada')
  })

  test('a repeat of the login gets the cookie that the first answer had', async () => {
    const site = createSite({ beforeSave: logIn, answer: (reply) => sendHtml(reply, 'In') })
    const app = await start(site)
    const fields = { ...Object.fromEntries((await visit(app).get('/note')).formData()), title: 'ada', file: undefined }
    const [first, second] = await times(2, () => visit(app).post('/note', fields))
    expect(second.headers['set-cookie'].at(-1)).toBe(first.headers['set-cookie'].at(-1))
    expect(site.saved).toHaveLength(1)
  })
})

test('the option user keeps the drafts of two users apart', async () => {
  const app = await appWith({ user: ({ headers }) => headers['x-account'], site: createSite({ isClosed: true }) })
  const client = visit(app)
  const [ada, bob] = ['ada', 'bob'].map((name) => ({ headers: { 'x-account': name } }))
  await (await client.get('/note', ada)).submit({ title: 'of Ada' })
  expect([await titleFor(client), await titleFor(client, bob), await titleFor(client, ada)]).toEqual(['', '', 'of Ada'])
})

test('an answer that the app has compressed itself is not repeated as garbage', async () => {
  const answer = (reply) => sendHtml(reply.header('content-encoding', 'gzip'), gzipSync('Saved'))
  const app = await appWith({ site: createSite({ answer }) })
  const page = await visit(app).get('/note')
  expect((await page.submit({ title: 'a' })).text()).toBe('Saved')
  expect((await page.submit({ title: 'a' })).text()).toContain('This form has been sent already')
  expect(app.site.saved).toHaveLength(1)
})

test('a handler that reads the multipart stream itself gets one warning', async () => {
  async function before(app) {
    await app.register(multipart)
    app.post('/stream', async (request) => {
      const entries = new FormData()
      for await (const part of request.parts())
        entries.append(part.fieldname, part.value ?? String(await part.toBuffer()))
      return (await createForm(note, { request }).read(entries)).valid
    })
  }
  const app = await appWith({ parser: null, before })
  await times(2, () => visit(app).post('/stream', { title: 'a', text: fileOf('a') }))
  expect(app.logs).toMatchObject([{ msg: expect.stringContaining('it can act twice') }])
})

test.each([
  ['onRequest', ''],
  ['preValidation', 'a'],
  ['preHandler', 'a'],
])('of a post that a guard in %s turns away, the title "%s" is kept', async (hook, title) => {
  const guard = async ({ method }, reply) => method === 'POST' && reply.redirect('/closed', 303)
  const client = visit(await appWith({ before: (app) => app.addHook(hook, guard) }))
  expect((await (await client.get('/note')).submit({ title: 'a' })).url).toBe('/closed')
  expect(await titleFor(client)).toBe(title)
})
