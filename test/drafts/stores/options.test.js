import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import body from '@pagewright/body'
import drafts from '@pagewright/drafts'
import pages from '@pagewright/pages'
import { memoryStore } from '@pagewright/session'
import views from '@pagewright/views'
import expressSession from 'express-session'
import Fastify from 'fastify'
import { describe, expect, onTestFinished, test } from 'vitest'
import { code } from '../../forms/support.js'
import { folderWith, projectWith } from '../../support/files.js'
import { formWith } from '../support.js'
import { addRoutes } from './site.js'
import {
  appWith,
  createBucket,
  createSite,
  fileOf,
  keptIn,
  leave,
  listFiles,
  SECRET,
  times,
  titleFor,
  visit,
} from './support.js'

const NEXT = 'the secret that takes the place of the first one'
const secret = SECRET

test.each([
  [{ secret: undefined }, 'SECRET', '"secret" is missing. Make a secret with'],
  [{ secret: 'short' }, 'SECRET', '"secret" has 5 bytes'],
  [{ secret: [] }, 'SECRET', 'is an empty list'],
  [{ secret: [SECRET, undefined] }, 'SECRET', '"secret[1]" is missing'],
  [{ secret: 7 }, 'SECRET', 'must be a string or a Buffer'],
  [{ maxage: '1h' }, 'OPTION', '"maxage" does not exist. The options are: secret'],
  [{ maxAge: 'soon' }, 'OPTION', '"maxAge" must be a duration'],
  [{ maxAge: 0 }, 'OPTION', '"maxAge" must be a duration'],
  [{ store: memoryStore }, 'OPTION', 'such as memoryStore() or redisStore(client)'],
  [{ store: 'cookie' }, 'OPTION', 'Sessions that are sealed in cookies have no store'],
  [{ store: null }, 'OPTION', 'Sessions that are sealed in cookies have no store'],
  [{ store: new expressSession.MemoryStore() }, 'OPTION', 'Wrap it in expressStore()'],
  [{ store: Promise.resolve(memoryStore()) }, 'OPTION', 'is a promise'],
  [{ store: { ...memoryStore(), update: undefined } }, 'OPTION', 'has no method update()'],
  [{ store: { ...memoryStore(), createIfAbsent: true } }, 'OPTION', 'has no method createIfAbsent()'],
  [{ store: { ...memoryStore(), setup: () => Promise.reject(new Error('No table.')) } }, 'STORE', 'set up: No table.'],
  [
    { store: { ...memoryStore(), setup: () => Promise.reject(Object.assign(new Error(), { code: 'ECONNREFUSED' })) } },
    'STORE',
    'set up: ECONNREFUSED',
  ],
  [{ dir: '' }, 'OPTION', '"dir" must be a path or a file: URL'],
  [{ dir: 5 }, 'OPTION', '"dir" must be a path or a file: URL'],
  [{ dir: new URL('s3://bucket/kept') }, 'OPTION', '"dir" must be a path or a file: URL'],
  [{ dir: 's3://bucket/kept' }, 'OPTION', '"dir" must be a path or a file: URL'],
  [{ dir: import.meta.filename }, 'OPTION', 'is not a folder'],
  [{ dir: join(import.meta.filename, 'kept') }, 'OPTION', 'is not a folder'],
  [{ dir: 'kept', files: createBucket() }, 'OPTION', 'Choose one'],
  [{ files: {} }, 'OPTION', '"files" has no method put()'],
  [{ files: { ...createBucket(), list: [] } }, 'OPTION', '"files" has no method list()'],
  [{ limits: 5 }, 'OPTION', '"limits" must be of type object'],
  [{ limits: { size: 1 } }, 'OPTION', '"limits.size" does not exist. The limits are: drafts'],
  [{ limits: { drafts: '5' } }, 'OPTION', '"limits.drafts" must be a whole number'],
  [{ limits: { files: -1 } }, 'OPTION', '"limits.files" must be a whole number'],
  [{ limits: { files: Number.NaN } }, 'OPTION', '"limits.files" must be a whole number'],
  [{ limits: { visitorSize: 'large' } }, 'OPTION', "a size such as '50MB'"],
  [{ limits: { totalAnswerSize: 64 } }, 'OPTION', '"limits.totalAnswerSize" must be at least 4 KB'],
  [{ user: 'id' }, 'OPTION', '"user" must be of type function'],
  [{ user: async () => 1 }, 'OPTION', '"user" cannot be async'],
])('bad options fail at boot: %#', async (options, kind, message) => {
  await expect(
    Fastify()
      .register(drafts, { secret, ...options })
      .ready(),
  ).rejects.toMatchObject({ code: `PW_DRAFTS_${kind}`, message: expect.stringContaining(message) })
})

test('a user function that returns a promise is an error, and does not make everyone the same user', async () => {
  const page = await visit(await appWith({ user: () => Promise.reject(new Error('No user.')) })).get('/note')
  expect(page.status).toBe(500)
  expect(page.html).toContain('PW_DRAFTS_OPTION')
})

test('dir may be a URL, and is created only for the first file', async () => {
  const dir = join(folderWith(), 'a/b')
  const page = await visit(await appWith({ dir: pathToFileURL(dir) })).get('/note')
  expect(listFiles(join(dir, '../..'))).toEqual([])
  await page.submit({ title: 'far too long', file: fileOf('a.txt') })
  expect(listFiles(dir)).toHaveLength(1)
})

describe('a change of secrets', () => {
  async function prepare(secrets) {
    const shared = { store: memoryStore(), dir: folderWith(), site: createSite() }
    const client = visit(await appWith(shared))
    const [sent, unsent, left] = await times(3, () => client.get('/note'))
    await sent.submit({ title: 'sent' })
    await leave(left, { title: 'left', file: fileOf('a.txt') })
    client.app = await appWith({ ...shared, secret: secrets })
    return { client, sent, unsent, saved: shared.site.saved }
  }

  test('keeps tokens, answers, drafts and files working while the old one is in the list', async () => {
    const { client, sent, unsent, saved } = await prepare([NEXT, SECRET])
    expect((await sent.submit({ title: 'sent' })).url).toBe('/saved?n=1')
    await times(2, () => unsent.submit({ title: 'unsent' }))
    await (await client.get('/note')).submit()
    expect(saved).toEqual([
      { title: 'sent' },
      { title: 'unsent' },
      { title: 'left', file: 'a.txt: the bytes of a.txt' },
    ])
  })

  test('without the old one, an open form still saves, and its drafts are not shown', async () => {
    const { client, unsent, saved } = await prepare(NEXT)
    expect(await titleFor(client)).toBe('')
    await unsent.submit({ title: 'unsent' })
    expect(saved).toHaveLength(2)
  })

  test('the files of the old one still count after a restart without a store', async () => {
    const options = { dir: folderWith(), limits: { totalFileSize: '50KB' } }
    const refuse = async (app) =>
      (await visit(app).get('/note')).submit({ title: 'far too long', file: fileOf('a', 'x'.repeat(40_000)) })
    expect(keptIn(await refuse(await appWith(options)))).toBe(1)
    expect(keptIn(await refuse(await appWith({ ...options, secret: [NEXT, SECRET] })))).toBe(0)
  })
})

describe('registration', () => {
  function start() {
    const dir = join(
      projectWith({
        'pages/note.ejs': formWith(['title']),
        'pages/note.ejs.ts': code('definePage({ actions: { default: action(v.form({ title: v.text() }), save) } })'),
      }),
      'pages',
    )
    const app = Fastify().decorate('saved', [])
    onTestFinished(() => app.close())
    return { app: app.register(views, { dir }), dir }
  }
  async function clickTwice(app, url = '/note') {
    const page = await visit(app).get(url)
    await times(2, () => page.submit({ title: 'a' }))
  }

  test('after pages and body, it works', async () => {
    const { app, dir } = start()
    await app.register(body).register(pages, { dir }).register(drafts, { secret })
    await clickTwice(app)
    expect(app.saved).toHaveLength(1)
  })

  test('in a context with its pages, it works', async () => {
    const { app, dir } = start()
    await app.register(body).register(async (inner) => void inner.register(pages, { dir }).register(drafts, { secret }))
    await clickTwice(app)
    expect(app.saved).toHaveLength(1)
  })

  test('two contexts can each have their own', async () => {
    const app = Fastify().register(body)
    onTestFinished(() => app.close())
    const site = createSite()
    for (const prefix of ['/a', '/b'])
      app.register(async (inner) => addRoutes(inner.register(drafts, { secret }), site), { prefix })
    await clickTwice(app, '/a/note')
    await clickTwice(app, '/b/note')
    expect(site.saved).toHaveLength(2)
  })

  const inContext = async (inner) => void inner.register(drafts, { secret }).get('/', () => '')
  test.each([
    ['in one context', (app) => app.register(drafts, { secret }).register(drafts, { secret })],
    ['inside the first', (app) => app.register(drafts, { secret }).register(inContext)],
    ['around the first', (app) => app.register(inContext).register(drafts, { secret })],
  ])('a second registration %s fails at boot', async (_name, register) => {
    await expect(register(Fastify()).ready()).rejects.toMatchObject({
      code: 'PW_DRAFTS_REGISTRATION',
      message: expect.stringContaining('registered twice'),
    })
  })

  test('in a context beside the pages, where it would serve nothing, it fails at boot', async () => {
    const { app, dir } = start()
    app.register(body).register(async (inner) => void inner.register(drafts, { secret }))
    await expect(app.register(pages, { dir }).ready()).rejects.toMatchObject({
      code: 'PW_DRAFTS_REGISTRATION',
      message: expect.stringContaining('has no routes'),
    })
  })

  test('without a body parser, pages says what to add', async () => {
    const { app, dir } = start()
    await expect(app.register(drafts, { secret }).register(pages, { dir }).ready()).rejects.toMatchObject({
      code: 'PW_PAGE_NO_PARSER',
    })
  })
})
