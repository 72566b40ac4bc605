import Fastify from 'fastify'
import Joi from 'joi'
import { describe, expect, onTestFinished, test } from 'vitest'
import validation, * as v from '../src/index.ts'

const named = v.form({ name: v.text() })

async function post(route, request, options) {
  const app = Fastify()
  onTestFinished(() => app.close())
  await app.register(validation, options)
  app.post('/', { handler: () => 'ran', ...route })
  return app.inject({ method: 'POST', url: '/', ...request })
}

test.each([
  ['a required key', Joi.object({ name: Joi.string().required() }), 400],
  ['one key of two', Joi.object({ a: Joi.any(), b: Joi.any() }).or('a', 'b'), 400],
  ['a list', Joi.array().min(1), 400],
  ['alternatives', Joi.alternatives(Joi.object({ a: Joi.required() }), Joi.string()), 400],
  ['only optional keys', Joi.object({ name: Joi.string() }), 200],
  ['an optional whole', Joi.object({ name: Joi.string().required() }).optional(), 200],
  ['a default', Joi.array().default([]), 200],
])('no body, for a Joi schema with %s', async (_, body, status) => {
  expect((await post({ schema: { body } })).statusCode).toBe(status)
})

test('a schema that refuses without an issue stops the request, also as a rule', async () => {
  const silent = { '~standard': { version: 1, vendor: 'test', validate: () => ({ issues: [] }) } }
  for (const body of [silent, v.form({ name: v.text(silent) })]) {
    const response = await post({ schema: { body } }, { payload: { name: 'ada' } })
    expect(response.json()).toMatchObject({ statusCode: 400, issues: [{ code: 'invalid' }] })
  }
})

test.each([
  ['when()', { body: v.form({ name: v.text().when(() => Promise.resolve(false)) }) }, {}],
  ['translator', { body: named }, { translator: async () => 'Nee.' }],
  ['localeOf()', { body: named }, { localeOf: async () => 'de' }],
])('a promise from %s is an error that names it', async (name, schema, options) => {
  const response = await post({ schema }, { payload: {} }, options)
  expect(response.json()).toMatchObject({ statusCode: 500, message: expect.stringContaining(`${name} gave a promise`) })
})

describe('Vary', () => {
  const varyOf = async (route, payload, options) => (await post(route, { payload }, options)).headers.vary
  const schema = { body: named }

  test('names Accept-Language when a message depended on it', async () => {
    expect(await varyOf({ schema }, {})).toBe('Accept-Language')
    expect(await varyOf({ schema }, { name: 'ada' })).toBeUndefined()
    expect(await varyOf({ schema }, {}, { localeOf: () => 'de' })).toBeUndefined()
    expect(await varyOf({ schema }, {}, { locales: ['en'] })).toBeUndefined()
  })

  test.each([
    ['Origin', 'Origin, Accept-Language'],
    [['Origin', 'Cookie'], 'Origin,Cookie, Accept-Language'],
    ['accept-language, Origin', 'accept-language, Origin'],
    ['*', '*'],
  ])('is added to %j, even one set after request.validate()', async (own, expected) => {
    function handler(request, reply) {
      const result = request.validate(named)
      reply.header('vary', own).send(result)
    }
    expect(await varyOf({ handler }, {})).toBe(expected)
  })
})
