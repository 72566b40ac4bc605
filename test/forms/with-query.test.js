import cache from '@pagewright/cache'
import { mount } from '@pagewright/express'
import i18n from '@pagewright/i18n'
import views from '@pagewright/views'
import express from 'express'
import { expect, onTestFinished, test } from 'vitest'
import { folderWith } from '../support/files.js'
import { code, siteWith } from './support.js'

const LINK = '<%- withQuery({ page: 2 }) %>'
const listWith = (more) => ({
  'list.ejs': `<% fragment('link') %>${LINK}<% stop() %>`,
  'list.ejs.js': code(
    `definePage({ query: v.form({ q: v.text().optional(), page: v.integer().default(1) }), ${more} })`,
  ),
})

test('a stored page has nothing of the query that it does not declare', async () => {
  const app = await siteWith(listWith(`cache: { maxAge: '1m' }`), { before: (app) => app.register(cache) })
  expect((await app.inject('/list?token=secret&q=a')).body).toBe('/list?q=a&page=2')
  const next = await app.inject('/list?q=a')
  expect([next.headers['cache-status'], next.body]).toEqual(['Pagewright; hit', '/list?q=a&page=2'])
})

test('a post and a fragment have the URL of their page, and nothing of the body', async () => {
  const app = await siteWith(listWith(`fragment: 'link', actions: { default: action(({ keep }) => keep()) }`))
  const headers = { 'hx-request': 'true', 'hx-current-url': 'http://localhost/other?q=b' }
  const answer = await app.inject({ method: 'POST', url: '/list?q=a', headers, payload: { q: 'c' } })
  expect(answer.body).toBe('/list?q=a&page=2')
})

test('the prefix and the locale stay', async () => {
  const app = await siteWith(listWith(''), {
    before: (app) =>
      app.register(i18n, { locales: ['en', 'de'], dir: folderWith({ 'en.json': '{}', 'de.json': '{}' }) }),
    options: { prefix: '/shop', localePrefix: true },
  })
  expect((await app.inject('/shop/de/list?q=a')).body).toBe('/shop/de/list?q=a&page=2')
})

test('the path under which Express has mounted the app stays', async () => {
  const site = await mount(async (app) => {
    await app.register(views)
    app.get('/list', (_, reply) => reply.view({ raw: LINK }))
  })
  const server = express().use('/old', site).listen(0, '127.0.0.1')
  onTestFinished(() => void server.close().closeAllConnections())
  await new Promise((resolve) => server.once('listening', resolve))
  const answer = await fetch(`http://127.0.0.1:${server.address().port}/old/list?q=a`)
  expect(await answer.text()).toBe('/old/list?q=a&page=2')
})
