// What the engine has to know about particular schema libraries.
import { createForm } from '@pagewright/forms'
import vine from '@vinejs/vine'
import { type } from 'arktype'
import { Schema } from 'effect'
import Joi from 'joi'
import * as b from 'valibot'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { z } from 'zod'
import { z as zod3 } from 'zod/v3'
import { browserTests } from '../../../test/support/browser.js'
import { openSite } from './laws/site.js'

const inBrowser = browserTests()
const effect = (fields) => Schema.toStandardJSONSchemaV1(Schema.toStandardSchemaV1(Schema.Struct(fields)))
const toCents = (euros) => Math.round(euros * 100)
const Cents = b.pipe(b.number(), b.maxValue(50), b.transform(toCents))
const Lower = b.pipe(b.string(), b.toLowerCase())
const Squeezed = b.pipe(
  b.string(),
  b.transform((text) => text.replaceAll(' ', '')),
)

/** The schema, what is typed, and the value. */
const ACCEPTED = [
  ...[
    [b.pipe(Cents, b.minValue(100)), '19.9', 1990],
    [b.pipe(b.pipe(Cents, b.brand('Cents')), b.integer()), '19.9', 1990],
    [b.pipe(b.optional(Cents, 1), b.minValue(100)), '19.9', 1990],
    [
      b.pipe(
        b.lazy(() => Cents),
        b.multipleOf(10),
      ),
      '19.9',
      1990,
    ],
    [b.pipe(b.union([Cents, b.null()]), b.minValue(100)), '19.9', 1990],
    [b.pipe(b.unknown(), Cents, b.minValue(100)), '19.9', 1990],
    [b.pipe(Lower, b.regex(/^[a-z]+$/)), 'Ada', 'ada'],
    [b.pipe(Squeezed, b.maxLength(2), b.regex(/^\d+$/)), '1 2', '12'],
  ].map(([x, ...rest]) => [b.object({ x }), ...rest]),
  [z.object({ x: z.number().transform(toCents).optional().check(z.gte(100)) }), '19.9', 1990],
  [z.object({ x: z.number().overwrite(toCents).nullable().check(z.gte(100)) }), '19.9', 1990],
  [
    z.object({
      x: z
        .string()
        .toLowerCase()
        .optional()
        .check(z.regex(/^[a-z]+$/)),
    }),
    'Ada',
    'ada',
  ],
  [type({ x: type('number').pipe(toCents).to('number >= 100') }), '19.9', 1990],
  ...[
    [Joi.string().pattern(/^[a-z]+$/i), 'Ada', 'Ada'],
    [Joi.string().pattern(/^x/, { invert: true }), 'Ada', 'Ada'],
    [Joi.string().replace(/ /g, '').max(2), '1 2', '12'],
    [Joi.string().uri({ allowRelative: true }), '/about', '/about'],
    [Joi.string().email(), 'jörg@example.com', 'jörg@example.com'],
    [Joi.number().min(5).allow(0), '0', 0],
    [Joi.number().required().failover(3), '', 3],
  ].map(([x, ...rest]) => [Joi.object({ x }), ...rest]),
  ...[
    [vine.string().regex(/^[a-z]+$/i), 'Ada', 'Ada'],
    [vine.string().url(), 'example.com', 'example.com'],
    [vine.number().parse(toCents).min(100), '19.9', 1990],
    [vine.string().parse((text) => text ?? 'none'), '', 'none'],
  ].map(([x, ...rest]) => [vine.create({ x }), ...rest]),
  [effect({ x: Schema.String.check(Schema.isPattern(/^[a-z]+$/i)) }), 'Ada', 'Ada'],
  [effect({ x: Schema.Trim.check(Schema.isMaxLength(3)) }), ' Ada ', 'Ada'],
]

inBrowser('the browser lets through what the library accepts', async (open) => {
  const submit = await openSite(await open({ windowState: 'minimized' }))
  for (const [index, [schema, text, x]] of ACCEPTED.entries()) {
    const input = `<input ${createForm(schema).attrs('x')}>`
    const html = `<form method="post" action="/body">${input}</form>`
    const { body } = await submit({ html, typing: [['x', text ? [text] : []]] })
    expect.soft(await createForm(schema).read(body), `${index}: ${input}`).toEqual({ valid: true, value: { x } })
  }
})

test('a rule before a transform is still a constraint', () => {
  const form = createForm(b.object({ x: b.pipe(Cents, b.minValue(100)) }))
  expect(String(form.attrs('x'))).toBe('type="number" name="x" required max="50" step="any"')
})

test.each([
  ['trim()', z.string().trim().max(5), true],
  ['toLowerCase()', z.string().toLowerCase().max(5), true],
  [
    "a change of the app's own",
    z
      .string()
      .overwrite((text) => text.slice(1))
      .max(5),
    false,
  ],
])('Zod: whether a maximum after %s is a constraint', (_, x, isConstraint) => {
  expect(String(createForm(z.object({ x })).attrs('x')).includes('maxlength="5"')).toBe(isConstraint)
})

test.each([
  [{ type: 'string', format: 'binary' }, 'type="file" name="x"'],
  [{ type: 'string', format: 'date' }, 'type="date" name="x"'],
  [{ type: 'string', format: 'email' }, 'inputmode="email"'],
])('a library that gives only the JSON Schema %j gets its control', (x, expected) => {
  const jsonSchema = { input: () => ({ type: 'object', properties: { x } }) }
  const schema = { '~standard': { version: 1, vendor: 'other', validate: (value) => ({ value }), jsonSchema } }
  expect(String(createForm(schema).attrs('x'))).toContain(expected)
})

test.each([
  ['ArkType', type({ x: 'string[] <= 2' })],
  ['Effect', effect({ x: Schema.Array(Schema.String).check(Schema.isMaxLength(2)) })],
  ['Valibot', b.object({ x: b.pipe(b.array(b.string()), b.maxLength(2)) })],
  ['Zod 3', zod3.object({ x: zod3.array(zod3.string()).max(2) })],
])("%s: a list's maximum disables Add", (_, schema) => {
  const form = createForm(schema)
  form.defaults({ x: ['a', 'b'] })
  expect(String(form.addRow('x', 'Add'))).toContain(' disabled')
})

test('Zod: multipleOf() is the step', () => {
  expect(String(createForm(z.object({ x: z.number().min(0).multipleOf(5) })).attrs('x'))).toContain('step="5"')
})

test('the paths of VineJS lead to their controls', async () => {
  const form = createForm(
    vine.create({ email: vine.string().email(), rows: vine.array(vine.object({ n: vine.number() })) }),
  )
  const { issues } = await form.read({ email: 'x', rows: [{ n: '' }, { n: '1' }, { n: 'x' }] })
  expect(issues.map(({ path }) => path)).toEqual([['email'], ['rows', 2, 'n']])
  expect(form.errors.map(({ name }) => name)).toEqual(['email', 'rows[2][n]'])
})

test.each([
  [Joi.string().allow(''), ''],
  [Joi.string().allow('').required(), ''],
  [Joi.string().email().allow(''), ''],
  [Joi.string().min(0), ''],
  [Joi.alternatives(Joi.number(), Joi.string().allow('')), ''],
  [Joi.string().allow(null), null],
  [Joi.string().allow('').empty(''), undefined],
  [Joi.string(), undefined],
])('Joi: blank %# is what the schema allows, also in a row', async (x, value) => {
  const schema = Joi.object({ x, rows: Joi.array().items(Joi.object({ x, n: Joi.number() })) })
  expect(
    await createForm(schema).read({
      x: '',
      rows: [
        { x: '', n: '1' },
        { x: '', n: '' },
      ],
    }),
  ).toEqual({
    valid: true,
    value: { x: value, rows: [{ x: value, n: 1 }] },
  })
})

test.each(['Europe/Berlin', 'America/New_York', 'UTC'])(
  'VineJS: a date is shown as it was typed in %s',
  async (zone) => {
    vi.stubEnv('TZ', zone)
    onTestFinished(() => vi.unstubAllEnvs())
    for (const [x, text] of [
      [vine.date(), '2030-03-01'],
      [vine.date().optional(), '2030-03-01 01:00:00'],
      [vine.date().nullable(), '2030-07-01 18:30:05'],
      [vine.date({ formats: ['DD/MM/YYYY'] }), '01/03/2030'],
      [vine.date({ formats: ['D MMM YYYY', 'D MMM YYYY [at] h:mm A'] }), '1 Mar 2030 at 6:30 PM'],
      [vine.date({ formats: ['iso8601'] }), '2030-03-01T00:00:00.000Z'],
    ]) {
      const schema = vine.create({ x, rows: vine.array(vine.object({ x })).nullable() })
      const form = createForm(schema)
      form.defaults((await createForm(schema).read({ x: text, rows: [{ x: text }] })).value)
      for (const name of ['x', 'rows[0][x]']) expect(String(form.attrs(name))).toContain(`value="${text}"`)
    }
  },
)

test.each(['javascript', 'unix'])('Joi: a %s timestamp is shown so that it is read back', async (unit) => {
  const form = createForm(Joi.object({ x: Joi.date().timestamp(unit) }))
  const value = { x: new Date('2030-03-01T10:20:30Z') }
  form.defaults(value)
  expect(await form.read({ x: /value="(.*?)"/.exec(form.attrs('x'))[1] })).toEqual({ valid: true, value })
})

test.each(['Ticket count', 'a/b~c', 'Größe', '100%'])('Effect: the definition "%s" is found', async (identifier) => {
  const form = createForm(effect({ x: Schema.Int.check(Schema.isGreaterThan(0)).annotate({ identifier }) }))
  expect(String(form.attrs('x'))).toBe('type="number" name="x" required min="1" step="1"')
  expect(await form.read({ x: '2' })).toEqual({ valid: true, value: { x: 2 } })
})

describe.each([
  ['Zod 4', z],
  ['Zod 3', zod3],
])('preprocess in %s', (_, z) => {
  const read = async (schema, body) => (await createForm(schema).read(body)).value?.x

  async function tickAndUntick(schema) {
    const [, value = 'on'] = /value="(.*?)"/.exec(createForm(schema).attrs('x')) ?? []
    return [await read(schema, { x: value }), await read(schema, {})]
  }

  test.each([
    (x) => x === 'on',
    async (x) => x === 'on',
    async (x) => x === true,
    async (x) => (x === 'true' ? true : x),
    (x) => x === 'true',
    (x) => x === '1',
    (x) => x !== undefined,
    (x) => x.toLowerCase() === 'yes',
    (x) => x === true,
    (x) => x === 'on' || x === true,
    (x) => x ?? true,
    (x) => Boolean(x),
  ])('%s follows its checkbox', async (convert) => {
    expect(await tickAndUntick(z.object({ x: z.preprocess(convert, z.boolean()) }))).toEqual([true, false])
  })

  test('a stored false is shown as 0 if only that means no to the function', async () => {
    const schema = z.object({ x: z.preprocess((x) => x !== undefined && x !== '0', z.boolean()) })
    const form = createForm(schema)
    form.defaults({ x: false })
    expect([form.value('x'), await read(schema, { x: form.value('x') })]).toEqual(['0', false])
  })

  const trim = (x) => x.trim()
  test.each([
    [(x) => (x === '' ? null : Number(x)), z.number().nullable(), null],
    [(x) => (x === '' ? null : new Date(x)), z.date().nullable(), null],
    [(x) => (x === '' ? undefined : Number(x)), z.number().optional(), undefined],
    [(x) => (x === '' ? undefined : Number(x)), z.number().default(7), 7],
    [(x) => (x === '' ? 5 : Number(x)), z.number(), 5],
    [(x) => (x === '' ? undefined : x), z.string().nullable(), null],
    [(x) => x ?? 'none', z.string(), 'none'],
    [(x) => String(x).trim(), z.string(), ''],
    [trim, z.string(), ''],
  ])('%s gets the blank that it can use', async (convert, inner, x) => {
    const whole = z.preprocess((all) => ({ x: convert(all.x), y: trim(all.y) }), z.object({ x: inner, y: z.string() }))
    for (const schema of [z.object({ x: z.preprocess(convert, inner), y: z.string() }), whole])
      expect(await createForm(schema).read({ x: '', y: 'y' })).toEqual({ valid: true, value: { x, y: 'y' } })
  })

  test('a blank is not made 0, and a wrapper around the function still takes it', async () => {
    const submit = (x, body = { x: '' }) => createForm(z.object({ x })).read(body)
    const name = z.preprocess(trim, z.string().min(1))
    expect((await submit(z.preprocess((x) => Number(x), z.number()))).valid).toBe(false)
    expect([(await submit(name)).valid, (await submit(name, {})).valid]).toEqual([false, false])
    expect(await submit(name.optional())).toEqual({ valid: true, value: {} })
    expect(await submit(name.default('a'))).toEqual({ valid: true, value: { x: 'a' } })
    expect(await submit(name.nullable())).toEqual({ valid: true, value: { x: null } })
  })

  test('inside a default, on the whole object, and with a value of the template', async () => {
    const isOn = (x) => x === 'on'
    expect(await tickAndUntick(z.object({ x: z.preprocess(isOn, z.boolean()).default(true) }))).toEqual([true, false])
    const whole = z.preprocess((all) => ({ ...all, x: isOn(all.x) }), z.object({ x: z.boolean() }))
    expect(await tickAndUntick(whole)).toEqual([true, false])
    expect(await read(z.object({ x: z.preprocess((x) => x === 'ja', z.boolean()) }), { x: 'ja' })).toBe(true)
  })

  test.each([
    [(x) => Number(x.replace(',', '.')), z.number(), '2', 2],
    [(x) => (typeof x === 'string' ? Number(x) : undefined), z.number().optional(), '2', 2],
    [(x) => (typeof x === 'string' ? new Date(x) : undefined), z.date(), '2026-03-04', new Date('2026-03-04')],
    [(x) => x.split(','), z.array(z.string()), 'a,b', ['a', 'b']],
    [(x) => (typeof x === 'number' ? x + 1 : x), z.number(), '2', 3],
    [(x) => Math.max(x, 100), z.number(), '200', 200],
  ])('%s gets the kind of input that it can use', async (convert, inner, text, value) => {
    expect(await read(z.object({ x: z.preprocess(convert, inner) }), { x: text })).toEqual(value)
  })
})
