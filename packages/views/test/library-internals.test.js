// Undocumented behaviour of other libraries that views relies on. A failure here names what an upgrade has changed.
import Fastify from 'fastify'
import { expect, onTestFinished, test } from 'vitest'
import { render } from './support.js'

test('Fastify calls reply.send(undefined) after an async handler, unless that returns the reply', async () => {
  const app = Fastify()
  onTestFinished(() => app.close())
  const calls = []
  function record(reply) {
    for (const name of ['send', 'then']) {
      const original = reply[name]
      reply[name] = (...args) => {
        calls.push(name === 'send' ? args : name)
        return original.apply(reply, args)
      }
    }
  }
  app.get('/nothing', async (_, reply) => record(reply))
  app.get('/reply', async (_, reply) => {
    record(reply)
    setImmediate(() => reply.send('page'))
    return reply
  })
  await app.inject('/nothing')
  await app.inject('/reply')
  expect(calls).toEqual([[undefined], 'then', ['page']])
})

test("Fastify's routeOptions.handler shows whether the handler is async", async () => {
  const app = Fastify()
  onTestFinished(() => app.close())
  const getKind = (_, reply) => reply.routeOptions.handler.constructor.name
  app.get('/sync', getKind).get('/async', async (...args) => getKind(...args))
  expect([(await app.inject('/sync')).body, (await app.inject('/async')).body]).toEqual(['Function', 'AsyncFunction'])
})

test("a function's source shows whether it uses this", async () => {
  function getName() {
    return this.name
  }
  expect(await render('<%= getName() %>', { name: 'Ada', getName })).toBe('Ada')
})
