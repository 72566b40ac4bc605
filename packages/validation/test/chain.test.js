import { expect, test } from 'vitest'
import { z } from 'zod'
import * as v from '../src/index.ts'
import { codesOf, messagesOf } from './support.js'

const long = () => v.stringLength({ min: 6 })

test('a chain runs every rule, and gives issues of code, message and path', () => {
  const username = v.chain(long(), v.alnum())
  expect(username.validate('ab!')).toEqual({
    valid: false,
    issues: [
      { code: 'stringLengthTooShort', message: 'Use 6 or more characters.', path: [] },
      { code: 'notAlnum', message: 'Use only letters and digits.', path: [] },
    ],
  })
  expect(username.validate('abcdef')).toEqual({ valid: true, value: 'abcdef' })
  expect(v.chain().validate(1).valid).toBe(true)
})

test('higher priority runs first, and breakOnFailure ends the chain', () => {
  const chain = v.chain(long()).attach(v.digits(), { priority: -1 })
  chain.attach(v.alnum(), { priority: 2, breakOnFailure: true })
  expect(codesOf(chain.validate('!'))).toEqual(['notAlnum'])
  expect(codesOf(chain.validate('a'))).toEqual(['stringLengthTooShort', 'notDigits'])
})

test('a chain with an async rule always gives a promise, and keeps its order', async () => {
  const chain = v
    .chain()
    .attach(v.notEmpty(), { breakOnFailure: true })
    .attach(
      v.callback(async (text) => text !== 'no'),
      { breakOnFailure: true },
    )
    .attach(long())
  await expect(chain.validate('').then(codesOf)).resolves.toEqual(['isEmpty'])
  expect(codesOf(await chain.validate('no'))).toEqual(['callbackValue'])
  expect(codesOf(await chain.validate('yes'))).toEqual(['stringLengthTooShort'])
})

test('chainFrom builds a chain from data, and passes the context on', () => {
  const chain = v.chainFrom([
    { name: 'StringLength', options: { min: 6 } },
    { name: 'Identical', options: { token: 'other' }, breakOnFailure: true, priority: 5 },
  ])
  expect(codesOf(chain.validate('a', { other: 'b' }))).toEqual(['notSame'])
  expect(codesOf(chain.validate('a', { other: 'a' }))).toEqual(['stringLengthTooShort'])
  expect(() => v.chainFrom([{ name: 'Alnum', prority: 1 }])).toThrow(/"prority"/)
})

test("another library's schema, or a field, can be a rule", () => {
  expect(codesOf(v.chain(z.string().startsWith('x'), v.integer()).validate('a'))).toEqual(['invalid_format', 'notInt'])
})

test('a factory that was not called is refused with the remedy', () => {
  expect(() => v.chain(v.alnum)).toThrow(/Call the factory/)
})

test('getMessages tells of the last isValid, and validate leaves it alone', () => {
  const rule = long()
  expect(rule.isValid('a')).toBe(false)
  rule.validate('abcdef')
  expect(rule.getMessages()).toEqual({ stringLengthTooShort: 'Use 6 or more characters.' })
  expect([rule.isValid('abcdef'), rule.getMessages()]).toEqual([true, {}])
})

test('the registry knows the names of Laminas, however they are spelt', () => {
  for (const name of ['Int', 'IsInt', 'isint', 'Laminas\\I18n\\Validator\\IsInt'])
    expect([v.is('1', name), v.is('x', name)]).toEqual([true, false])
  for (const name of ['File\\Size', 'FileSize', 'Size'])
    expect(codesOf(v.createValidator(name, { max: 1 }).validate(1))).toEqual(['fileSizeNotFound'])
  expect(v.is('1,5', 'Float', { locale: 'de' })).toBe(true)
  for (const name of ['Nope', 'constructor'])
    expect(() => v.createValidator(name)).toThrow(expect.objectContaining({ code: 'PW_VALIDATION_UNKNOWN' }))
})

test('defineValidator makes a rule with options, tokens and JSON Schema', () => {
  const startsWith = v.defineValidator({
    name: 'StartsWith',
    defaults: { prefix: 'PW-' },
    messages: { wrongPrefix: 'Start with %prefix%.', notText: 'Not text but %type%.' },
    validate: (value, { prefix }) =>
      typeof value === 'string' ? value.startsWith(prefix) : { code: 'notText', tokens: { type: typeof value } },
    jsonSchema: ({ prefix }) => ({ pattern: `^${prefix}` }),
  })
  expect(startsWith().validate('PW-1').valid).toBe(true)
  expect(messagesOf(startsWith({ prefix: 'X' }).validate('PW-1'))).toEqual(['Start with X.'])
  expect(messagesOf(startsWith().validate(1))).toEqual(['Not text but number.'])
  expect(v.text(startsWith())['~standard'].jsonSchema.input().pattern).toBe('^PW-')
  expect(() => startsWith({ prefx: 'X' })).toThrow(/"prefx" of StartsWith/)
})

test('a defined validator may be async, and must have a message for its code', async () => {
  const rule = v.defineValidator({ name: 'Echo', messages: { known: 'Known.' }, validate: async (code) => code })()
  expect(codesOf(await rule.validate('known'))).toEqual(['known'])
  await expect(rule.validate('other')).rejects.toMatchObject({ code: 'PW_VALIDATION_CODE' })
})
