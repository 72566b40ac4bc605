import { describe, expect, test } from 'vitest'
import * as v from '../src/index.ts'
import { codesOf, messagesOf, verdicts } from './support.js'

const inBerlin = (...rules) => v.dateTime(...rules).timeZone('Europe/Berlin')
const readAll = (field, inputs, options) => inputs.map((input) => field.validate(input, undefined, options).value)

describe('dateTime', () => {
  test('is in UTC by default, and an offset wins over the zone', () => {
    const at = new Date('2026-07-01T18:00Z')
    expect(v.dateTime().validate('2026-07-01T18:00').value).toEqual(at)
    expect(readAll(inBerlin(), ['2026-07-01 20:00', '2026-07-01T14:00-04:00', at])).toEqual([at, at, at])
  })
  verdicts('tells a skipped time from one that is none', inBerlin(), {
    valid: ['2026-03-29T01:59', '2026-03-29T03:00'],
    dateSkippedTime: ['2026-03-29T02:00', '2026-03-29T02:59:59'],
    dateInvalidDate: ['2026-03-29', '2026-02-30T10:00', '2026-03-01T24:00', 5, new Date(Number.NaN)],
  })
  test('has its bounds read and written in its zone', () => {
    const field = inBerlin(v.dateComparison({ min: '2026-07-01T20:00' }))
    expect(field.isValid('2026-07-01T20:00')).toBe(true)
    expect(messagesOf(field.validate('2026-07-01T19:59'))).toEqual(['Enter 2026-07-01 20:00 or a later date.'])
  })
  verdicts('can be limited to times of day', inBerlin(v.dateComparison({ min: '09:00', max: '17:00' })), {
    valid: ['2026-07-01T09:00', '1960-01-01T17:00'],
    notLessInclusive: ['2026-07-01T17:01'],
  })
  verdicts('counts steps on its own clocks', v.dateTime(v.dateStep({ step: 'PT1H' })).timeZone('Asia/Kolkata'), {
    valid: ['2026-07-01T09:00'],
    dateStepNotStep: ['2026-07-01T09:30'],
  })
})

describe('time', () => {
  const slot = v.time(v.dateComparison({ min: '09:00' }), v.dateStep({ step: 'PT15M' }))
  verdicts('takes bounds and steps', slot, {
    valid: ['09:00', '23:45:00'],
    timeInvalid: ['24:00', '9:00', '09:00Z', 900],
    notGreaterInclusive: ['08:45'],
    dateStepNotStep: ['09:10'],
  })
  test('has messages about times, unless the app has its own', () => {
    expect(messagesOf(slot.validate('08:45', undefined, { locale: 'de' }))).toEqual([
      'Geben Sie 09:00 oder eine spätere Uhrzeit ein.',
    ])
    expect(messagesOf(v.time(v.dateComparison({ min: '09:00', message: 'Shut.' })).validate('08:00'))).toEqual([
      'Shut.',
    ])
  })
})

describe('decimal', () => {
  test('keeps every decimal place', () => {
    const inputs = ['19.90', ' +.50 ', '007', '5.', '-0.00', 19.9, 1e21, 5n]
    expect(readAll(v.decimal(), inputs)).toEqual(['19.90', '0.50', '7', '5', '0.00', '19.9', `1${'0'.repeat(21)}`, '5'])
  })
  verdicts('is compared exactly', v.decimal(v.greaterThan('9007199254740992'), v.step({ step: '0.01' })), {
    valid: ['9007199254740992.01'],
    notGreaterThan: ['9007199254740992.00'],
    stepInvalid: ['9007199254740992.011'],
    notFloat: ['1,5', '1e3', '.', '9'.repeat(2000), Number.NaN, true],
  })
})

describe('locale()', () => {
  test('reads groups, and a point that cannot be one', () => {
    const inputs = ['1.234,50', '1.250', '19.90', '0.125']
    expect(readAll(v.decimal().locale('de'), inputs)).toEqual(['1234.50', '1250', '19.90', '0.125'])
    expect(readAll(v.decimal(v.isFloat('de')), ['19,90'])).toEqual(['19.90'])
    expect(codesOf(v.integer().locale('de').validate('1,5'))).toEqual(['notInt'])
  })
  test('with no name follows the messages, and is English for a locale that is none', () => {
    const read = (locale) => v.number().locale().validate('1,250', undefined, { locale }).value
    expect(['de', undefined, '*'].map(read)).toEqual([1.25, 1250, 1250])
  })
})

describe('nullable()', () => {
  const form = v.form({
    note: v.text().nullable(),
    kept: v.day().nullable().optional(),
    size: v.choice(['s']).nullable(),
    tick: v.checkbox().nullable(),
  })
  test('makes a blank null, and leaves out an optional field that was not sent', () => {
    expect(form.validate({ note: ' ' }).value).toEqual({ note: null, size: null, tick: false })
    expect(form.validate({ kept: '', tick: null }).value).toEqual({ note: null, kept: null, size: null, tick: null })
  })
  test('still runs the rules that are for blanks', () => {
    const field = v.text(v.conditional({ rule: () => true, validators: v.notEmpty() })).nullable()
    expect(codesOf(field.validate(''))).toEqual(['isEmpty'])
    expect(codesOf(v.text().nullable().required().validate(''))).toEqual(['isEmpty'])
  })
  test('is in the JSON Schema', () => {
    const { input, output } = form['~standard'].jsonSchema
    expect(input().required).toBe(undefined)
    expect(output().required).toEqual(['note', 'size', 'tick'])
    expect(output().properties.size).toEqual({ type: ['string', 'null'], enum: ['s', null] })
    expect(input({ target: 'openapi-3.0' }).properties.note).toEqual({ type: 'string', nullable: true })
  })
})

test('the JSON Schema of a record field describes its text', () => {
  const describeOutput = (field) => field['~standard'].jsonSchema.output({ target: 'openapi-3.0' })
  expect(describeOutput(inBerlin())).toEqual({ type: 'string', format: 'date-time' })
  expect(describeOutput(v.decimal(v.between(0, 5)))).toEqual({ type: 'string', pattern: expect.any(String) })
  expect('-19.90').toMatch(new RegExp(describeOutput(v.decimal()).pattern))
  expect('09:30').toMatch(new RegExp(describeOutput(v.time()).pattern))
})

test.each([
  [() => v.dateTime().timeZone('Berlin'), 'takes a zone such as "Europe/Berlin", not "Berlin"'],
  [() => v.dateTime().timeZone(), 'not undefined'],
  [() => v.day().timeZone('UTC'), 'is for dateTime(), not day()'],
  [() => v.text().locale('de'), 'is for number(), integer() and decimal(), not text()'],
  [() => v.number().locale('?'), 'takes a locale'],
  [() => v.file().nullable(), 'every post would clear them'],
  [() => v.list(v.password()).nullable(), 'every post would clear them'],
  [() => v.list(v.file()).nullable(), 'every post would clear them'],
  [() => v.time(v.chain(v.between(9, 17))), 'Use dateComparison()'],
  [() => v.dateTime(v.step()), 'Use dateStep()'],
  [() => v.dateComparison({ min: '09:00', max: '2031-12-24' }), 'must be a time of day'],
])('a field that cannot work is an error: %s', (make, message) => {
  expect(make).toThrow(message)
})

describe('the request', () => {
  const request = { params: { id: '7' } }

  test('reaches a rule however deep it is', () => {
    const seen = []
    const rule = v.callback((_value, _input, request) => seen.push(request))
    const own = v.defineValidator({
      name: 'Own',
      messages: { no: 'No.' },
      validate: (_value, _options, _input, request) => void seen.push(request),
    })
    const inner = [v.chain(rule, own()), v.explode({ validator: rule }), v.text(rule)]
    const row = v.form({ a: v.text(...inner, v.conditional({ rule: () => true, validators: rule })) }, rule)
    v.form({ rows: v.list(row, rule) }).validate({ rows: [{ a: 'x' }] }, undefined, { request })
    expect(seen).toEqual(Array(7).fill(request))
  })

  test('follows callbackOptions, and never fills a parameter that is there for them', () => {
    const check = (options) => v.callback(options).validate('x', undefined, { request }).valid
    expect(check({ callback: (_v, _i, five, last) => five === 5 && last === request, callbackOptions: [5] })).toBe(true)
    expect(check((_v, _i, limit = 10) => limit === 10)).toBe(true)
    expect(check({ callback: (_v, _i, ...rest) => rest.length === 1, callbackOptions: [5] })).toBe(true)
  })

  test('is named in the error when a rule needs it and there is none', async () => {
    const advice = 'createForm(schema, { request })'
    expect(() => v.callback((_v, _i, { params }) => params.id).validate('x')).toThrow(advice)
    const exclude = { field: 'id', value: (_, { params }) => params.id }
    await expect(
      v.noRecordExists({ db: { query() {} }, table: 't', field: 'f', exclude }).validate('x'),
    ).rejects.toThrow(advice)
  })
})

describe('messages', () => {
  const say = (field, input, locale) => messagesOf(field.validate(input, undefined, { locale }))
  const price = v.decimal(v.between('0.01', '99999.99'), v.step({ step: '0.01' }))

  test('show numbers as their field wants them typed', () => {
    expect(say(price.locale(), '0,001', 'de').join(' ')).toMatch(/ 0,01 .* 99999,99 .* 0,01 /)
    expect(say(price.locale('de'), '0', 'en')).toEqual(['Enter a number from 0,01 to 99999,99.'])
    expect(say(v.number(v.greaterThan(1e-7)).locale('de'), '0', 'en')).toEqual(['Enter a number above 0,0000001.'])
    expect(say(price, '0', 'de')[0]).toMatch(/ 0\.01 .* 99999\.99 /)
  })
  test("show the bounds of a dateTime in the message's language", () => {
    const field = inBerlin(v.dateComparison({ min: '2026-06-01T12:00' }))
    expect(say(field, '2026-01-01T10:00', 'de-AT')[0]).toContain('01.06.2026, 12:00 ')
    expect(say(field, '2026-01-01T10:00', 'nl')).toEqual(['Enter 2026-06-01 12:00 or a later date.'])
  })
  test('ask for an entry when a list has no rows', () => {
    expect(v.list(v.form({ name: v.text() })).validate([]).issues).toEqual([
      { code: 'isEmpty', message: 'Add at least one entry.', path: [] },
    ])
  })
})

test('spaces may group the digits of a local number', () => {
  const inputs = ['1 250,5', '-1\u202f250\u00a0000', '1 25', '1 2500', '0 125', '1,250 000']
  expect(readAll(v.decimal().locale('de'), inputs)).toEqual(['1250.5', '-1250000', ...Array(4).fill(undefined)])
})
