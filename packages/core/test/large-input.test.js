import vine from '@vinejs/vine'
import { type } from 'arktype'
import { Schema } from 'effect'
import Joi from 'joi'
import { expect, test } from 'vitest'
import { callSchema, MAX_ISSUES } from '../src/index.ts'

const items = (length, entry) => ({ items: Array(length).fill(entry) })

test('VineJS stops at the limit of issues, and takes a valid list of any length', async () => {
  let calls = 0
  const count = (value) => {
    calls++
    return value
  }
  const schema = vine.create({ items: vine.array(vine.string().parse(count)) })
  const { issues } = await callSchema(schema, items(50_000, 1))
  expect([issues.length, calls, issues[1].path]).toEqual([MAX_ISSUES, MAX_ISSUES, ['items', 1]])
  expect((await callSchema(schema, items(50_000, 'a'))).value.items).toHaveLength(50_000)
})

test('ArkType lists the issues of an ordinary input, and only accepts or refuses a large one', () => {
  const schema = type({ items: 'string.numeric.parse[]', page: 'number = 1' })
  expect(callSchema(schema, items(50, 'x')).issues).toHaveLength(50)
  expect(callSchema(schema, items(50_000, 'x')).issues).toEqual([{ message: expect.stringContaining('not valid') }])
  expect(callSchema(schema, items(50_000, '1')).value).toEqual({ ...items(50_000, 1), page: 1 })
})

const effect = (list) => Schema.toStandardJSONSchemaV1(Schema.toStandardSchemaV1(Schema.Struct({ items: list })))

test.each([
  ['Joi', (max) => Joi.object({ items: Joi.array().items(Joi.string()).max(max) }).prefs({ abortEarly: false })],
  ['Effect', (max) => effect(Schema.Array(Schema.String).check(Schema.isMaxLength(max)))],
  ['ArkType', (max) => type({ items: type('string[]').atMostLength(max) })],
])('%s is not given a list that is far beyond its maximum', async (_, create) => {
  expect(await callSchema(create(10), items(50_000, 1))).toEqual({
    issues: [{ message: 'There may be at most 10 entries.', path: ['items'] }],
  })
  expect((await callSchema(create(50_000), items(50_000, 'a'))).value.items).toHaveLength(50_000)
})
