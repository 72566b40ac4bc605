// Pages that ask to be public, behind a real caching proxy.
import session, { memoryStore } from '@pagewright/session'
import { expect } from 'vitest'
import { code, serve } from '../streaming/support.js'
import { nginxTest } from '../support/nginx.js'

const asking = (headers) => code(`definePage({ load: ({ reply }) => void reply.headers(${JSON.stringify(headers)}) })`)
const PUBLIC = asking({ 'cache-control': 'public, max-age=300' })
const GREETING = "Hello, <%= request.session.userId ?? 'stranger' %>"
const FILES = {
  '_layout.ejs': "<!doctype html><body><%= flash('notice') %><%- body %></body>",
  'index.ejs': 'home',
  'news.ejs': 'news',
  'news.ejs.js': PUBLIC,
  'greeting.ejs': GREETING,
  'greeting.ejs.js': PUBLIC,
  'proxy.ejs': GREETING,
  'proxy.ejs.js': asking({ 'x-accel-expires': '300', 'cache-control': 's-maxage=300' }),
  'streamed.ejs': "<%= defer('_late', { wait: new Promise((resolve) => setTimeout(resolve, 20)) }) %>",
  'streamed.ejs.js': PUBLIC,
  '_late.ejs': GREETING,
}

async function startSite(startNginx, store) {
  async function before(app) {
    await app.register(session, { secret: 'x'.repeat(32), store })
    app.get('/login', ({ session }) => session.login('Ada').then(() => 'in'))
    app.get('/save', ({ session }) => session.flash('notice', 'Saved') ?? 'saved')
  }
  const { origin, logged } = await serve(FILES, { before })
  // nginx stores a streamed page only if it is told to buffer it.
  const proxy = await startNginx(origin, 'proxy_ignore_headers Set-Cookie X-Accel-Buffering;')

  async function get(path, cookie) {
    const browser = { 'user-agent': 'Mozilla/5.0', accept: 'text/html', 'sec-fetch-dest': 'document' }
    const response = await fetch(proxy + path, { headers: { ...browser, ...(cookie && { cookie }) } })
    const { headers } = response
    return {
      text: await response.text(),
      cache: headers.get('x-cache'),
      cookie: headers.getSetCookie()[0]?.split(';')[0],
    }
  }
  return { get, logged }
}

for (const [kind, createStore] of Object.entries({ cookie: () => undefined, store: memoryStore })) {
  nginxTest(
    `a name from a session in a ${kind} reaches nobody else, and strangers share a page`,
    async (startNginx) => {
      const { get, logged } = await startSite(startNginx, createStore())
      const { cookie } = await get('/login')
      const paths = ['/greeting', '/proxy', '/streamed']
      for (const path of paths) {
        const forAda = { text: expect.stringContaining('Hello, Ada'), cache: 'MISS' }
        const text = expect.stringContaining('Hello, stranger')
        expect(await get(path, cookie)).toMatchObject(forAda)
        expect(await get(path)).toMatchObject({ text, cache: 'MISS' })
        expect(await get(path)).toMatchObject({ text, cache: 'HIT' })
        expect(await get(path, cookie)).toMatchObject(forAda)
      }
      expect(logged).toEqual(paths.map((path) => expect.stringContaining(`The route ${path} asked for a public`)))
    },
  )

  nginxTest(`a flash in a ${kind} waits for a page that is not public`, async (startNginx) => {
    const { get, logged } = await startSite(startNginx, createStore())
    const { cookie } = await get('/save')
    const text = expect.not.stringContaining('Saved')
    expect(await get('/news', cookie)).toEqual({ text, cache: 'MISS', cookie: undefined })
    expect(await get('/news')).toMatchObject({ text, cache: 'HIT' })
    expect([(await get('/', cookie)).text, logged]).toEqual([expect.stringContaining('Saved'), []])
  })
}
