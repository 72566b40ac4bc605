import assert from 'node:assert/strict'
import { randomUUID } from 'node:crypto'
import { after, test } from 'node:test'
import Fastify from 'fastify'
import site from '../app.ts'

process.env.SESSION_SECRET = randomUUID()
const app = Fastify().register(site)
after(() => app.close())

test('a wrong address is shown again, with its error', async () => {
  const response = await app.inject({
    method: 'POST',
    url: '/contact',
    body: { email: 'nobody', message: 'Hello there!' },
  })
  assert.equal(response.statusCode, 422)
  assert.match(response.body, /aria-invalid="true"[^>]* value="nobody"/)
})

test('a valid message redirects', async () => {
  const response = await app.inject({
    method: 'POST',
    url: '/contact',
    body: { email: 'a@example.com', message: 'Hello there!' },
  })
  assert.equal(response.statusCode, 303)
})
