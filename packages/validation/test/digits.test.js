import { createForm } from '@pagewright/forms'
import * as v from '@pagewright/validation'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'

/** Writes 0 to 9 as `Intl` does in a numbering system. */
function writeIn(numberingSystem) {
  const { format } = new Intl.NumberFormat('en', { numberingSystem })
  return (text) => text.replace(/\d/g, (digit) => format(digit))
}

test('the digits of every numbering system have their values', () => {
  const texts = Intl.supportedValuesOf('numberingSystem').map((system) => writeIn(system)('1234567890'))
  const decimal = texts.filter((text) => /^\p{Nd}+$/u.test(text))
  expect(decimal.length).toBeGreaterThan(50)
  for (const text of decimal) expect(v.integer().validate(text).value, text).toBe(1234567890)
})

describe.each(['arab', 'arabext', 'deva', 'fullwide'])('in %s', (system) => {
  const write = writeIn(system)

  test.each([
    [v.integer().optional(), z.int().optional(), '-42', -42],
    [v.number(), z.number(), '4.5', 4.5],
    [v.number().locale('de'), z.number().meta({ locale: 'de' }), '1.234,5', 1234.5],
    [v.decimal(), z.string().meta({ format: 'decimal' }), '19.90', '19.90'],
    [v.choice([1, 2]), z.literal([1, 2]), '2', 2],
    [v.day(), z.iso.date(), '2026-03-04', '2026-03-04'],
    [v.time(), z.iso.time(), '09:30', '09:30'],
    [v.dateTime(), z.date(), '2026-03-04T09:30', new Date('2026-03-04T09:30Z')],
    [undefined, z.bigint(), '42', 42n],
  ])('field %# reads its value', async (ours, theirs, text, x) => {
    for (const schema of [z.object({ x: theirs }), ...(ours ? [v.form({ x: ours })] : [])])
      expect(await createForm(schema).read({ x: write(text) })).toEqual({ valid: true, value: { x } })
  })

  test.each([
    [v.creditCard(), '4111111111111111', '4111111111111112'],
    [v.iban(), 'DE89370400440532013000', 'DE89370400440532013001'],
    [v.businessIdentifierCode(), 'DEUTDEFF500', 'DEUT12FF500'],
    [v.isbn(), '978-3-16-148410-0', '978-3-16-148410-1'],
    [v.barcode('ean13'), '4006381333931', '4006381333932'],
    [v.postCode('JP'), '100-0001', '100-001'],
    [v.postCode({ format: /\d{5}/ }), '12345', '1234'],
    [v.gpsPoint(), '48.85, 2.29', '98.85, 2.29'],
  ])('rule %# checks a code, and its field gives that in ASCII', (rule, right, wrong) => {
    expect([right, wrong].map((code) => rule.validate(write(code)).valid)).toEqual([true, false])
    expect(v.text(v.chain(rule)).validate(write(right))).toEqual({ valid: true, value: right })
  })

  test('digits() gets 0 to 9 from its field, and other text stays as typed', () => {
    expect(v.text(v.digits()).validate(write('007')).value).toBe('007')
    expect(v.text().validate(write('007')).value).toBe(write('007'))
    expect(v.password(v.postCode('DE')).validate(write('10115')).value).toBe(write('10115'))
  })
})

test('the signs that are typed with such digits are read too', () => {
  expect(['٣٫٥', '－３．５', '−3.5', '4²', 'Ⅳ'].map((text) => v.number().validate(text).value)).toEqual([
    3.5,
    -3.5,
    -3.5,
    undefined,
    undefined,
  ])
  expect(v.text(v.postCode('JP')).validate('１００－０００１').value).toBe('100-0001')
})

test('a format of postal codes may ask for the digits of its script', () => {
  expect(v.text(v.postCode({ format: /[۰-۹]{3}/ })).validate('۱۲۳').value).toBe('۱۲۳')
})
