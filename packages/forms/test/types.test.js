// Each type that a library can describe is shown, and comes back from Chromium as it was.
import { createForm } from '@pagewright/forms'
import { type } from 'arktype'
import Joi from 'joi'
import * as b from 'valibot'
import { expect, test as plainTest } from 'vitest'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { z as z3 } from 'zod/v3'
import { browserTests } from '../../../test/support/browser.js'
import { openSite } from './laws/site.js'

const test = browserTests()
const MOMENT = new Date('2026-03-04T09:30:15.250Z')
const DAY = new Date('2026-03-04')

/** Another library, of which the engine sees only the Standard JSON Schema. */
const throughJsonSchema = (schema) => ({ '~standard': { ...schema['~standard'], vendor: 'other' } })

const zodTree = z.object({ n: z.number(), kid: z.lazy(() => zodTree).optional() })
const valibotTree = b.object({ n: b.number(), kid: b.optional(b.lazy(() => valibotTree)) })
const arkTree = type.module({ tree: { n: 'number', 'kid?': 'tree' } }).tree
const tree = { n: 1, kid: { n: 2 } }
const isoCodec = z.codec(z.iso.datetime(), z.date(), {
  decode: (text) => new Date(text),
  encode: (date) => date.toISOString(),
})
const cents = z.codec(z.number(), z.int(), {
  decode: (euros) => Math.round(euros * 100),
  encode: (count) => count / 100,
})

/** For each library: how to put a field in an object, and then `[field, ...values]`. */
const LIBRARIES = {
  Zod: [
    (x) => z.object({ x }),
    [z.string().trim().min(2), 'ab'],
    [
      z
        .string()
        .toUpperCase()
        .regex(/^[A-Z]+$/),
      'ABC',
    ],
    [z.uuid(), '123e4567-e89b-42d3-a456-426614174000'],
    [z.url(), 'https://example.com/ü?a=1', 'mailto:a@example.com'],
    [z.email({ pattern: z.regexes.unicodeEmail }), 'jörg@bücher.example'],
    [z.email().or(z.literal('')), '', 'a@example.com'],
    [z.iso.datetime(), '2026-03-04T09:30:00Z'],
    [z.iso.datetime({ offset: true }), '2026-03-04T09:30:00+02:00'],
    [z.iso.datetime({ local: true }), '2026-03-04T09:30:00'],
    [z.iso.time(), '09:30'],
    [z.templateLiteral([z.number(), 'px']), '12px'],
    [z.int32(), -5],
    [z.number().multipleOf(0.01), 19.9],
    [z.number(), 1e21, 1e-7],
    [z.coerce.number(), 0],
    [z.int64(), 2n ** 62n],
    [z.coerce.boolean(), true, false],
    [z.stringbool(), true, false],
    [z.stringbool({ truthy: ['ja'], falsy: ['nein'] }), true, false],
    [z.literal(true), true],
    [z.date(), DAY, MOMENT, new Date('0001-01-01'), new Date('-000100-01-01')],
    [z.coerce.date().nullable(), MOMENT, null],
    [z.enum({ Low: 0, High: 1 }), 0, 1],
    [z.literal([1n, 'a', null]), 1n, 'a', null],
    [z.number().nullable().default(10), null, 3],
    [z.number().nullish(), null, 3],
    [z.number().prefault(1), 3],
    [z.number().catch(1), 3],
    [z.number().optional().nonoptional(), 3],
    [z.number().brand('Id').readonly(), 3],
    [z.number().pipe(z.int()), 3],
    [z.string().transform(Number).pipe(z.number()), 3],
    [z.preprocess((raw) => raw, z.number()), 3],
    [isoCodec, MOMENT],
    [cents, 1990],
    [z.union([z.number(), z.literal('auto')]), 3, 'auto'],
    [z.union([z.number(), z.email()]), 3, 'a@example.com'],
    [z.union([z.date(), z.number()]), DAY, 3],
    [z.union([z.boolean(), z.number()]), true, false, 0],
    [z.xor([z.object({ a: z.number() }), z.object({ b: z.date() })]), { a: 1 }, { b: DAY }],
    [z.object({ a: z.number() }).and(z.object({ b: z.boolean() })), { a: 1, b: true }],
    [z.strictObject({ a: z.number() }), { a: 1 }],
    [z.object({ a: z.string() }).catchall(z.number()), { a: '1', b: 2 }],
    [z.record(z.string(), z.number()), { 'example.com': 1, 'a b': 2 }, { 0: 5, 1: 6 }, {}],
    [z.record(z.enum(['a', 'b']), z.boolean()), { a: true, b: false }],
    [z.partialRecord(z.enum(['a', 'b']), z.number()), { b: 1 }],
    [z.map(z.number(), z.date()), new Map([[7, DAY]])],
    [z.set(z.number()), new Set([1, 2]), new Set()],
    [z.tuple([z.number(), z.date()], z.bigint()), [1, DAY, 5n]],
    [z.array(z.array(z.number())), [[1, 2], [3]]],
    [zodTree, tree],
    [z.any(), 'text'],
    [z.unknown().pipe(z.number()), 7],
    [z.json(), { a: 1, b: { c: [true, '1'] } }, 5, '5', 'text', '', null],
    [z.object({ passwordHint: z.string().nullable() }), { passwordHint: 'Blue' }],
  ],
  'zod/mini': [
    (x) => mini.object({ x }),
    [mini.number().check(mini.gte(1)), 3],
    [mini._default(mini.nullable(mini.date()), DAY), null, MOMENT],
    [mini.array(mini.boolean()), [true, true]],
  ],
  'Zod 3': [
    (x) => z3.object({ x }),
    [z3.number().int().min(1), 3],
    [z3.boolean().default(true), false],
    [z3.date().nullable(), MOMENT, null],
    [z3.nativeEnum({ Low: 0, 0: 'Low' }), 0],
    [z3.number().refine(Boolean).brand(), 3],
    [z3.lazy(() => z3.set(z3.bigint())), new Set([1n])],
    [z3.tuple([z3.number(), z3.string()]), [1, '2']],
    [z3.record(z3.number()), { a: 1 }],
  ],
  Valibot: [
    (x) => b.object({ x }),
    [b.pipe(b.string(), b.trim(), b.toLowerCase(), b.email()), 'a@example.com'],
    [b.pipe(b.string(), b.isoTimestamp()), MOMENT.toISOString()],
    [b.pipe(b.string(), b.isoDateTime()), '2026-03-04T09:30'],
    [b.pipe(b.string(), b.toNumber(), b.minValue(2)), 3],
    [b.pipe(b.string(), b.toDate()), MOMENT],
    [b.pipe(b.string(), b.parseBoolean()), true, false],
    [b.pipe(b.number(), b.brand('Id')), 3],
    [b.bigint(), 5n],
    [b.pipe(b.unknown(), b.number()), 7],
    [b.instance(Date), MOMENT],
    [b.enum({ Low: 0, High: 1 }), 0],
    [b.nullish(b.number()), null, 3],
    [b.exactOptional(b.number()), undefined, 3],
    [b.nonNullish(b.nullish(b.number())), 3],
    [b.fallback(b.number(), 1), 3],
    [b.union([b.number(), b.literal('auto')]), 3, 'auto'],
    [b.intersect([b.object({ a: b.number() }), b.object({ b: b.boolean() })]), { a: 1, b: true }],
    [b.objectWithRest({ a: b.string() }, b.number()), { a: '1', b: 2 }],
    [b.record(b.string(), b.number()), { a: 1 }],
    [b.map(b.string(), b.number()), new Map([['a', 1]])],
    [b.set(b.number()), new Set([1, 2])],
    [b.tupleWithRest([b.string()], b.number()), ['1', 2, 3]],
    [valibotTree, tree],
  ],
  ArkType: [
    (x) => type({ x }),
    [type('string.trim'), 'ab'],
    [type('string.url'), 'https://example.com/'],
    [type('string.numeric.parse'), 1.5],
    [type('string.date.iso.parse'), MOMENT],
    [type('0 < number.integer < 10'), 3],
    [type('bigint'), 5n],
    [type('true'), true],
    [type('Set'), new Set(['a'])],
    [type('Map'), new Map([['a', 'b']])],
    [type('Date | null'), MOMENT, null],
    [type("number | 'auto'"), 3, 'auto'],
    [type('number').pipe((number) => number), 3],
    [type({ '[string]': 'number' }), { a: 1 }],
    [type(['string', 'number', '...', 'Date[]']), ['1', 2, DAY]],
    [arkTree, tree],
  ],
  'Standard JSON Schema': [
    (x) => throughJsonSchema(z.object({ x })),
    [z.int().min(1), 3],
    [z.string().exactOptional(), undefined],
    [z.boolean().default(true), false],
    [z.number().nullable(), null, 3],
    [z.array(z.enum({ Low: 0, High: 1 })), [0, 1]],
    [z.tuple([z.string(), z.number()]), ['1', 2]],
    [z.record(z.string(), z.number()), { a: 1 }],
    [zodTree, tree],
  ],
}

/** An input for each value inside `value`. */
function renderInputs(form, name, value) {
  if (typeof value !== 'object' || value === null || value instanceof Date) return `<input ${form.attrs(name)}>`
  const entries = value instanceof Map ? [...value] : Object.entries(value instanceof Set ? [...value] : value)
  return entries.map(([key, each]) => renderInputs(form, `${name}[${key}]`, each)).join('')
}

test('each type of each library is unchanged when its form is submitted untouched', async (open) => {
  const submit = await openSite(await open({ windowState: 'minimized' }))
  for (const [library, [wrap, ...rows]] of Object.entries(LIBRARIES)) {
    for (const [index, [field, ...values]] of rows.entries()) {
      for (const x of values) {
        const form = createForm(wrap(field))
        form.defaults({ x })
        const inputs = renderInputs(form, 'x', x)
        const { body } = await submit({ html: `<form method="post" action="/body">${inputs}</form>` })
        expect.soft(await form.read(body), `${library} ${index}: ${inputs}`).toEqual({ valid: true, value: { x } })
      }
    }
  }
})

plainTest.each([
  ['z.file()', z.object({ x: z.file() })],
  ['z.instanceof(File)', z.object({ x: z.instanceof(File) })],
  ['Valibot', b.object({ x: b.blob() })],
  ['ArkType', type({ x: 'File' })],
])('a file of %s has a file input, and one that is left alone is missing', async (_name, schema) => {
  const form = createForm(schema)
  expect(`${form.attrs()} ${form.attrs('x')}`).toBe(
    'method="post" enctype="multipart/form-data" type="file" name="x" required',
  )
  const x = new File(['a'], 'a.txt')
  expect(await form.read({ x })).toEqual({ valid: true, value: { x } })
  expect(await form.read({ x: new File([], '') })).toMatchObject({ valid: false, issues: [{ path: ['x'] }] })
})

plainTest('Joi converts for itself', async () => {
  const form = createForm(Joi.object({ age: Joi.number().required(), rows: Joi.array().items({ a: Joi.number() }) }))
  expect(await form.read({ age: '3', 'rows[0][a]': '1' })).toEqual({ valid: true, value: { age: 3, rows: [{ a: 1 }] } })
})
