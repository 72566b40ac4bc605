import { createForm } from '@pagewright/forms'
import { expect, test } from 'vitest'
import * as v from '../src/index.ts'

const schemaOf = (validator, target = 'draft-07', side = 'input') => {
  const { $schema, ...schema } = validator['~standard'].jsonSchema[side]({ target })
  return schema
}

const form = v.form({
  email: v.text(v.emailAddress()).describe('Where we write to'),
  site: v.text(v.uri({ allowRelative: false })).optional(),
  nick: v.text(v.chain(v.stringLength({ min: 2, max: 30 }), v.regex(/^\w+$/)), v.stringLength({ max: 20 })),
  password: v.password(v.stringLength({ min: 12 })),
  price: v.number(v.between({ min: 0, max: 9 }), v.step({ step: 0.5 })).when('paid'),
  born: v.day(),
  plan: v.choice(['free', 'pro']).default('free'),
  news: v.checkbox().default(true),
  tags: v.list(v.text(), v.isCountable({ max: 3 })),
  avatar: v.file(v.isImage()).optional(),
  address: v.form({ city: v.text() }),
})

test('a form gives the JSON Schema of its input', () => {
  expect(schemaOf(form)).toStrictEqual({
    type: 'object',
    properties: {
      email: { type: 'string', format: 'email', description: 'Where we write to' },
      site: { type: 'string', format: 'uri' },
      nick: { type: 'string', minLength: 2, maxLength: 20, pattern: '^\\w+$' },
      password: { type: 'string', format: 'password', writeOnly: true, minLength: 12 },
      price: { type: 'number', minimum: 0, maximum: 9, multipleOf: 0.5 },
      born: { type: 'string', format: 'date' },
      plan: { type: 'string', enum: ['free', 'pro'], default: 'free' },
      news: { type: 'boolean', default: true },
      tags: { type: 'array', items: { type: 'string' }, minItems: 1, maxItems: 3 },
      avatar: { type: 'string', format: 'binary', contentMediaType: 'image/*' },
      address: { type: 'object', properties: { city: { type: 'string' } }, required: ['city'] },
    },
    required: ['email', 'nick', 'password', 'born', 'tags', 'address'],
  })
})

test('in the output, defaults and checkboxes are always there', () => {
  expect(schemaOf(form, 'draft-07', 'output').required).toEqual(expect.arrayContaining(['plan', 'news']))
})

test('a group with nothing required in it is not required', () => {
  expect(schemaOf(v.form({ filter: v.form({ q: v.text().optional() }) })).required).toBeUndefined()
})

test('a constraint is left out where it would refuse what the rule accepts', () => {
  const rules = [
    v.regex(/a/i),
    v.stringLength({ max: 1, unit: 'graphemes' }),
    v.between({ min: 1, max: 2 }),
    v.inArray([1, 2]),
  ]
  expect(schemaOf(v.text(...rules))).toEqual({ type: 'string' })
  expect(schemaOf(v.number(v.step({ baseValue: 1, step: 2 })))).toEqual({ type: 'number' })
})

test('a second pattern is kept, and a password stays a password', () => {
  expect(schemaOf(v.password(v.regex(/a/), v.regex(/b/), v.uuid()))).toMatchObject({
    format: 'password',
    pattern: 'a',
    allOf: [{ pattern: 'b' }],
  })
})

test('each target gets its own dialect, and an unknown one is refused', () => {
  const positive = v.number(v.greaterThan(0))
  expect(positive['~standard'].jsonSchema.input()).toEqual({
    $schema: 'https://json-schema.org/draft/2020-12/schema',
    type: 'number',
    exclusiveMinimum: 0,
  })
  expect(schemaOf(positive, 'openapi-3.0')).toEqual({ type: 'number', minimum: 0, exclusiveMinimum: true })
  expect(() => schemaOf(positive, 'draft-03')).toThrow(/"target"/)
})

test("a control shows the keywords of an app's rule, and only the first format of a field", () => {
  const rule = (keywords) =>
    v.defineValidator({ name: 'Own', messages: { no: 'No.' }, validate: () => true, jsonSchema: () => keywords })()
  const attrs = (field) => String(createForm(v.form({ a: field.optional() })).attrs('a'))

  expect(attrs(v.text(rule({ maxLength: 5, maxItems: 2 })))).toBe('name="a" maxlength="5"')
  expect(attrs(v.text(rule({ format: 'password' }), v.uri({ allowRelative: false })))).toBe('type="password" name="a"')
  expect(attrs(v.day(rule({ format: 'password' })))).toBe('type="date" name="a"')
  expect(attrs(v.password(rule({ format: 'decimal', enum: ['x'] })))).toBe('type="password" name="a"')
})
