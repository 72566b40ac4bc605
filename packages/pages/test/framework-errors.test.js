import fastifyStatic from '@fastify/static'
import pages, { frameworkErrors } from '@pagewright/pages'
import views from '@pagewright/views'
import Fastify from 'fastify'
import { describe, expect, onTestFinished, test } from 'vitest'
import { folderWith } from '../../../test/support/files.js'

async function createSite(add) {
  const dir = folderWith({
    '_layout.ejs': '<%= user %>: <%- body %>',
    '404.ejs': 'lost <%= status %>',
    'sale/[name].ejs': 'sale',
    'shop/404.ejs': 'no such product',
    'admin/404.ejs': 'private',
    'admin/_middleware.js': "export default (request, reply) => reply.code(401).send('guarded')",
  })
  const app = Fastify({ frameworkErrors })
  onTestFinished(() => app.close())
  await app.register(views)
  app.addHook('onRequest', async (_, reply) => void Object.assign(reply.locals, { user: 'Ada' }))
  app.get('/api/:id', () => 'api')
  await add(app)
  await app.register(pages, { dir })
  const origin = await app.listen({ host: '127.0.0.1', port: 0 })
  return async (path, accept = 'text/html', method = 'GET') => {
    const response = await fetch(origin + path, { method, headers: { accept } })
    return `${response.status} ${await response.text()}`
  }
}

describe.each([
  ['alone', () => {}],
  ['beside @fastify/static', (app) => app.register(fastifyStatic, { root: folderWith() })],
])('%s', (_, add) => {
  test('a malformed URL gets the nearest 404 page, after the hooks and guards, and never a page or a route', async () => {
    const get = await createSite(add)
    for (const path of ['/sale/50%', '/%', '/%E0%A4%A/b?c=%', '/sale/%C0%AF', '/api/50%', `/api/${'%'.repeat(99)}`])
      expect(await get(path), path).toBe('400 Ada: lost 400')
    expect(await get('/sale/50%', 'text/html', 'POST')).toBe('400 Ada: lost 400')
    expect(await get('/shop/50%')).toBe('400 Ada: no such product')
    expect(await get('/admin/50%')).toBe('401 guarded')
    expect(await get('/sale/50%25')).toBe('200 Ada: sale')
    expect(await get(`/api/${'a'.repeat(200)}`)).toMatch(/^(404|414) Ada: lost/)
  })

  test('a client that is no browser gets JSON', async () => {
    const get = await createSite(add)
    expect(await get('/sale/50%', '*/*')).toMatch(/^400 \{.*"code":"FST_ERR_BAD_URL"/)
  })
})

test('an app whose own routes take every URL nearby answers with JSON', async () => {
  const get = await createSite((app) => void app.get('/:name', () => 'taken'))
  expect(await get('/50%')).toMatch(/^400 \{/)
})
