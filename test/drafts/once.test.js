// Law 4: one submit acts once.
import { createClient } from '@pagewright/testing'
import { describe, expect, test, vi } from 'vitest'
import { code } from '../forms/support.js'
import { fileOf, formWith, siteWithDrafts } from './support.js'

test('a double click runs the action once, and both clicks get its answer', async () => {
  const app = await siteWithDrafts()
  const page = await createClient(app).get('/note')
  const both = await Promise.all([page.submit({ title: 'a' }), page.submit({ title: 'a' })])
  expect(both.map(({ url }) => url)).toEqual(['/saved?n=1', '/saved?n=1'])
  expect(app.saved).toEqual([{ title: 'a' }])
})

test('other content is another submit, and so is going back to the first', async () => {
  const app = await siteWithDrafts()
  const page = await createClient(app).get('/note')
  for (const title of ['2', '3', '2', '2']) await page.submit({ title })
  expect(app.saved.map(({ title }) => title)).toEqual(['2', '3', '2'])
})

test('a page that is loaded again is another rendering', async () => {
  const app = await siteWithDrafts()
  const client = createClient(app)
  for (const _ of [1, 2]) await (await client.get('/note')).submit({ title: 'a' })
  expect(app.saved).toHaveLength(2)
})

test('a corrected file of the same name and size is another submit', async () => {
  const app = await siteWithDrafts()
  const page = await createClient(app).get('/note')
  for (const text of ['old', 'old', 'new']) await page.submit({ title: 'a', file: fileOf('a.txt', text) })
  expect(app.saved.map(({ file }) => file)).toEqual(['a.txt: old', 'a.txt: new'])
})

test('a post that failed does not count', async () => {
  const app = await siteWithDrafts()
  const page = await createClient(app).get('/note')
  app.hooks.beforeSave = () => Promise.reject(new Error('The database is away.'))
  expect((await page.submit({ title: 'a' })).status).toBe(500)
  app.hooks.beforeSave = undefined
  expect((await page.submit({ title: 'a' })).url).toBe('/saved?n=1')
})

async function counter(handler, options = '{}') {
  const source = `definePage({ actions: { default: action(({ request: { server: { saved } } }) => ${handler}, ${options}) } })`
  const app = await siteWithDrafts({
    files: { 'count.ejs': `<p><%= locals.count %></p>${formWith([])}`, 'count.ejs.ts': code(source) },
  })
  return { app, page: await createClient(app).get('/count') }
}

test('a repeat gets the page that the action answered with', async () => {
  const { app, page } = await counter('({ count: saved.push(1) })')
  const answers = [await page.submit(), await page.submit()]
  expect([answers.map((each) => each.text('p')), app.saved]).toEqual([['1', '1'], [1]])
  expect((await answers[1].submit()).text('p')).toBe('2')
})

test('once: false lets a repeat act', async () => {
  const { app, page } = await counter('void saved.push(1)', '{ once: false }')
  await Promise.all([page.submit(), page.submit()])
  expect(app.saved).toEqual([1, 1])
})

describe('a reload that cuts a post off', () => {
  /** Posts over a real connection, and closes it while the action runs. */
  async function cutOff({ title = 'a', isLoggedIn = true } = {}) {
    const app = await siteWithDrafts()
    const origin = await app.listen({ host: '127.0.0.1', port: 0 })
    const login = await app.inject({ method: 'POST', url: '/login', payload: { name: 'ada' } })
    const cookie = isLoggedIn ? String(login.headers['set-cookie']).split(';')[0] : 'consent=yes'
    const body = (await createClient(app, { headers: { cookie } }).get('/note')).formData()
    body.set('title', title)
    const leaving = new AbortController()
    const hasLeft = new Promise((resolve) => app.server.once('request', (_, response) => response.on('close', resolve)))
    let release
    app.hooks.beforeSave = () =>
      new Promise((resolve) => {
        release = resolve
        leaving.abort()
      })
    fetch(`${origin}/note`, { method: 'POST', body, headers: { cookie }, signal: leaving.signal }).catch(() => {})
    await hasLeft
    async function get(headers) {
      const answer = await fetch(`${origin}/note`, { headers: { cookie, ...headers }, redirect: 'manual' })
      return answer.headers.get('location') ?? answer.status
    }
    return { get, release: () => release(), reload: (more) => get({ 'cache-control': 'max-age=0', ...more }) }
  }

  test('waits for its answer, once', async () => {
    const { reload, release } = await cutOff()
    const reloading = reload()
    setTimeout(release, 30)
    expect([await reloading, await reload()]).toEqual(['/saved?n=1', 200])
  })

  test('shows the form if the post was refused', async () => {
    const { reload, release } = await cutOff({ title: 'taken' })
    release()
    expect(await reload()).toBe(200)
  })

  test('is not any other visit, or anyone else’s reload', async () => {
    const { get, reload, release } = await cutOff()
    expect([await get(), await reload({ cookie: 'other=1' })]).toEqual([200, 200])
    release()
  })

  test('is not known without a session, because others may have the same cookies', async () => {
    const { reload, release } = await cutOff({ isLoggedIn: false })
    release()
    expect(await reload()).toBe(200)
  })
})

test('a form that stays on its page acts once for a post that is sent again after its connection broke', async () => {
  const app = await siteWithDrafts()
  const origin = await app.listen({ host: '127.0.0.1', port: 0 })
  const body = (await createClient(app).get('/note')).formData()
  body.set('title', 'a')
  const post = () => fetch(`${origin}/note`, { method: 'POST', body, headers: { 'hx-request': 'true' } })
  app.hooks.beforeSave = () => app.server.closeAllConnections() ?? new Promise((resolve) => setTimeout(resolve, 20))
  await expect(post()).rejects.toThrow()
  app.hooks.beforeSave = undefined
  await vi.waitUntil(() => app.saved.length === 1)
  expect((await post()).url).toContain('/saved?n=1')
  expect((await post()).url).toContain('/saved?n=2')
})
