// What the Back button shows in Chromium once a login has ended.
import fastifyStatic from '@fastify/static'
import session, { memoryStore } from '@pagewright/session'
import Fastify from 'fastify'
import { describe, expect, onTestFinished, vi } from 'vitest'
import { browserTests } from '../support/browser.js'
import { folderWith } from '../support/files.js'

const IMAGE = '<svg xmlns="http://www.w3.org/2000/svg"><text y="20">Secret</text></svg>'

async function startSite(options) {
  const app = Fastify({ forceCloseConnections: true })
  onTestFinished(() => app.close())
  await app.register(session, { secret: 'x'.repeat(32), store: memoryStore(), ...options })
  await app.register(fastifyStatic, { root: folderWith({ 'scan.svg': IMAGE }), serve: false })

  const sendPage = (reply, html) => reply.type('text/html').send(`<!doctype html>${html}`)
  app.get('/login', ({ session, query }, reply) => session.login('Ada').then(() => reply.redirect(query.next)))
  app.get('/logout', ({ session }, reply) => session.destroy().then(() => sendPage(reply, 'Bye')))
  app.get('/door', (_request, reply) => sendPage(reply, 'Log in'))

  const onRequest = async ({ session }, reply) => (session.has('userId') ? undefined : reply.redirect('/door'))
  app.get('/page/:name', { onRequest }, (_request, reply) => sendPage(reply, 'Secret'))
  app.get('/json', { onRequest }, () => ({ text: 'Secret' }))
  app.get('/image', { onRequest }, (_request, reply) => reply.type('image/svg+xml').send(IMAGE))
  app.get('/file', { onRequest }, (_request, reply) => reply.sendFile('scan.svg'))
  return { app, origin: await app.listen({ host: '127.0.0.1', port: 0 }) }
}

/** Playwright loses track of a page that is restored from memory, so this asks the browser itself. */
async function drive(page) {
  const devtools = await page.context().newCDPSession(page)
  const evaluate = async (expression) =>
    (await devtools.send('Runtime.evaluate', { expression, awaitPromise: true }).catch(() => {}))?.result.value

  /** Runs a script that leaves the page, and gives the text of the next one. */
  async function leaveBy(script) {
    await evaluate(`window.isLeft = true; onpageshow = () => (isLeft = false); setTimeout(() => { ${script} })`)
    const read = "!window.isLeft && document.readyState === 'complete' && document.documentElement.textContent"
    return vi.waitUntil(() => evaluate(read), { timeout: 20_000, interval: 10 })
  }
  return { evaluate, leaveBy, go: (path) => leaveBy(`location.assign('${path}')`) }
}

describe.each([
  ['its back/forward cache', true],
  ['only its HTTP cache', false],
])('in Chromium with %s', (_name, backForwardCache) => {
  const browserTest = browserTests({ backForwardCache })

  async function logIn(open, next, options) {
    const { app, origin } = await startSite(options)
    const page = await open()
    await page.goto(`${origin}/login?next=${next}`)
    return { app, ...(await drive(page)) }
  }

  browserTest('Back after logout shows no private image or JSON', async (open) => {
    const { go, leaveBy, evaluate } = await logIn(open, '/page/home')
    for (const path of ['/json', '/image', '/file']) {
      await go('/login?next=/page/home')
      expect(await go(path)).toContain('Secret')
      // A script's request for the same URL leaves a copy in the HTTP cache.
      await evaluate(`fetch('${path}').then((response) => response.text())`)
      await go('/logout')
      expect([path, await leaveBy('history.back()')]).toEqual([path, 'Log in'])
    }
  })

  browserTest('Back shows no private page once the browser has heard that its session ended', async (open) => {
    async function textAfterBack(hear, options) {
      const { app, ...tab } = await logIn(open, '/page/first', options)
      await tab.go('/page/second')
      expect(await app.sessions.revokeUser('Ada')).toBe(1)
      await hear(tab)
      return tab.leaveBy('history.back()')
    }
    const reload = async ({ leaveBy }) => expect(await leaveBy('location.reload()')).toBe('Log in')
    expect(await textAfterBack(reload)).toBe('Log in')
    expect(await textAfterBack(({ evaluate }) => evaluate("fetch('/json').then(() => {})"))).toBe('Log in')
    // The browser does keep such a page when it may, and a no-store page until it is told.
    expect(await textAfterBack(() => {})).toBe(backForwardCache ? 'Secret' : 'Log in')
    expect(await textAfterBack(reload, { cacheControl: false })).toBe('Secret')
  })
})
