import fc from 'fast-check'
import { test } from 'vitest'
import * as v from '../src/index.ts'
import { verdicts } from './support.js'

verdicts('between takes numbers and their text, and nothing that merely converts', v.between({ min: 0, max: 5 }), {
  valid: [0, '5', '.5', '5e-1', 3n],
  notBetween: [-0.1, '5.0000000000000000001'],
  valueNotNumeric: ['', ' ', null, true, [], '0x1', '1,5', Number.NaN, 'Infinity'],
})
verdicts('between can leave its ends out', v.between({ min: 0, max: 5, inclusive: false }), {
  valid: [1],
  notBetweenStrict: [0, 5],
})
verdicts('greaterThan is strict by default', v.greaterThan(3), { valid: [3.1], notGreaterThan: [3, 'many'] })
verdicts('lessThan can include its bound', v.lessThan({ max: 3, inclusive: true }), {
  valid: [3],
  notLessThanInclusive: [4, null],
})
verdicts(
  'numberComparison is exact beyond doubles',
  v.numberComparison({ min: -1, max: '9007199254740992', inclusiveMin: false }),
  {
    valid: ['9007199254740992'],
    notLessInclusive: ['9007199254740993'],
    notGreater: [-1],
    notNumeric: ['1'.repeat(1001)],
  },
)

verdicts('step is exact in decimals', v.step({ baseValue: 20, step: 0.01 }), {
  valid: [20.07, '19.99', 1e21],
  stepInvalid: [20.075, 1e-7],
  typeInvalid: ['x'],
})

test('every whole number of cents is on a step of 0.01', () => {
  const cents = v.step({ step: 0.01 })
  fc.assert(
    fc.property(fc.integer(), (amount) => cents.validate(amount / 100).valid),
    { seed: 2 },
  )
})

verdicts('bitwise works beyond 32 bits', v.bitwise({ control: 2 ** 40 + 1, strict: true }), {
  valid: [2 ** 40],
  notAndStrict: [2 ** 41],
  notInteger: ['1.5'],
})
verdicts('bitwise and needs a shared bit', v.bitwise({ control: 6 }), { valid: [3], notAnd: [9] })
verdicts('bitwise xor forbids a shared bit', v.bitwise({ control: 6, operator: 'xor' }), { valid: [9], notXor: [3] })

verdicts('isInt reads English by default', v.isInt(), {
  valid: ['-1,200', '3.00', 4],
  notInt: ['1,20', '1.5', '', '-', 1.5, '1e3'],
  intInvalid: [true],
})
verdicts('isInt reads German', v.isInt({ locale: 'de_DE' }), { valid: ['1.200'], notInt: ['1,200', '1.20'] })
verdicts('isInt reads Indian grouping', v.isInt('en-IN'), { valid: ['12,34,567'], notInt: ['1,234,567'] })
verdicts('isInt refuses strings when strict', v.isInt({ strict: true }), { valid: [1], notIntStrict: ['1'] })
verdicts('isFloat takes a typed space in French', v.isFloat('fr'), {
  valid: ['1 234,5', ',5', '1,5E3'],
  notFloat: ['1.5', ','],
  floatInvalid: [null],
})

test.each(['en', 'de', 'de-CH', 'fr', 'sv', 'es', 'hi', 'ar-EG', 'fa', 'bn', 'he'])(
  'isFloat reads what Intl prints for %s',
  (locale) => {
    const [rule, format] = [v.isFloat(locale), new Intl.NumberFormat(locale)]
    fc.assert(
      fc.property(fc.integer(), (number) => rule.validate(format.format(number / 100)).valid),
      { seed: 3 },
    )
  },
)
