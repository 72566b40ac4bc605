import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import * as v from '../src/index.ts'
import { BUILT_IN_RULES as rules } from '../src/registry/built-in.ts'
import { LONG_SHAPES, SAMPLES } from './samples.js'
import { png, upload } from './support.js'

const SIGNATURES = [
  '',
  png(2, 2).subarray(0, 16),
  'GIF89a',
  'PK\x03\x04',
  'II*\0',
  Buffer.from('ffd8ffe1', 'hex'),
  '\0\0\0\x18ftypavif',
  'icns',
]
const anyValue = fc.oneof(
  fc.anything({
    withBigInt: true,
    withBoxedValues: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withNullPrototype: true,
    withSparseArray: true,
    withTypedArray: true,
    withObjectString: true,
  }),
  fc.string({ unit: 'binary' }),
  fc.string({ unit: fc.constantFrom(...'019aeX.-:@%,[]"\\/ °‰Š\0\ud800') }),
  fc.constantFrom(
    Symbol('s'),
    () => {},
    new Date(Number.NaN),
    new Date(8.64e15),
    new URL('https://example.org'),
    new URL('file://host/a'),
    new URL('file:///%'),
    Promise.resolve(1),
  ),
  fc.tuple(fc.constantFrom(...SIGNATURES), fc.uint8Array({ maxLength: 60 })).map((parts) => new File(parts, 'a.png')),
)

const MEGABYTE = 1 << 20
const long = LONG_SHAPES.map(([start, piece, end]) => start + piece.repeat(MEGABYTE / piece.length) + end)
const nested = JSON.parse(`${'['.repeat(100_000)}${']'.repeat(100_000)}`)

function expectVerdict(result) {
  expect(result.valid).toBe(result.issues === undefined)
  expect(result.issues ?? [1]).not.toHaveLength(0)
}

describe.each([...new Set(Object.values(rules))].map((factory) => [factory.definition.name, factory]))(
  '%s',
  (name, factory) => {
    const samples = SAMPLES[name] ?? [{}]
    // As a Standard Schema, so that the random strings are never looked for on disk.
    const checks = samples.map((options) => factory({ ...options, message: '%value%' })['~standard'].validate)

    test('gives a verdict on any value, and the same one twice', async () => {
      const property = fc.asyncProperty(anyValue, async (value) => {
        for (const check of checks) {
          const result = await check(value)
          expectVerdict(result)
          expect((await check(value)).issues).toEqual(result.issues)
        }
      })
      await fc.assert(property, { seed: 5, numRuns: 80 })
    })

    // Quadratic work on a megabyte takes minutes, and so cannot pass. The benchmark shows the growth itself.
    test('gets through a megabyte', async () => {
      const values = name.startsWith('File') ? long.map((text) => upload(text, text)) : long
      for (const check of checks) for (const value of [...values, nested]) expectVerdict(await check(value))
    })

    test('names an option that is unknown or of the wrong type', () => {
      const refusal = (option) =>
        expect.objectContaining({
          code: 'PW_VALIDATION_OPTION',
          message: expect.stringContaining(`"${option}" of ${name}`),
        })
      for (const option of ['colour', 'messages', ...Object.keys(factory.definition.options ?? {})].filter(
        (option) => option !== 'token',
      )) {
        expect(() => factory({ ...samples[0], [option]: Symbol('wrong') })).toThrow(refusal(option))
      }
    })

    test('has a value for every token in its messages', () => {
      const { messages, options = {}, tokens = [] } = factory.definition
      const used = Object.values(messages).flatMap((message) => message.match(/(?<=%)\w+(?=%)/g) ?? [])
      expect([...Object.keys(options), ...tokens]).toEqual(expect.arrayContaining(used))
    })
  },
)

test('a form gives a verdict on any input', async () => {
  const fields = {
    a: v.text(v.identical('b')),
    b: v.number().when('c'),
    c: v.checkbox(),
    d: v.day().when('e', 1),
    e: v.choice([1]),
    f: v.file(),
  }
  const form = v.form({
    ...fields,
    g: v.list(v.form(fields)),
    h: v.list(v.list(v.integer()), v.identical('g')).optional(),
  })
  const input = fc.oneof(anyValue, fc.dictionary(fc.constantFrom(...'abcdefgh'), anyValue))
  fc.assert(
    fc.property(input, (value) => expectVerdict(form.validate(value))),
    { seed: 6, numRuns: 500 },
  )
  for (const value of [...long, nested])
    expectVerdict(form.validate(Object.fromEntries([...'abcdefgh'].map((name) => [name, value]))))
})

test.each([
  [() => v.between({ min: 2, max: 1 }), /"min" of Between must not be above "max"/],
  [() => v.between({ min: 2 }), /"max" of Between is required/],
  [() => v.stringLength({ min: 3, max: 2 }), /"min" of StringLength/],
  [() => v.step(3), /Step takes an object of options/],
  [() => v.step({ step: 0 }), /"step" of Step/],
  [() => v.regex('('), /"pattern" of Regex/],
  [() => v.fileSize({ max: '2 lots' }), /"max" of File\\Size/],
  [() => v.numberComparison(), /"min" of NumberComparison is required, unless there is "max"/],
  [() => v.digits({ messages: { notDigit: 'x' } }), /unknown code "notDigit"/],
  [() => v.recordExists({ db: SAMPLES['Db\\RecordExists'][0].db, table: 'a' }), /"field" of Db\\RecordExists/],
])('options that make no sense are refused: %s', (make, message) => {
  expect(make).toThrow(message)
})
