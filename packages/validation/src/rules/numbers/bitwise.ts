import { defineRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { flag, Option, oneOf } from '../../options/option.ts'
import { toCodeText } from '../../values/text.ts'

/** Returns a bigint, because `&` on numbers keeps only 32 bits. */
function parseBits(value: unknown): bigint | undefined {
  const text = toCodeText(value)
  return text !== undefined && /^[+-]?\d{1,100}$/.test(text) ? BigInt(text) : undefined
}

/**
 * With `and`, the number must share a bit with `control`; with `strict`, it must have no bit outside `control`. With
 * `xor`, it must share no bit with `control`.
 */
export const bitwise = defineRule({
  name: 'Bitwise',
  options: {
    control: new Option<number | bigint>('a whole number', (value) => parseBits(value) !== undefined).required(),
    operator: oneOf('and', 'xor').or('and'),
    strict: flag.or(false),
  },
  messages: { notInteger: en.integer, notAnd: en.flags, notAndStrict: en.flags, notXor: en.flags },
  create: ({ control, operator, strict }) => ({
    test(value) {
      const bits = parseBits(value)
      if (bits === undefined) return 'notInteger'
      const shared = bits & BigInt(control)
      if (operator === 'xor') return shared === 0n ? undefined : 'notXor'
      if (strict) return shared === bits ? undefined : 'notAndStrict'
      return shared === 0n ? 'notAnd' : undefined
    },
  }),
})
