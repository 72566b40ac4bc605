import { readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { folderWith } from '../../support/files.js'
import {
  appWith,
  createBucket,
  createSite,
  fileOf,
  isLeft,
  keptIn,
  leave,
  listFiles,
  NOT_KEPT,
  setClock,
  times,
  titleFor,
  visit,
  waitFor,
  watchStore,
} from './support.js'

const DAY = 86_400_000
const large = () => fileOf('a.txt', 'x'.repeat(50 * 1024))
const refuse = (page, file = large()) => page.submit({ title: 'far too long', file })
const listLimits = ({ logs }) => [...new Set(logs.map(({ err }) => /limits\.(\w+)/.exec(err?.message)?.[1]))]

describe.each([
  ['in memory', () => undefined],
  ['in a store that answers later', watchStore],
])('%s', (_name, createStore) => {
  const start = (limits) => appWith({ store: createStore(), limits })

  test.each([
    ['drafts', 3],
    ['visitorSize', '45KB'],
    ['totalTextSize', '45KB'],
  ])('limits.%s bounds drafts, also for posts at the same moment', async (name, limit) => {
    const app = await start({ [name]: limit })
    const client = visit(app)
    const [first, ...others] = await times(10, () => client.get('/note'))
    const values = { title: 'left', text: 'x'.repeat(10_000) }
    await leave(first, values)
    const answers = await Promise.all(others.map((page) => leave(page, values)))
    expect(answers.filter(isLeft)).toHaveLength(2)
    for (const page of answers.filter((each) => !isLeft(each))) {
      expect(page.text()).toContain(NOT_KEPT)
      expect(page.formData().get('text')).toBe(values.text)
    }
    expect(listLimits(app)).toEqual([name])
    expect(isLeft(await leave(await visit(app).get('/note'), values))).toBe(name !== 'totalTextSize')

    await (await client.get('/note')).submit()
    expect(isLeft(await leave(others[answers.findIndex((each) => !isLeft(each))], values))).toBe(true)
  })

  test.each([
    ['files', 3],
    ['visitorSize', '160KB'],
    ['totalFileSize', '160KB'],
  ])('limits.%s bounds files, also for posts at the same moment', async (name, limit) => {
    const app = await start({ [name]: limit })
    const page = await visit(app).get('/note')
    const first = await refuse(page)
    const answers = await times(9, () => refuse(page))
    expect(listFiles(app.dir)).toHaveLength(3)
    expect(answers.filter((each) => each.text().includes('Choose “a.txt” again'))).toHaveLength(7)
    expect(listLimits(app)).toEqual([name])

    await first.submit({ title: 'a' })
    await waitFor(async () => expect(keptIn(await refuse(page))).toBe(1))
  })

  test('discarding one file many times at once frees its room only once', async () => {
    const app = await start({ totalFileSize: '110KB' })
    const client = visit(app)
    app.site.isClosed = true
    await (await client.get('/note')).submit({ title: 'a', file: large() })
    app.site.isClosed = false
    const page = await client.get('/note')
    await times(6, () => page.submit({}, { button: 'Discard it' }))
    for (let count = 0; count < 5; count++) await refuse(await visit(app).get('/note'))
    expect(listFiles(app.dir)).toHaveLength(2)
  })

  test('a draft that takes the place of another needs no room of its own', async () => {
    const client = visit(await start({ drafts: 1, totalTextSize: '3KB' }))
    for (const title of ['a', 'b', 'c', 'd', 'e']) await leave(await client.get('/note'), { title })
    expect(await titleFor(client)).toBe('e')
  })
})

test('a post that is turned away and cannot be kept gets its text back, without its password', async () => {
  const app = await appWith({ limits: { drafts: 0 }, site: createSite({ isClosed: true }) })
  const page = await (await visit(app).get('/note')).submit({ title: '<b>a', pin: 'hush', file: fileOf('a.txt') })
  expect(page.status).toBe(503)
  expect(page.texts('dd')).toEqual(['<b>a', 'a.txt'])
  expect((await page.follow('Go on')).url).toBe('/closed')
})

test('a draft whose file has no room names the file', async () => {
  const client = visit(await appWith({ limits: { files: 0 } }))
  await leave(await client.get('/note'), { title: 'a', file: fileOf('a.txt') })
  expect((await client.get('/note')).text()).toContain('Choose “a.txt” again')
})

test('after form.fail(), a file that had no room is asked for with the next post', async () => {
  const app = await appWith({ limits: { files: 0 } })
  const refused = await (await visit(app).get('/note')).submit({ title: 'taken', file: fileOf('a.txt') })
  expect((await refused.submit({ title: 'a' })).errors).toEqual({ file: expect.stringContaining('“a.txt” again') })
  expect(app.site.saved).toEqual([])
})

describe('visitors without cookies', () => {
  const limits = { totalTextSize: '20KB', totalFileSize: '320KB', totalAnswerSize: '16KB' }

  test('fill the store and the folder only up to the totals', async () => {
    const store = watchStore()
    const app = await appWith({ store, limits })
    const post = async (values) => {
      const fields = Object.fromEntries((await visit(app).get('/note')).formData())
      await visit(app).post('/note', { ...fields, file: undefined, ...values })
    }
    for (let round = 0; round < 5; round++) {
      await times(10, () => post({ title: 'a', _leave: '/saved' }))
      await times(10, () => post({ title: 'a' }))
      await times(10, () => post({ title: 'far too long', file: fileOf('a', 'x') }))
    }
    await app.close()
    const count = (kind) => store.listRecords().filter(({ key }) => key.startsWith(kind)).length
    expect([count('d.'), listFiles(app.dir).length, count('v.'), count('l.')]).toEqual([20, 10, 30, 0])
    expect(count('a.') + count('r.')).toBeLessThan(21)
    expect(app.site.saved).toHaveLength(50)
  })

  test('leave nothing behind when they save what they had left', async () => {
    const store = watchStore()
    const app = await appWith({ store, limits })
    await times(8, async () => {
      const client = visit(app)
      await leave(await client.get('/note'), { title: 'a', file: fileOf('a') })
      await (await client.get('/note')).submit()
    })
    await waitFor(() => expect(store.listRecords().filter(({ key }) => !/^[aru]\./.test(key))).toEqual([]))
    expect(app.site.saved).toHaveLength(8)
  })
})

test('past totalAnswerSize a long answer is dropped before its receipt, and a repeat is told', async () => {
  const site = createSite({ answer: (reply, count) => reply.type('text/html').send(`<h1>${count}</h1>`.padEnd(9000)) })
  const client = visit(await appWith({ site, limits: { totalAnswerSize: '30KB' } }))
  const [first, second] = await times(2, () => client.get('/note'))
  await first.submit({ title: 'a' })
  await second.submit({ title: 'b' })
  expect((await second.submit({ title: 'b' })).text('h1')).toBe('2')
  expect((await first.submit({ title: 'a' })).text()).toContain('This form has been sent already')
  expect(site.saved).toHaveLength(2)
})

describe('expiry', () => {
  test('after maxAge a draft is not shown, a file is asked for again, and their room is free', async () => {
    const app = await appWith({ limits: { drafts: 1, files: 1, totalTextSize: '1KB', totalFileSize: '50KB' } })
    // A browser whose clock is behind still sends the cookie.
    const first = visit(app)
    await leave(await first.get('/note'), { title: 'left' })
    const client = visit(app, { headers: { cookie: first.cookie } })
    const refused = await refuse(await client.get('/note'))
    await leave(await client.get('/note?other'), { title: 'no room' })
    expect(listLimits(app)).toEqual(['drafts'])

    setClock(Date.now() + 1.1 * DAY)
    expect(await titleFor(client)).toBe('')
    expect((await refused.submit({ title: 'a' })).errors).toEqual({ file: expect.stringContaining('“a.txt” again') })
    expect(isLeft(await leave(await client.get('/note'), { title: 'again', file: large() }))).toBe(true)
    expect(keptIn(await client.get('/note'))).toBe(1)
  })

  test('a running app deletes expired files and records, and no other file', async () => {
    const dir = folderWith({ 'notes.txt': 'mine' })
    const store = watchStore()
    const app = await appWith({ dir, store, maxAge: 100 })
    await leave(await visit(app).get('/note'), { title: 'a', file: fileOf('a') })
    expect(app.logs).toEqual([])
    await waitFor(() => expect(listFiles(dir)).toEqual(['notes.txt']))
    expect(store.calls).toContain('deleteExpired')
  })

  test('a file that cannot be deleted does not keep the others', async () => {
    const files = createBucket()
    const page = await visit(await appWith({ files })).get('/note')
    await times(3, () => refuse(page))
    const [stuck] = files.objects.keys()
    setClock(Date.now() + 2 * DAY)
    const remove = (id) => (id === stuck ? Promise.reject(new Error('Locked.')) : files.delete(id))
    const app = await appWith({ files: { ...files, delete: remove } })
    await waitFor(() => expect([...files.objects.keys()]).toEqual([stuck]))
    await waitFor(() => expect(app.logs).toMatchObject([{ err: { message: 'Locked.' } }]))
  })
})

describe('the folder', () => {
  test('only its owner can read it, and a name in it says nothing of the file', async () => {
    const app = await appWith()
    await refuse(await visit(app).get('/note'), fileOf('../diagnosis.txt', 'text'))
    const [name] = listFiles(app.dir)
    expect(name).toMatch(/^\d+-4-[\w-]{6}-[\da-f]{32}$/)
    expect(readFileSync(join(app.dir, name), 'utf8')).toBe('text')
    expect([app.dir, join(app.dir, name)].map((path) => statSync(path).mode & 0o777)).toEqual([0o700, 0o600])
  })

  test('a file that was cut short never reaches the action', async () => {
    const app = await appWith()
    const refused = await refuse(await visit(app).get('/note'))
    truncateSync(join(app.dir, listFiles(app.dir)[0]), 10)
    expect((await refused.submit({ title: 'a' })).errors).toEqual({ file: expect.stringContaining('“a.txt” again') })
    expect(app.site.saved).toEqual([])
  })

  test('if it cannot be written to, the visitor is asked for the file again, and no room is used up', async () => {
    const app = await appWith({ limits: { files: 1, totalFileSize: '50KB' } })
    // Permissions would not stop root.
    writeFileSync(app.dir, '')
    const page = await visit(app).get('/note')
    for (const _ of [1, 2]) expect((await refuse(page)).text()).toContain('Choose “a.txt” again')
    expect(app.logs.map(({ err }) => err.code)).toEqual(['EEXIST', 'EEXIST'])
  })
})

describe('object storage', () => {
  test('keeps a file until it is saved', async () => {
    const files = createBucket()
    const app = await appWith({ files: { ...files, list: undefined } })
    const refused = await refuse(await visit(app).get('/note'), fileOf('a.txt'))
    expect(files.objects.size).toBe(1)
    await refused.submit({ title: 'a' })
    expect(app.site.saved).toEqual([{ title: 'a', file: 'a.txt: the bytes of a.txt' }])
    await waitFor(() => expect(files.objects.size).toBe(0))
  })

  test('is asked once for a file, however often a post names it', async () => {
    const files = createBucket()
    let gets = 0
    const client = visit(await appWith({ files: { ...files, get: (id) => ++gets && files.get(id) } }))
    const fields = Object.fromEntries((await refuse(await client.get('/note'))).formData())
    await client.post('/note', { ...fields, file: undefined, _kept: Array(50).fill(fields._kept) })
    expect(gets).toBe(1)
  })

  test('a get() that gives no Blob is logged with its cause', async () => {
    const app = await appWith({ files: { ...createBucket(), get: async () => Buffer.from('x') } })
    const refused = await refuse(await visit(app).get('/note'), fileOf('a', 'x'))
    expect((await refused.submit({ title: 'a' })).status).toBe(422)
    expect(app.logs).toMatchObject([{ err: { message: expect.stringContaining('Blob') } }])
  })
})
