import { deepStrictEqual } from 'node:assert'
import { createHash } from 'node:crypto'
import { expect, test } from 'vitest'
import * as v from '../src/index.ts'
import { codesOf, messagesOf, upload, verdicts } from './support.js'

test.each([
  ['stringLength', [8], { min: 8 }],
  ['stringLength', [3, 30, 'UTF-8'], { min: 3, max: 30, encoding: 'UTF-8' }],
  ['between', [1, 12, false], { min: 1, max: 12, inclusive: false }],
  ['between', [[1, 12]], { min: 1, max: 12 }],
  ['greaterThan', [10, true], { min: 10, inclusive: true }],
  ['lessThan', [10, true], { max: 10, inclusive: true }],
  ['alnum', [true], { allowWhiteSpace: true }],
  ['identical', [123, false], { token: 123, strict: false }],
  ['inArray', [[1, 2], true], { haystack: [1, 2], strict: true }],
  ['hostname', ['dns', true, false], { allow: 'dns', tld: false }],
  ['emailAddress', [['dns', 'local']], { allow: ['dns', 'local'] }],
  ['emailAddress', ['dns', true], { mx: true }],
  ['date', ['yyyy MMMM', 'de'], { format: 'yyyy MMMM', locale: 'de' }],
  ['fileWordCount', [2000], { max: 2000 }],
  ['fileWordCount', [100, 5000], { min: 100, max: 5000 }],
  ['fileCount', [1, 5], { min: 1, max: 5 }],
  ['fileSize', ['1kB', '4MB'], { min: '1kB', max: '4MB' }],
  ['fileExtension', [['php', 'exe']], { extension: ['php', 'exe'] }],
  ['fileExtension', [['TXT'], true], { extension: ['TXT'], case: true }],
  ['imageSize', [320, 200, 640, 480], { minWidth: 320, minHeight: 200, maxWidth: 640, maxHeight: 480 }],
])('%s takes the arguments %j', (name, args, options) => {
  const factory = Reflect.get(v, name)
  expect(factory(...args).getOptions()).toEqual(factory(options).getOptions())
})

test('a rule that is made by name takes the short forms too', async () => {
  expect([12, 13].map((month) => v.is(month, 'Between', [1, 12]))).toEqual([true, false])
  expect(v.is('word', 'StringLength', 8)).toBe(false)
  const digest = createHash('sha256').update('abc').digest('hex')
  expect(await v.fileHash(digest, 'sha256').isValid(upload('abc'))).toBe(true)
  expect(await v.is(upload('abc'), 'File\\Hash', [digest, 'sha256'])).toBe(true)
})

test.each([
  [() => v.regex(/a/, 'No.'), 'Regex takes one object of options, or (pattern). It was given (an object, "No.")'],
  [() => v.stringLength({ min: 6 }, true), 'or (min, max, encoding). It was given (an object, true)'],
  [() => v.between(1, 2, true, 4), 'It was given (1, 2, true, 4)'],
  [() => v.between(1), '"max" of Between is required'],
  [() => v.digits({}, true), 'Digits takes one object of options.'],
  [() => v.defineValidator({ name: 'Own', messages: { no: 'No.' }, validate() {} })({}, 1), 'Own takes one object'],
  [() => v.chain().attach(v.digits(), { breakOnFailure: true }, 2), 'attach() takes'],
  [() => v.chainFrom({ name: 'Digits' }), 'chainFrom() takes a list'],
])('an argument that has no option is an error: %s', (make, message) => {
  expect(make).toThrow(message)
})

test('a factory can be given to map()', () => {
  expect([5, 1].map(v.greaterThan).map((rule) => rule.isValid(3))).toEqual([false, true])
})

test('attach() takes breakOnFailure and priority as arguments', () => {
  const chain = v.chain().attach(v.stringLength(3, 5), true, 1).attach(v.stringLength(7, 9), true, 2)
  expect(messagesOf(chain.validate('ABCDFE'))).toEqual(['Use 7 or more characters.'])
})

test('chainFrom() takes entries under labels', () => {
  const chain = v.chainFrom({
    First: { name: 'NotEmpty', break_chain_on_failure: true, options: [], priority: 1 },
    name: { name: 'StringLength', options: { min: 5 } },
  })
  expect(['', 'abc'].map((value) => codesOf(chain.validate(value)))).toEqual([['isEmpty'], ['stringLengthTooShort']])
})

verdicts('date takes the formats of its locale', v.date({ locale: 'de' }), {
  valid: ['10.02.2010', '1.2.2010', '10.Feb.2010', '10.Mai.2010', '10.Februar.2010', '10. Februar 2010', '2010-02-10'],
  dateInvalidDate: ['10.May.2010', '30.02.2010', '02/10/2010'],
})
verdicts('date takes only its format if it has one', v.date({ format: 'yyyy-MM-dd', locale: 'de' }), {
  dateInvalidDate: ['10.02.2010'],
})
verdicts('dateComparison reads the formats of its locale', v.dateComparison({ min: '2010-02-10', locale: 'de' }), {
  valid: ['10.02.2010', '2010-02-10'],
  notGreaterInclusive: ['09.Feb.2010'],
})
verdicts('Ccnum asks only for the Luhn check', v.createValidator('Ccnum'), {
  valid: ['1234567812345670'],
  creditcardChecksum: ['1234567812345671'],
  creditcardLength: ['0'],
})
verdicts('a barcode may be named with a hyphen', v.barcode('UPC-A'), {
  valid: ['036000291452'],
  barcodeFailed: ['036000291453'],
})

test('iban takes the country from a locale', () => {
  for (const options of ['de_AT', { locale: 'de-AT' }, { country_code: 'AT' }]) {
    const results = ['AT611904300234573201', 'DE89370400440532013000'].map((iban) => v.iban(options).isValid(iban))
    expect(results).toEqual([true, false])
  }
})

verdicts('fileCount counts the uploads in an object', v.fileCount(1, 2), {
  valid: [{ a: upload('a'), b: upload('b'), leftAlone: upload('', '') }],
  fileCountTooMany: [{ a: upload('a'), b: [upload('b'), upload('c')] }],
  fileCountTooFew: [{}],
  fileCountErrorNotArray: [{ a: 1 }],
})

class Even {
  isValid(value) {
    this.last = value
    return value % 2 === 0
  }
  getMessages() {
    return { odd: `${this.last} is odd.` }
  }
}

test('an object with isValid() and getMessages() stands wherever a rule does', () => {
  const even = new Even()
  for (const rule of [v.chain(even), v.chainFrom([even]), v.integer(even), v.explode({ validator: even })]) {
    expect(rule.validate(2).valid).toBe(true)
    expect(rule.validate(3).issues).toEqual([{ code: 'odd', message: '3 is odd.', path: [] }])
  }
  expect(codesOf(v.chain({ isValid: () => false, getMessages: () => ({}) }).validate(1))).toEqual(['invalid'])
})

test('the calls of an async object do not get the messages of each other', async () => {
  class Slow extends Even {
    async isValid(value) {
      return await super.isValid(value)
    }
  }
  const slow = new Slow()
  const result = await v.form({ a: v.integer(slow), b: v.integer(slow) }).validate({ a: 1, b: 3 })
  expect(messagesOf(result)).toEqual(['1 is odd.', '3 is odd.'])
})

test('a rule gives copies of its options and templates', () => {
  const rule = v.greaterThan({ min: 3, messages: { notGreaterThan: 'Above %min%!' } })
  expect(rule.getOptions()).toMatchObject({ min: 3, inclusive: false })
  rule.getMessageTemplates().notGreaterThan = 'Changed.'
  expect(rule.getMessageTemplates()).toEqual({
    notGreaterThan: 'Above %min%!',
    notGreaterThanInclusive: 'Enter %min% or more.',
  })
})

test('the tokens of an issue can be read, and are no part of its shape', () => {
  const [issue] = v.form({ a: v.text(v.stringLength(8, 12)) }).validate({ a: 'word' }).issues
  expect(v.getTokens(issue)).toEqual({ value: 'word', length: 4, min: 8, max: 12, unit: 'codePoints' })
  deepStrictEqual(issue, { code: 'stringLengthTooShort', message: 'Use 8 or more characters.', path: ['a'] })
  expect(v.getTokens({ ...issue })).toEqual({})
  expect(v.getTokens(v.password(v.stringLength(8)).validate('word').issues[0]).value).toBe('****')
})
