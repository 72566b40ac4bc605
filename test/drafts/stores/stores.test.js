import session, { memoryStore, sqliteStore } from '@pagewright/session'
import Database from 'libsql'
import { expect, onTestFinished, test, vi } from 'vitest'
import { folderWith } from '../../support/files.js'
import {
  ALL_KINDS,
  ATOMIC_KINDS,
  appWith,
  createSite,
  describeStores,
  fileOf,
  isLeft,
  keptIn,
  leave,
  listFiles,
  RESTORED,
  SECRET,
  setClock,
  times,
  titleFor,
  visit,
  waitFor,
  watchStore,
} from './support.js'

const DAY = 86_400_000

function appWithSessions(store, options) {
  async function before(app) {
    await app.register(session, { secret: SECRET, store, maxAge: '30d' })
    app.get('/login', (request) => request.session.login('ada').then(() => 'in'))
    app.get('/who', (request) => request.session.userId ?? 'nobody')
  }
  return appWith({ store, before, ...options })
}

async function twoApps(connect, options) {
  const shared = { dir: folderWith(), site: createSite(), ...options }
  return [await appWith({ ...shared, store: await connect() }), await appWith({ ...shared, store: await connect() })]
}

/** Sends the requests of a client to each of the apps in turn. */
function alternate(apps) {
  let count = 0
  return { inject: (request) => apps[count++ % apps.length].inject(request) }
}

describeStores(ALL_KINDS, (createPlace) => {
  test('an answer, a draft and its file survive a restart', async () => {
    const connect = createPlace()
    const shared = { dir: folderWith(), site: createSite() }
    const client = visit(await appWith({ ...shared, store: await connect() }))
    const sent = await client.get('/note')
    await times(3, () => sent.submit({ title: 'sent' }))
    shared.site.isClosed = true
    await (await client.get('/note')).submit({ title: 'left', text: 'ü\0😀', file: fileOf('a.txt') })
    shared.site.isClosed = false
    await client.app.close()

    client.app = await appWith({ ...shared, store: await connect() })
    expect((await sent.submit({ title: 'sent' })).url).toBe('/saved?n=1')
    const page = await client.get('/note')
    expect(page.text()).toContain(RESTORED)
    await page.submit()
    expect(shared.site.saved).toMatchObject([{ title: 'sent' }, { title: 'left', file: 'a.txt: the bytes of a.txt' }])
    expect(await titleFor(client)).toBe('')
    await waitFor(() => expect(listFiles(shared.dir)).toEqual([]))
    expect(client.app.logs.filter(({ level }) => level > 40)).toEqual([])
  })

  test('in the store of sessions, drafts leave those alone', async () => {
    const app = await appWithSessions(await createPlace()())
    const client = visit(app)
    await client.get('/login')
    await (await client.get('/note')).submit({ title: 'sent' })
    await leave(await client.get('/note'), { title: 'left' })
    expect(await app.sessions.cleanup()).toBe(0)
    expect(await app.sessions.listUser('ada')).toHaveLength(1)
    expect(await app.sessions.revokeUser('ada')).toBe(1)
    expect(await titleFor(client)).toBe('')
    await client.get('/login')
    expect(await titleFor(client)).toBe('left')

    setClock(Date.now() + 3 * DAY)
    await app.sessions.cleanup()
    expect(await titleFor(client)).toBe('')
    expect((await client.get('/who')).html).toBe('ada')
    expect(isLeft(await leave(await client.get('/note'), { title: 'again' }))).toBe(true)
  })
})

describeStores(ATOMIC_KINDS, (createPlace) => {
  test('clicks that are split over two apps act once', async () => {
    const apps = await twoApps(createPlace())
    const page = await visit(alternate(apps)).get('/note')
    const answers = await times(8, () => page.submit({ title: 'a' }))
    expect(new Set(answers.map(({ url }) => url))).toEqual(new Set(['/saved?n=1']))
    expect(apps[0].site.saved).toHaveLength(1)
    expect(apps[0].logs).toEqual([])
  })

  test('saves of one record in two apps take turns', async () => {
    const apps = await twoApps(createPlace())
    const [first, second] = await times(2, (index) => visit(apps[index]).get('/item'))
    await Promise.all([first.submit({ name: 'Folk' }), second.submit({ place: 'Park' })])
    expect(apps[0].site.item).toEqual({ id: 1, name: 'Folk', place: 'Park' })
  })

  test("one visitor's limit holds for posts that reach two apps at once", async () => {
    const client = visit(alternate(await twoApps(createPlace(), { limits: { drafts: 3 } })))
    const [first, ...others] = await times(9, () => client.get('/note'))
    await leave(first, { title: 'first' })
    const answers = await Promise.all(others.map((page) => leave(page, { title: 'more' })))
    expect(answers.filter(isLeft)).toHaveLength(2)
  })

  test('the total holds for posts that reach two apps at once', async () => {
    const apps = await twoApps(createPlace(), { limits: { totalFileSize: '200KB' } })
    const refuse = (page) => page.submit({ title: 'far too long', file: fileOf('a', 'x'.repeat(50 * 1024)) })
    const pages = await times(12, (index) => visit(apps[index % 2]).get('/note'))
    await Promise.all(pages.map(refuse))
    // Two that want the last room at the same moment may both be refused, but the room is then still there.
    for (const page of pages.slice(0, 5)) await refuse(page)
    expect(listFiles(apps[0].dir)).toHaveLength(4)
  })
})

test('drafts push no session out of a memory store, and sessions no draft', async () => {
  const app = await appWithSessions(memoryStore({ maxSessions: 2, maxBytes: 2000 }))
  const [user, writer] = [visit(app), visit(app)]
  await user.get('/login')
  expect(isLeft(await leave(await writer.get('/note'), { title: 'left', text: 'x'.repeat(5000) }))).toBe(true)
  await times(5, async () => (await visit(app).get('/note')).submit({ title: 'a' }))
  expect((await user.get('/who')).html).toBe('ada')
  await times(5, () => visit(app).get('/login'))
  expect(await titleFor(writer)).toBe('left')
})

test('without a store, a restart keeps the file of an open form, and saving it frees its room', async () => {
  const options = { dir: folderWith(), limits: { totalFileSize: '50KB' } }
  const values = { title: 'far too long', file: fileOf('a', 'x'.repeat(40_000)) }
  const client = visit(await appWith(options))
  const refused = await (await client.get('/note')).submit(values)
  await client.app.close()

  client.app = await appWith(options)
  await refused.submit({ title: 'a' })
  expect(client.app.site.saved[0].file).toHaveLength(40_003)
  await waitFor(async () => expect(keptIn(await (await client.get('/note')).submit(values))).toBe(1))
})

test('a store without createIfAbsent serves one process, says so, and can use the key of an expired record again', async () => {
  const db = new Database(':memory:')
  onTestFinished(() => db.close())
  const app = await appWith({ store: { ...sqliteStore(db), createIfAbsent: undefined } })
  expect(app.logs).toMatchObject([{ msg: expect.stringContaining('createIfAbsent') }])
  const client = visit(app)
  const page = await client.get('/note')
  await times(3, () => page.submit({ title: 'a' }))
  expect(app.site.saved).toHaveLength(1)

  await leave(page, { title: 'old' })
  setClock(Date.now() + 3 * DAY)
  expect(isLeft(await leave(page, { title: 'new' }))).toBe(true)
  expect(await titleFor(client)).toBe('new')
})

test('a double click on a form that stays on its page acts once, also after an earlier post of it', async () => {
  const store = watchStore()
  const site = createSite({ answer: (reply, count) => reply.type('text/html').send(`<p>${count}`) })
  const page = await visit(await appWith({ store, site })).get('/note')
  const add = () => page.submit({ title: 'a' }, { headers: { 'hx-request': 'true' } })
  await add()
  await waitFor(() => expect(store.listRecords()[0].fields.answer).toBeDefined())

  // Both read the earlier answer, and one of them goes on only when the other is in its action.
  let reads = 0
  let isActing = false
  store.intercept = async (method, _args, run) => {
    const result = run()
    if (method === 'read' && ++reads === 1) await waitFor(() => expect(reads).toBeGreaterThan(1))
    else if (method === 'read' && reads === 2) await waitFor(() => expect(isActing).toBe(true))
    return result
  }
  site.beforeSave = async () => {
    const isSecond = isActing
    isActing = true
    if (isSecond) reads = Infinity
    await waitFor(() => expect(reads).toBeGreaterThan(2))
  }
  expect((await times(2, add)).map((answer) => answer.text())).toEqual(['2', '2'])
})

test('a save that has outlasted its lock leaves the next holder of that lock alone', async () => {
  const store = watchStore()
  const site = createSite()
  const waiting = []
  site.writeItem = () => new Promise((resolve) => waiting.push(resolve))
  const apps = await twoApps(() => store, { site })
  const [first, second] = await times(2, (index) => visit(apps[index]).get('/item'))
  const slow = first.submit({ name: 'Folk' })
  await waitFor(() => expect(waiting).toHaveLength(1))
  setClock(Date.now() + 16_000)
  const next = second.submit({ place: 'Park' })
  await waitFor(() => expect(waiting).toHaveLength(2))
  waiting[0]()
  await slow
  await apps[0].close()
  const locks = store.listRecords().filter(({ key }) => key.startsWith('l.'))
  waiting[1]()
  await next
  expect(locks).toHaveLength(1)
})

test('an action that outlasts its lease is still waited for by a repeat in another app', async () => {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval', 'Date'] })
  onTestFinished(() => vi.useRealTimers())
  const store = watchStore()
  const site = createSite()
  const apps = await twoApps(() => store, { site })
  const client = visit(apps[0])
  const page = await client.get('/note')
  let first
  const finish = await new Promise((started) => {
    site.beforeSave = () => new Promise(started)
    first = page.submit({ title: 'a' })
  })
  await vi.advanceTimersByTimeAsync(60_000)
  await waitFor(() => expect(Number(store.listRecords()[0].fields.until)).toBeGreaterThan(Date.now() + 5000))

  client.app = apps[1]
  store.intercept = (method, _args, run) => {
    if (method === 'read') setImmediate(finish)
    return run()
  }
  const answers = await Promise.all([first, page.submit({ title: 'a' })])
  expect(answers.map(({ url }) => url)).toEqual(['/saved?n=1', '/saved?n=1'])
})
