// The app of heap.test.js. It sends its address to the process that started it.
import body from '@pagewright/body'
import validation, * as v from '@pagewright/validation'
import vine from '@vinejs/vine'
import { type } from 'arktype'
import Fastify from 'fastify'
import Joi from 'joi'
import * as valibot from 'valibot'
import { z } from 'zod'
import { z as zod3 } from 'zod/v3'

const lookup = async () => false
const fields = (field) => ({ a: field, b: field, c: field, d: field, e: field })
const row = v.form(fields(v.text()))
const valibotRow = valibot.object(fields(valibot.string()))

const zodSchemas = (name, z) => ({
  [name]: z.object({ items: z.array(z.object(fields(z.string()))) }),
  [`${name}-record`]: z.object({ items: z.record(z.string(), z.array(z.string())) }),
  [`${name}-async`]: z.object({ items: z.array(z.any().refine(lookup)) }),
})
const schemas = {
  rows: v.form({ items: v.list(row) }),
  nested: v.form({ items: v.list(v.list(row)) }),
  async: v.form({ items: v.list(v.list(v.integer(v.callback(lookup)))) }),
  explode: v.form({ items: v.text(v.explode({ validator: [v.digits({ message: '%value%?' }), v.emailAddress()] })) }),
  ...zodSchemas('zod', z),
  ...zodSchemas('zod3', zod3),
  valibot: valibot.object({ items: valibot.array(valibotRow) }),
  'valibot-record': valibot.object({ items: valibot.record(valibot.string(), valibot.array(valibot.string())) }),
  vine: vine.create({ items: vine.array(vine.object(fields(vine.string()))) }),
  'arktype-open': type({ items: type(fields('string')).array() }),
  arktype: type({ items: type(fields('string')).array().atMostLength(1000) }),
  joi: Joi.object({ items: Joi.array().items(Joi.object(fields(Joi.string().required()))) }),
}

const app = Fastify()
await app.register(body)
await app.register(validation)
for (const [name, schema] of Object.entries(schemas)) app.post(`/${name}`, { schema: { body: schema } }, () => ({}))
process.send({ address: await app.listen({ host: '127.0.0.1', port: 0 }) })
process.on('disconnect', () => process.exit())
