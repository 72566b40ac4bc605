import { expect, test } from 'vitest'
import * as v from '../src/index.ts'
import { codesOf, messagesOf, verdicts } from './support.js'

test('a callback gets the value, the context and the further arguments', () => {
  const calls = []
  const rule = v.callback({ callback: (...args) => calls.push(args), callbackOptions: ['x', 'y'] })
  expect(rule.validate(1, { other: 2 })).toEqual({ valid: true, value: 1 })
  rule.validate(3)
  expect(calls).toEqual([
    [1, { other: 2 }, 'x', 'y'],
    [3, {}, 'x', 'y'],
  ])
})

test('a callback words its own failure, and what it quotes stays as typed', () => {
  expect(messagesOf(v.callback((name) => `${name} is reserved.`).validate('%value%'))).toEqual(['%value% is reserved.'])
})

test('setMessage belongs to one call, even when calls overlap', async () => {
  const rule = v.callback({
    bind: true,
    async callback(delay) {
      if (delay) this.setMessage('Waited %value%.')
      await new Promise((resolve) => setTimeout(resolve, delay))
      return false
    },
  })
  const results = await Promise.all([rule.validate(5), rule.validate(0)])
  expect(results.flatMap(messagesOf)).toEqual(['Waited 5.', 'This value is not accepted.'])
})

test('what a callback throws is an issue, unless throwExceptions is on', async () => {
  const fail = () => JSON.parse('{')
  expect(codesOf(v.callback(fail).validate(1))).toEqual(['callbackInvalid'])
  expect(codesOf(await v.callback(async () => fail()).validate(1))).toEqual(['callbackInvalid'])
  expect(() => v.callback({ callback: fail, throwExceptions: true }).validate(1)).toThrow(SyntaxError)
  await expect(v.callback({ callback: async () => fail(), throwExceptions: true }).validate(1)).rejects.toThrow(
    SyntaxError,
  )
})

verdicts(
  'a promise from a plain function is awaited, not taken for true',
  v.callback((value) => Promise.resolve(value)),
  { valid: [true], callbackValue: [false] },
)

for (const token of ['user.mail', 'user[mail]', ['user', 'mail'], { user: 'mail' }]) {
  verdicts(
    `identical follows the token ${JSON.stringify(token)}`,
    v.identical({ token }),
    { valid: ['a'], notSame: ['b', token] },
    { user: { mail: 'a' } },
  )
}
verdicts(
  'identical ignores the context when literal',
  v.identical({ token: 'yes', literal: true }),
  { valid: ['yes'], notSame: ['no'] },
  { yes: 'no' },
)
verdicts(
  'identical finds nothing inherited',
  v.identical('constructor'),
  { valid: ['constructor'], notSame: [Object] },
  {},
)
verdicts('identical without strict converts numbers only', v.identical({ token: 0, strict: false }), {
  valid: ['0', '0.0'],
  notSame: ['', [], null, 'zero'],
})

verdicts('inArray lets text equal its number', v.inArray([0, 2.5, '10']), {
  valid: ['0', '2.50', 10],
  notInArray: ['', '1e1', 'abc', ['10'], null],
})
verdicts(
  'inArray can be strict and recursive',
  v.inArray({ haystack: { a: [1, ['deep']], b: new Set([2]) }, recursive: true, strict: true }),
  {
    valid: ['deep', 2],
    notInArray: ['1', 'a'],
  },
)
verdicts('inArray stays at the top by default', v.inArray([['deep']]), { valid: [['deep']], notInArray: ['deep'] })

verdicts('isInstanceOf takes subclasses', v.isInstanceOf(Error), {
  valid: [new TypeError('x')],
  notInstanceOf: ['Error', null],
})
verdicts('isArray takes only arrays', v.isArray(), { valid: [[]], NotArray: [{ length: 0 }] })
verdicts('isCountable counts collections', v.isCountable({ min: 1, max: 2 }), {
  valid: [[1], new Set([1, 2]), { a: 1 }],
  lessThan: [new Map()],
  greaterThan: [[1, 2, 3]],
  notCountable: ['ab'],
})

test('conditional runs its validators only when the rule holds', () => {
  const rule = v.conditional({ rule: (context) => context.subscribe === 'on', validators: [{ name: 'EmailAddress' }] })
  expect(rule.validate('nobody').valid).toBe(true)
  expect(codesOf(rule.validate('nobody', { subscribe: 'on' }))).toEqual(['emailAddressInvalidFormat'])
})
