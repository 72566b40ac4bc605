// One visitor's response is never shared by a real proxy, nor kept by a real browser.
import fastifyStatic from '@fastify/static'
import body from '@pagewright/body'
import session, { memoryStore } from '@pagewright/session'
import Fastify from 'fastify'
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest'
import { findChromium, launchChromium, openPage } from './support/chromium.js'
import { folderWith } from './support/files.js'
import { nginxTest } from './support/nginx.js'

const secret = 'a secret for tests, 32 bytes or more'
/** As CDNs are often set up: it keeps whatever is not forbidden, cookies and all. */
const EAGER = 'proxy_ignore_headers Set-Cookie; proxy_cache_valid any 10m;'

afterEach(() => vi.useRealTimers())

async function startSite(options, logOut = (session) => session.destroy()) {
  const app = Fastify({ forceCloseConnections: true })
  onTestFinished(() => app.close())
  await app.register(session, { secret, ...options })
  await app.register(body)
  await app.register(fastifyStatic, { root: folderWith({ 'site.css': 'p {}' }), maxAge: '1h' })

  const sendPage = (reply, html) => reply.type('text/html').send(`<!doctype html>${html}`)
  const greet = ({ session }) => `Hello, ${session.userId ?? 'stranger'}`
  app.get('/login', ({ session }, reply) => session.login('Ada').then(() => reply.redirect('/account')))
  app.post('/logout', async ({ session }, reply) => {
    await logOut(session)
    return reply.redirect('/bye', 303)
  })
  app.get('/login-and-more', async ({ session }, reply) => {
    await session.login('Ada')
    return reply.header('set-cookie', ['a=1; HttpOnly', 'b=1; HttpOnly']).redirect('/account')
  })
  app.get('/bye', (_request, reply) => sendPage(reply, '<h2>Bye</h2>'))
  app.get('/account', (request, reply) =>
    sendPage(reply, `<h1>${greet(request)}</h1><form method="post" action="/logout"><button>Log out</button></form>`),
  )
  app.get('/api', (request) => ({ greeting: greet(request) }))
  app.get('/home', (request, reply) => reply.redirect(`/${encodeURIComponent(greet(request))}`, 301))
  app.get('/offer', ({ session }) => {
    session.set('seen', true)
    return new Response('offer', { headers: { 'cache-control': 'public, s-maxage=60', 'x-accel-expires': '60' } })
  })
  app.get('/note', ({ session }) => session.flash('notice', 'Your changes are saved.') ?? 'noted')
  return app.listen({ host: '127.0.0.1', port: 0 })
}

async function get(url, cookie, others) {
  const response = await fetch(url, { redirect: 'manual', headers: { ...(cookie && { cookie }), ...others } })
  const { status, headers } = response
  const text = `${await response.text()} ${headers.get('location')}`
  return { status, headers, text, cookie: headers.getSetCookie()[0]?.split(';')[0], cache: headers.get('x-cache') }
}

describe('behind a caching nginx', () => {
  async function expectFileWithoutCookie(startNginx, site, cookie) {
    const proxy = await startNginx(site, EAGER)
    const first = await get(`${proxy}/site.css`, cookie)
    expect(await get(`${proxy}/site.css`)).toMatchObject({ status: 200, cache: 'HIT', cookie: undefined })
    const unchanged = { 'if-none-match': first.headers.get('etag'), 'cache-control': 'max-age=0' }
    expect(await get(`${site}/site.css`, cookie, unchanged)).toMatchObject({ status: 304, cookie: undefined })

    const renewed = await get(`${proxy}/account`, cookie)
    expect((await get(`${proxy}/api`, renewed.cookie)).text).toContain('Ada')
  }

  nginxTest('a static file is shared without the renewal that was due', async (startNginx) => {
    const site = await startSite({ idleTimeout: '10m' })
    const { cookie } = await get(`${site}/login`)
    vi.setSystemTime(Date.now() + 5 * 60_000)
    await expectFileWithoutCookie(startNginx, site, cookie)
  })

  nginxTest('a static file is shared without the cookie of a new secret', async (startNginx) => {
    const store = memoryStore()
    const { cookie } = await get(`${await startSite({ store })}/login`)
    await expectFileWithoutCookie(startNginx, await startSite({ store, secret: ['n'.repeat(32), secret] }), cookie)
  })

  nginxTest('a response that sets the cookie is not shared', async (startNginx) => {
    const proxy = await startNginx(await startSite(), EAGER)
    for (const path of ['/login', '/offer']) {
      const first = await get(proxy + path)
      const second = await get(proxy + path)
      expect(second).toMatchObject({ cache: 'MISS', cookie: expect.stringMatching(/^session=/) })
      expect(second.cookie).not.toBe(first.cookie)
    }
  })

  nginxTest('a response that used the session is not shared, either way', async (startNginx) => {
    const proxy = await startNginx(await startSite(), EAGER)
    const { cookie } = await get(`${proxy}/login`)
    for (const path of ['/account', '/api', '/home']) {
      expect((await get(proxy + path, cookie)).text).toContain('Ada')
      expect((await get(proxy + path)).text).toContain('stranger')
      expect((await get(proxy + path, cookie)).text).toContain('Ada')
    }
  })

  nginxTest('unread flash messages never make a cookie too large for the proxy', async (startNginx) => {
    const proxy = await startNginx(await startSite())
    let response
    for (let count = 0; count < 80; count++) {
      response = await get(`${proxy}/note`, response?.cookie)
      expect(response.status).toBe(200)
    }
  })
})

describe.each([
  ['its back/forward cache', true],
  ['only its HTTP cache', false],
])('in Chromium with %s', (_name, backForwardCache) => {
  test('Back after logout does not show the private page', { timeout: 120_000, tags: 'browser' }, async ({ skip }) => {
    if (!findChromium({ backForwardCache }) && !process.env.CI)
      skip('There is no chromium on PATH, and no CHROMIUM_PATH.')
    const browser = await launchChromium({ backForwardCache })
    onTestFinished(() => browser.close())

    async function greetingAfterBack(options, logOut, path = '/login') {
      const page = await openPage(browser)
      await page.goto(`${await startSite(options, logOut)}${path}`)
      await page.getByRole('button').click()
      await page.locator('h2').waitFor()
      // Playwright loses track of a page that is restored from memory, so this asks the browser itself.
      const devtools = await page.context().newCDPSession(page)
      await page.evaluate(() => void setTimeout(() => history.back()))
      const expression = "document.querySelector('h1')?.textContent"
      const read = async () => (await devtools.send('Runtime.evaluate', { expression }).catch(() => {}))?.result.value
      return vi.waitUntil(read, { timeout: 20_000, interval: 10 })
    }

    expect(await greetingAfterBack()).toBe('Hello, stranger')
    expect(await greetingAfterBack({}, undefined, '/login-and-more')).toBe('Hello, stranger')
    const forgetUser = (session) => session.set('userId', null)
    expect(await greetingAfterBack({ store: memoryStore() }, forgetUser)).toBe('Hello, stranger')
    // The browser does keep such a page when it may.
    expect(await greetingAfterBack({ cacheControl: false })).toBe('Hello, Ada')
  })
})
