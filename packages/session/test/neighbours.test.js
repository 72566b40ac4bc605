import csrfProtection from '@fastify/csrf-protection'
import { Authenticator } from '@fastify/passport'
import { INSPECT } from '@pagewright/core'
import { Strategy } from 'passport-local'
import { expect, test } from 'vitest'
import { appWith, Browser, browserWith } from './support/app.js'
import { describeStores } from './support/stores.js'

describeStores(['sealed cookie', 'memory', 'ioredis'], ({ store }) => {
  test.each(['@fastify/session', '@fastify/secure-session'])(
    '@fastify/csrf-protection in its %s mode ties a token to its session',
    async (sessionPlugin) => {
      const browser = await browserWith({ store }, async (app) => {
        await app.register(csrfProtection, { sessionPlugin })
        app.post('/pay', { onRequest: app.csrfProtection }, () => 'paid')
      })
      const other = new Browser(browser.app)
      const tokenOf = (each) => each.ask((_session, reply) => reply.generateCsrf())
      const pay = async (token) =>
        (await browser.fetch('/pay', { method: 'POST', headers: { 'csrf-token': token } })).statusCode

      const token = await tokenOf(browser)
      expect([await pay(token), await pay(await tokenOf(other)), await pay('')]).toEqual([200, 403, 403])
    },
  )

  async function withPassport(options, passportOptions) {
    const passport = new Authenticator(passportOptions)
    passport.use(new Strategy((name, password, done) => done(null, password === 'right' && { name })))
    passport.registerUserSerializer(async ({ name }) => name)
    passport.registerUserDeserializer(async (name) => ({ name }))
    const browser = await browserWith({ store }, async (app) => {
      await app.register(passport.initialize())
      await app.register(passport.secureSession())
      const preValidation = passport.authenticate('local', {
        failureRedirect: '/login',
        failureFlash: 'No',
        ...options,
      })
      app.post('/login', { preValidation }, () => 'welcome')
      app.get('/page', (_request, reply) => reply.type('text/html').send('page'))
      app.get('/health', { config: { session: false } }, () => 'ok')
    })
    return Object.assign(browser, {
      logIn: (password) => browser.fetch('/login', { method: 'POST', body: { username: 'ada', password } }),
      user: () => browser.ask((_session, reply) => reply.request.user?.name),
    })
  }

  test('@fastify/passport logs in under a new id, and out again', async () => {
    const browser = await withPassport()
    expect((await browser.logIn('wrong')).statusCode).toBe(302)
    expect(await browser.ask((_session, reply) => reply.flash('error'))).toEqual(['No'])
    const anonymous = new Browser(browser.app, browser.cookie)

    expect((await browser.logIn('right')).body).toBe('welcome')
    expect([await browser.user(), await browser.data()]).toEqual(['ada', { passport: 'ada' }])
    expect(await anonymous.data()).not.toHaveProperty('passport')
    expect((await browser.fetch('/health')).body).toBe('ok')

    await browser.ask((_session, reply) => reply.request.logOut())
    expect(await browser.user()).toBeUndefined()
  })

  test.each(['passport', 'account'])('HTML is no-store while @fastify/passport has a login in %j', async (key) => {
    const browser = await withPassport({}, { key })
    const caching = async () => (await browser.fetch('/page')).headers['cache-control']
    await browser.logIn('right')
    expect(await caching()).toBe('no-store')
    await browser.ask((_session, reply) => reply.request.logOut())
    expect(await caching()).toBe('private')
  })

  test("@fastify/passport's keepSessionInfo keeps the data", async () => {
    const browser = await withPassport({ keepSessionInfo: true })
    await browser.ask((session) => session.set('cart', ['tea']))
    await browser.logIn('right')
    expect(await browser.data()).toEqual({ cart: ['tea'], passport: 'ada' })
  })
})

test('app.sessions tells the pagewright command which locals it gives to templates', async () => {
  const app = await appWith()
  expect(app.sessions[INSPECT]()).toEqual({ kind: 'session', locals: ['flash'] })
})
