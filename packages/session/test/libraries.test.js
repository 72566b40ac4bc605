// What session relies on in Fastify beyond what it documents. If an upgrade fails one of these tests, the file named
// above it has to change.

import { Readable } from 'node:stream'
import { setImmediate } from 'node:timers/promises'
import { markAsSent, reviseHeaders } from '@pagewright/core'
import Fastify from 'fastify'
import { expect, onTestFinished, test } from 'vitest'

function createApp() {
  const app = Fastify()
  onTestFinished(() => app.close())
  return app
}

// fastify/pending-reply.ts
test('Fastify reads reply.sent and reply.then from the reply, so an onSend hook can mark it as sent', async () => {
  const events = []
  const app = createApp().addHook('onSend', async (_request, reply, payload) => {
    events.push('onSend')
    const release = markAsSent(reply, payload)
    await setImmediate()
    events.push('saved')
    release()
  })
  app.get('/unreturned', async (_request, reply) => void reply.send('ok'))
  app.get('/awaited', async (_request, reply) => {
    await reply.send('ok')
    events.push('resumed')
  })

  expect((await app.inject('/unreturned')).body).toBe('ok')
  expect(events.splice(0)).toEqual(['onSend', 'saved'])
  await app.inject('/awaited')
  await expect.poll(() => events).toEqual(['onSend', 'saved', 'resumed'])
})

// fastify/write-head.ts
test.each([
  ['text', () => 'ok'],
  ['no body', () => undefined],
  ['a stream', () => Readable.from(['ok'])],
  ['a Response', () => new Response('ok')],
])('the headers of %s can still be changed in writeHead, on a real socket', async (_name, createPayload) => {
  const app = createApp().get('/', (_request, reply) => {
    reviseHeaders(reply, () => ({ 'cache-control': 'private' }))
    reply.header('cache-control', 'public').send(createPayload())
  })
  const response = await fetch(await app.listen({ host: '127.0.0.1', port: 0 }))
  await response.text()
  expect(response.headers.get('cache-control')).toBe('private')
})
