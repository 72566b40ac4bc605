import fc from 'fast-check'
import { expect, test } from 'vitest'
import * as v from '../src/index.ts'
import { codesOf, faultsOf, verdicts } from './support.js'

verdicts('alnum takes letters and digits of any script', v.alnum(), {
  valid: ['R2D2', 'Straße9', 'नमस्ते', 'e\u0301', '東京2', 42],
  notAlnum: ['a b', 'a_b', 'ok\n', '🙂'],
  alnumStringEmpty: [''],
  alnumInvalid: [null, ['a'], true],
})
verdicts('alpha takes white space only by option', v.alpha({ allowWhiteSpace: true }), {
  valid: ['Ada Lovelace', 'Żółć'],
  notAlpha: ['Ada 2'],
  alphaInvalid: [7],
})
verdicts('digits takes only 0 to 9', v.digits(), {
  valid: ['007', 12],
  notDigits: ['-1', '1e3', '٣', '1\n', 1.5],
  digitsInvalid: [[]],
})
verdicts('hex takes no prefix', v.hex(), { valid: ['00fF', 19], notHex: ['0xff', ''], hexInvalid: [0.5] })

verdicts('notEmpty keeps zero by default', v.notEmpty(), {
  valid: [0, '0', new Date(0), { a: 1 }],
  isEmpty: [undefined, null, '', ' \t\n', '\u00a0', false, [], {}],
})
verdicts('notEmpty follows PHP by option', v.notEmpty('php'), { valid: [' ', '00'], isEmpty: [0, '0', Number.NaN] })
verdicts('notEmpty looks into objects by option', v.notEmpty(['objectCount', 'objectString']), {
  valid: [new Set([1]), new URLSearchParams('a=1'), ''],
  isEmpty: [new Map(), new URLSearchParams()],
})

verdicts('regex gives the same verdict twice with the g flag', v.regex(/^a+$/g), {
  valid: ['aa', 'aa', 'aa'],
  regexNotMatch: ['b'],
  regexInvalid: [{}],
})
verdicts('regex gives the same verdict twice with the y flag', v.regex(/a/y), {
  valid: ['ab', 'ab'],
  regexNotMatch: ['ba'],
})
verdicts('regex reads a pattern with delimiters', v.regex({ pattern: '/^x\\d$/i' }), {
  valid: ['X1'],
  regexNotMatch: ['X'],
})

verdicts('stringLength counts code points', v.stringLength({ min: 1, max: 1 }), {
  valid: ['a', '😀'],
  stringLengthTooLong: ['❤️', 'ab'],
  stringLengthTooShort: [''],
  stringLengthInvalid: [1],
})
verdicts('stringLength counts graphemes by option', v.stringLength({ max: 1, unit: 'graphemes' }), {
  valid: ['❤️', '👩‍👩‍👧', '🇳🇴'],
  stringLengthTooLong: ['❤️❤️'],
})
verdicts('stringLength counts bytes by option', v.stringLength({ max: 3, unit: 'bytes' }), {
  valid: ['€'],
  stringLengthTooLong: ['€a'],
})

test('graphemes in a long text are counted as Intl counts them', () => {
  const text = fc.array(fc.constantFrom('a', '🇳🇴', '🇩', '👩‍👩‍👧', '\u0301', '\r\n', '😀', '🏽'), {
    minLength: 200,
    maxLength: 500,
  })
  const property = fc.property(text, (pieces) => {
    const count = [...new Intl.Segmenter().segment(pieces.join(''))].length
    return v.stringLength({ min: count, max: count, unit: 'graphemes' }).validate(pieces.join('')).valid
  })
  fc.assert(property, { seed: 1, numRuns: 50 })
})

verdicts('isJsonString limits type and depth', v.isJsonString({ allow: ['array', 'int'], maxDepth: 2 }), {
  valid: ['[[1]]', '7', '["[[[\\"["]'],
  errorTypeNotAllowed: ['{}', '7.0', 'null'],
  errorMaxDepthExceeded: ['[[[1]]]'],
  errorInvalidJson: ["['a']"],
  errorNotString: [[]],
})

test('explode checks each part, and can stop at the first failure', () => {
  expect(codesOf(v.explode({ validator: v.digits() }).validate('1,x,y'))).toEqual(['notDigits', 'notDigits'])
  expect(codesOf(v.explode({ validator: v.digits(), breakOnFirstFailure: true }).validate('1,x,y'))).toEqual([
    'notDigits',
  ])
  expect(v.explode({ validator: { name: 'Digits' }, valueDelimiter: ';', trim: true }).validate('1; 2').valid).toBe(
    true,
  )
  expect(faultsOf(v.explode({ validator: v.digits() }).validate(['1', 'x']))).toEqual(['1 notDigits'])
  expect(codesOf(v.explode({ validator: v.digits() }).validate({}))).toEqual(['explodeInvalid'])
})

test('explode is async when its validator is', async () => {
  const result = v.explode({ validator: v.callback(async (part) => part === 'a') }).validate('a,b,a,c')
  await expect(result.then(codesOf)).resolves.toEqual(['callbackValue', 'callbackValue'])
})
