import { createForm } from '@pagewright/forms'
import * as v from '@pagewright/validation'
import { type } from 'arktype'
import * as valibot from 'valibot'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'

const BERLIN = { timeZone: 'Europe/Berlin' }
const GERMAN = { format: 'decimal', locale: 'de' }
const PRICE = /^\d+(\.\d\d?)?$/

function show(schema, values, name, attributes) {
  const form = createForm(schema)
  form.defaults(values)
  return String(form.attrs(name, attributes))
}
const read = async (field, text) => (await createForm(z.object({ a: field })).read({ a: text })).value?.a

describe.each(
  Object.entries({
    Pagewright: v.form({ at: v.dateTime().timeZone('Europe/Berlin'), price: v.decimal().locale('de').nullable() }),
    Zod: z.object({ at: z.date().meta(BERLIN), price: z.string().regex(PRICE).nullable().meta(GERMAN) }),
    'Zod with coercion': z.object({
      at: z.coerce.date().meta(BERLIN),
      price: z.string().meta(GERMAN).regex(PRICE).nullable(),
    }),
    Valibot: valibot.object({
      at: valibot.pipe(valibot.date(), valibot.metadata(BERLIN)),
      price: valibot.nullable(valibot.pipe(valibot.string(), valibot.regex(PRICE), valibot.metadata(GERMAN))),
    }),
    ArkType: type({ at: type.Date.configure(BERLIN), price: type(PRICE).configure(GERMAN).or('null') }),
  }),
)('%s', (_, schema) => {
  const post = (body) => createForm(schema).read({ at: '2026-07-01T20:00', price: '', ...body })

  test('wall time and a local price are read, and a blank clears', async () => {
    expect((await post({ price: '1.234,50' })).value).toEqual({ at: new Date('2026-07-01T18:00Z'), price: '1234.50' })
    expect((await post()).value.price).toBe(null)
  })

  test('stored text is shown as it is typed', () => {
    const stored = { at: '2026-07-01T18:00:05.250Z', price: '19.90' }
    expect(show(schema, stored, 'at')).toMatch(/type="datetime-local".* value="2026-07-01T20:00:05.250" step="any"/)
    expect(show(schema, stored, 'price')).toBe('name="price" value="19,90" inputmode="decimal"')
  })

  test('a time that the clocks skip is an issue', async () => {
    expect((await post({ at: '2026-03-29T02:30' })).issues).toMatchObject([
      { path: ['at'], message: 'The clocks skip this time on that day. Choose another.' },
    ])
  })

  test('a time that occurs twice is the first, and the second is shown with its offset', async () => {
    expect((await post({ at: '2026-10-25T02:30' })).value.at).toEqual(new Date('2026-10-25T00:30Z'))
    const at = new Date('2026-10-25T01:30Z')
    expect(show(schema, { at }, 'at', { type: 'datetime-local' })).toBe(
      'name="at" required value="2026-10-25T02:30+01:00"',
    )
    expect((await post({ at: '2026-10-25T02:30+01:00' })).value.at).toEqual(at)
  })
})

test('a zone applies to ISO text and to a codec too', async () => {
  const codec = z.codec(z.iso.datetime(), z.date(), { decode: (text) => new Date(text), encode: (at) => at.toJSON() })
  expect(await read(z.iso.datetime().meta(BERLIN), '2026-07-01T20:00')).toBe('2026-07-01T18:00:00.000Z')
  expect(await read(z.iso.datetime().meta(BERLIN), '2026-03-29T02:30')).toBe(undefined)
  const a = await read(codec.meta(BERLIN), '2026-07-01T20:00')
  expect(a).toEqual(new Date('2026-07-01T18:00Z'))
  expect(show(z.object({ a: codec.meta(BERLIN) }), { a }, 'a')).toContain('value="2026-07-01T20:00"')
})

test('moments at the ends of time, and before standard time, arrive unchanged', async () => {
  const schema = v.form({ a: v.dateTime().timeZone('America/New_York') })
  for (const a of [-8.64e15, 8.64e15, '1883-11-18T16:59Z', '1883-11-18T17:01Z', '0000-06-01'].map(
    (at) => new Date(at),
  )) {
    const [, text] = /value="(.*?)"/.exec(show(schema, { a }, 'a'))
    expect(schema.validate({ a: text }).value).toEqual({ a })
  }
})

test('a time gets the seconds that its schema needs', async () => {
  expect(show(z.object({ a: z.iso.time() }), { a: '09:30' }, 'a')).toContain('type="time"')
  expect(await read(z.iso.time({ precision: 0 }), '09:30')).toBe('09:30:00')
  expect(await read(z.iso.time({ precision: -1 }), '09:30:00')).toBe('09:30')
  expect(await read(z.iso.time({ precision: -1 }), '09:30:01')).toBe(undefined)
})

test('a decimal has the bounds of its rules, until a number input could round it', () => {
  const schema = v.form({ a: v.decimal(v.between(0, '99.99'), v.step({ step: '0.01' })) })
  expect(show(schema, { a: '19.90' }, 'a')).toContain('value="19.90" min="0" max="99.99" step="0.01"')
  expect(show(schema, { a: 1e-7 }, 'a')).toContain('value="0.0000001"')
  expect(show(schema, { a: '0.12345678901234567' }, 'a')).not.toContain('type=')
})

test('a local number that two branches share is shown in its locale', () => {
  const branch = (kind) => z.object({ kind: z.literal(kind), a: z.number().meta({ locale: 'de' }) })
  expect(show(z.union([branch('x'), branch('y')]), { kind: 'x', a: 1.125 }, 'a')).toContain('value="1,125"')
})

test('an unknown zone or locale in metadata is an error each time', () => {
  const schema = z.object({ a: z.date().meta({ timeZone: 'Berlin' }) })
  for (const _ of [1, 2]) expect(() => show(schema, {}, 'a')).toThrow('the timeZone "Berlin"')
  expect(() => show(z.object({ a: z.number().meta({ locale: '?' }) }), {}, 'a')).toThrow('the locale "?"')
})

test("without the validation plugin, the visitor's locale is that of i18n", async () => {
  const headers = { 'content-type': 'application/x-www-form-urlencoded' }
  const request = {
    headers,
    [Symbol.for('pagewright.localization')]: { getLocale: () => 'de', hasMessage: () => false },
  }
  const form = createForm(v.form({ a: v.decimal().locale() }), { request })
  form.defaults({ a: '1.250' })
  expect(form.value('a')).toBe('1,250')
  expect((await form.read({ a: '1,250' })).value).toEqual({ a: '1.250' })
})
