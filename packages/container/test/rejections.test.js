import { setTimeout as sleep } from 'node:timers/promises'
import Fastify from 'fastify'
import { expect, test } from 'vitest'
import container, { perRequest } from '../src/index.ts'

test.each([
  ['is logged if nothing awaited it', () => {}, ['The service "a" could not be made, and nothing awaited it.']],
  [
    'is left to the code that awaited it',
    (service) =>
      sleep(2)
        .then(() => service)
        .catch(() => {}),
    [],
  ],
])('the failure of an async per-request factory %s', async (_, use, expected) => {
  const log = []
  const app = Fastify({ logger: { level: 'error', stream: { write: (line) => log.push(JSON.parse(line).msg) } } })
  await app.register(container, { factories: { a: perRequest(async () => null.x) } })
  app.get('/', async (request) => (await use(request.container.get('a'))) ?? 'text')
  expect((await app.inject('/')).statusCode).toBe(200)
  await app.close()
  expect(log).toEqual(expected)
})

test('a promise that another factory hands on is disposed of once', async () => {
  let closes = 0
  const app = Fastify()
  await app.register(container, {
    factories: { a: perRequest(async () => ({ close: () => closes++ })), b: perRequest((c) => c.get('a')) },
  })
  app.get('/', async (request) => typeof (await request.container.get('b')))
  await app.inject('/')
  await app.close()
  expect(closes).toBe(1)
})
