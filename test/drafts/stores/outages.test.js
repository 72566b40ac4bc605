import { describe, expect, onTestFinished, test, vi } from 'vitest'
import {
  appWith,
  createBucket,
  fileOf,
  isLeft,
  keptIn,
  leave,
  NOT_KEPT,
  times,
  titleFor,
  UNAVAILABLE,
  visit,
  waitFor,
  watchStore,
} from './support.js'

const never = () => new Promise(() => {})
const fail = () => Promise.reject(new Error('It is down.'))

/** Runs `work` with timers that go off as soon as nothing else happens. */
async function hurry(work) {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
  let isDone = false
  function stop() {
    isDone = true
    vi.useRealTimers()
  }
  onTestFinished(stop)
  const result = work().finally(stop)
  for (let turn = 1; !isDone; turn++) {
    if (turn % 200 === 0) vi.advanceTimersByTime(1000)
    await new Promise(setImmediate)
  }
  return result
}

describe.each([
  ['is down', fail],
  ['hangs', never],
])('while the store %s', (_name, intercept) => {
  async function start() {
    const store = watchStore()
    const app = await appWith({ store })
    const client = visit(app)
    await leave(await client.get('/note?earlier'), { title: 'earlier' })
    const page = await client.get('/note')
    store.intercept = intercept
    return { store, app, client, page }
  }

  test('pages are shown, and a draft is there again afterwards', async () => {
    const { store, client } = await start()
    expect((await hurry(() => client.get('/note?earlier'))).status).toBe(200)
    store.intercept = undefined
    expect((await client.get('/note?earlier')).formData().get('title')).toBe('earlier')
  })

  test('no action runs, and the form comes back to be sent once', async () => {
    const { store, app, page } = await start()
    const refused = await hurry(() => page.submit({ title: 'a', file: fileOf('a.txt') }))
    expect(refused.text()).toContain(UNAVAILABLE)
    expect(refused.text()).toContain('Choose “a.txt” again')
    expect(app.site.saved).toEqual([])
    store.intercept = undefined
    await times(2, () => refused.submit())
    expect(app.site.saved).toEqual([{ title: 'a' }])
  })

  test('leave() stays on the form, and a post that is turned away gets its text back', async () => {
    const { app, page } = await start()
    expect((await hurry(() => leave(page, { title: 'a' }))).text()).toContain(NOT_KEPT)
    app.site.isClosed = true
    const answer = await hurry(() => page.submit({ title: 'b' }))
    expect([answer.status, answer.texts('dd')]).toEqual([503, ['b']])
  })

  test('the app can close during a cleanup', async () => {
    const store = watchStore()
    const app = await appWith({ store, maxAge: 100 })
    await hurry(async () => {
      await new Promise((resolve) => {
        store.intercept = () => {
          resolve()
          return intercept()
        }
      })
      await app.close()
    })
    expect(app.logs).toContainEqual(expect.objectContaining({ msg: 'Expired drafts could not be removed.' }))
  })
})

test('a claim that arrives after its post was refused does not hold up the next try', async () => {
  const store = watchStore()
  const app = await appWith({ store })
  const page = await visit(app).get('/note')
  let arrive
  store.intercept = (_method, _args, run) => new Promise((resolve) => (arrive = () => resolve(run())))
  const refused = await hurry(() => page.submit({ title: 'a' }))
  store.intercept = undefined
  arrive()
  expect((await refused.submit()).url).toBe('/saved?n=1')
})

test('whichever call of the store fails, a draft is kept or the visitor is told, and no room is used up', async () => {
  for (let failing = 1, calls = 1; failing <= calls; failing++) {
    const store = watchStore()
    const client = visit(await appWith({ store, limits: { drafts: 2, totalTextSize: '2KB' } }))
    await leave(await client.get('/note?earlier'), { title: 'earlier' })
    const page = await client.get('/note')
    calls = 0
    // A lock that cannot be released would make the next post wait for its lease.
    store.intercept = (method, [key], run) =>
      (method === 'createIfAbsent' || !key.startsWith('l.')) && ++calls === failing ? fail() : run()
    const answer = await leave(page, { title: 'a' })
    store.intercept = undefined
    if (!isLeft(answer)) {
      expect(answer.text()).toContain(NOT_KEPT)
      expect(isLeft(await leave(answer, {})), `after call ${failing}`).toBe(true)
    }
    expect(await titleFor(client), `after call ${failing}`).toBe('a')
  }
})

test('if the store fails during an action, the visitor still gets its answer', async () => {
  const store = watchStore()
  const app = await appWith({ store })
  app.site.beforeSave = () => Object.assign(store, { intercept: fail })
  expect((await (await visit(app).get('/note')).submit({ title: 'a' })).url).toBe('/saved?n=1')
  await waitFor(() => expect(app.logs).toMatchObject([{ msg: 'The receipt of a post could not be written.' }]))
})

test('a post whose action failed with the store can be sent again once both are back', async () => {
  const store = watchStore()
  const app = await appWith({ store })
  const page = await visit(app).get('/note')
  app.site.beforeSave = () => {
    store.intercept = fail
    return fail()
  }
  expect((await page.submit({ title: 'a' })).texts('dd')).toEqual(['a'])
  await waitFor(() => expect(app.logs.at(-1).msg).toBe('The receipt of a post could not be written.'))
  store.intercept = app.site.beforeSave = undefined
  expect((await page.submit({ title: 'a' })).url).toBe('/saved?n=1')
})

describe.each([
  ['is down', fail],
  ['hangs', never],
])('while object storage %s', (_name, broken) => {
  test('a file that cannot be put is asked for again', async () => {
    const page = await visit(await appWith({ files: { ...createBucket(), put: broken, delete: broken } })).get('/note')
    const refused = await hurry(() => page.submit({ title: 'far too long', file: fileOf('a.txt') }))
    expect(refused.text()).toContain('Choose “a.txt” again')
  })

  test('nothing is saved without its kept file', async () => {
    const app = await appWith({ files: { ...createBucket(), get: broken } })
    const refused = await (await visit(app).get('/note')).submit({ title: 'far too long', file: fileOf('a.txt') })
    expect(keptIn(refused)).toBe(1)
    expect((await hurry(() => refused.submit({ title: 'a' }))).errors).toHaveProperty('file')
    expect(app.site.saved).toEqual([])
  })
})

test('an app starts and serves while the list of its object storage hangs', async () => {
  let answer
  const app = await appWith({ files: { ...createBucket(), list: () => new Promise((resolve) => (answer = resolve)) } })
  expect((await visit(app).get('/note')).status).toBe(200)
  answer([])
})
