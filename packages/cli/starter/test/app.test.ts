import assert from 'node:assert/strict'
import { randomUUID } from 'node:crypto'
import { after, test } from 'node:test'
import { createClient } from '@pagewright/testing'
import Fastify from 'fastify'
import site from '../app.ts'

process.env.SESSION_SECRET = randomUUID()
const app = Fastify().register(site)
after(() => app.close())

test('a wrong address is shown again, with its error', async () => {
  const contact = await createClient(app).get('/contact')
  const page = await contact.submit({ email: 'nobody', message: 'Hello there!' })
  assert.equal(page.status, 422)
  assert.deepEqual(Object.keys(page.errors), ['email'])
  assert.equal(page.formData().get('email'), 'nobody')
})

test('a valid message is confirmed', async () => {
  const contact = await createClient(app).get('/contact')
  const page = await contact.submit({ email: 'a@example.com', message: 'Hello there!' })
  assert.equal(page.text('.notice'), 'Thank you. We will write to a@example.com.')
})
