import { describe, expect, test } from 'vitest'
import { memoryStore } from '../src/index.ts'
import { browserWith } from './support/app.js'

const numbers = (count) => Array.from({ length: count }, (_, index) => `Message ${index} was saved.`)
const take = (browser) => browser.ask((session) => session.flash('notice'))

describe('messages that nothing reads', () => {
  async function pileUp(browser, messages) {
    for (const text of messages) await browser.ask((session) => session.flash('notice', text))
  }

  test.each([
    ['a cookie', undefined, 44],
    ['a store', memoryStore(), 100],
  ])('give way in %s, oldest first', async (_where, store, kept) => {
    const browser = await browserWith({ store })
    await browser.ask((session) => session.login(7))
    await pileUp(browser, numbers(120))
    expect(browser.cookie.length).toBeLessThan(3200)
    expect([await take(browser), await browser.data()]).toEqual([numbers(120).slice(-kept), { userId: 7 }])
  })

  test.each([
    ['a cookie', undefined, 900],
    ['a store', memoryStore(), 340_000],
  ])('give way to data in %s', async (_where, store, size) => {
    const browser = await browserWith({ store })
    await pileUp(browser, ['a'.repeat(size), 'b'.repeat(size)])
    await browser.ask((session) => session.set('notes', 'x'.repeat(size * 1.5)))
    expect((await take(browser)).map(([letter]) => letter)).toEqual(['b'])
  })

  test('stay if the request fails for another reason, such as one message that can never fit', async () => {
    const browser = await browserWith()
    await pileUp(browser, ['first'])
    await expect(pileUp(browser, ['x'.repeat(5000)])).rejects.toMatchObject({ code: 'PW_SESSION_TOO_LARGE' })
    expect(await take(browser)).toEqual(['first'])
  })

  test('all that one request adds are kept, if they fit', async () => {
    const addAll = (session) => numbers(500).map((text) => session.flash('notice', text))
    const [stored, sealed] = [await browserWith({ store: memoryStore() }), await browserWith()]
    await Promise.all([stored.ask(addAll), sealed.ask(addAll)])
    expect(await take(stored)).toEqual(numbers(500))
    expect(await take(sealed)).toEqual(numbers(500).slice(-43))
  })
})

describe.each([undefined, memoryStore()])('a flash that a cross-site request adds (%#)', (store) => {
  /** Keeps every cookie, and holds all of them back from a cross-site request. */
  async function visitorWith(cookie) {
    const { app } = await browserWith({ store, cookie }, (app) => {
      app.get('/login', ({ session }) => session.login(7).then(() => 'ok'))
      app.all('/paid', ({ session }, reply) => session.flash('notice', 'Paid') ?? reply.redirect('/show', 303))
      app.post('/callback', ({ session }) => session.login(8).then(() => session.flash('notice', 'Hi') ?? 'ok'))
      app.get('/show', ({ session }) => [session.userId ?? null, ...session.flash('notice')])
    })
    const jar = {}
    async function visit(url, crossSite) {
      const response = await app.inject({ url, ...(crossSite ?? { cookies: jar }) })
      for (const { name, value } of response.cookies) {
        if (value) jar[name] = value
        else delete jar[name]
      }
      return response.body
    }
    return { visit, jar }
  }
  const post = { method: 'POST', headers: { 'sec-fetch-site': 'cross-site' } }

  test.each([
    ['a post', {}, post],
    ['a post over plain HTTP', {}, { method: 'POST', headers: { origin: 'http://bank.test' } }],
    ['a link, to a strict cookie', { sameSite: 'strict' }, { ...post, method: 'GET' }],
  ])('by %s joins the session that was held back', async (_how, cookie, request) => {
    const { visit, jar } = await visitorWith(cookie)
    await visit('/login')
    await visit('/paid', request)
    expect([await visit('/show'), await visit('/show')]).toEqual(['[7,"Paid"]', '[7]'])
    expect(Object.keys(jar)).toEqual(['session'])
  })

  test('reaches a visitor who had no session', async () => {
    const { visit } = await visitorWith({})
    await visit('/paid', post)
    await visit('/missing')
    expect([await visit('/show'), await visit('/show')]).toEqual(['[null,"Paid"]', '[null]'])
  })

  test('goes with the login that the request makes', async () => {
    const { visit } = await visitorWith({})
    await visit('/login')
    await visit('/callback', post)
    expect(await visit('/show')).toBe('[8,"Hi"]')
  })
})
