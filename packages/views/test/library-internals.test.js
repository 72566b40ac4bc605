// Undocumented behaviour of other libraries that views relies on. A failure here names what an upgrade has changed.
import Fastify from 'fastify'
import { expect, onTestFinished, test } from 'vitest'
import { generate } from '../src/parse/generate.ts'
import { parseJavaScript } from '../src/parse/parse.ts'
import { render } from './support.js'

test('ejs passes each token to scanLine, and prints with __append and escapeFn', () => {
  const { code, lineAt } = generate({ file: undefined, text: 'text\n<% one %>\n<%= two %>\n<%-\nthree %>' }, {})
  expect(code.replace(/\s|; __append\("\\n"\)/g, '')).toBe(
    ';__append("text\\n");one;__append(escapeFn(two));__append(three)',
  )
  expect(['one', 'two', 'three'].map((name) => lineAt(code.indexOf(name)))).toEqual([2, 3, 5])
})

test('acorn asks canAwait whether await is allowed', () => {
  expect(parseJavaScript('() => await a').body[0].expression.body.type).toBe('AwaitExpression')
})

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
