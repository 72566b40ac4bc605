// A visitor who has only the cookie of the app's old session plugin, among the other plugins.
import secureSession from '@fastify/secure-session'
import cache from '@pagewright/cache'
import session, { memoryStore } from '@pagewright/session'
import Fastify from 'fastify'
import { expect, onTestFinished, test } from 'vitest'
import { SECRET, siteWithDrafts } from '../drafts/support.js'

const from = { plugin: '@fastify/secure-session', key: Buffer.alloc(32, 'key').toString('base64'), cookieName: 'old' }

async function logInThere(userId) {
  const old = Fastify().register(secureSession, from)
  old.get('/', (request) => request.session.set('userId', userId) ?? '')
  const [{ value }] = (await old.inject('/')).cookies
  await old.close()
  return `old=${encodeURIComponent(value)}`
}

test('the cache gives them a page of their own, and keeps their cookie out of a shared one', async () => {
  const app = Fastify()
  onTestFinished(() => app.close())
  await app.register(session, { secret: SECRET, store: memoryStore(), from }).register(cache)
  const options = { config: { cache: { maxAge: '1h' } } }
  let renders = 0
  app.get('/hello', options, (request) => `Hello ${request.session.userId ?? 'nobody'}`)
  app.get('/shared', options, () => `Render ${++renders}`)
  const get = (url, cookie) => app.inject({ url, headers: cookie && { cookie } })

  for (const name of ['ada', 'bob']) {
    expect((await get('/hello', await logInThere(name))).body).toBe(`Hello ${name}`)
    expect((await get('/shared', await logInThere(name))).body).toBe('Render 1')
    expect(await get('/hello')).toMatchObject({ body: 'Hello nobody', cookies: [] })
    expect(await get('/shared')).toMatchObject({ body: 'Render 1', cookies: [] })
  }
})

test('with drafts in the same store, a double click with the old cookie acts once', async () => {
  const store = memoryStore()
  const app = await siteWithDrafts({ store, sessionOptions: { store, from } })
  const old = await logInThere('ada')
  const page = await app.inject({ url: '/private/note', headers: { cookie: old } })
  const hidden = Array.from(page.body.matchAll(/type="hidden" name="([^"]+)" value="([^"]*)"/g), (match) =>
    match.slice(1),
  )
  const post = () =>
    app.inject({
      method: 'POST',
      url: '/private/note',
      headers: { cookie: old, 'content-type': 'application/x-www-form-urlencoded' },
      payload: String(new URLSearchParams([...hidden, ['title', 'Once']])),
    })
  const answers = await Promise.all([post(), post()])
  expect(answers.map(({ headers }) => headers.location)).toEqual(['/saved?n=1', '/saved?n=1'])
  expect(app.saved).toHaveLength(1)
})
