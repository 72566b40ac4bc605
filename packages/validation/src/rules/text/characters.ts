import { toAsciiDigits } from '@pagewright/forms/internal'
import { defineRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { flag } from '../../options/option.ts'
import { toCodeText } from '../../values/text.ts'

/** Looks for one character outside the class, which needs no backtracking however long the text is. */
function createCharacterTest<const Code extends string>(
  characters: string,
  codes: { type: Code; empty: Code; other: Code },
  toText = toCodeText,
) {
  const outsider = new RegExp(`[^${characters}]`, 'u')
  return {
    constraints: [{ is: 'pattern', value: new RegExp(`^[${characters}]+$`, 'u') }] as const,
    test(value: unknown): Code | undefined {
      const text = toText(value)
      if (text === undefined) return codes.type
      if (text === '') return codes.empty
      return outsider.test(text) ? codes.other : undefined
    },
  }
}

/** Letters and digits, of any script. */
export const alnum = defineRule({
  name: 'Alnum',
  options: { allowWhiteSpace: flag.or(false) },
  main: 'allowWhiteSpace',
  messages: { alnumInvalid: en.text, alnumStringEmpty: en.required, notAlnum: en.alnum },
  create: ({ allowWhiteSpace }) =>
    createCharacterTest(`\\p{L}\\p{M}\\p{N}${allowWhiteSpace ? '\\s' : ''}`, {
      type: 'alnumInvalid',
      empty: 'alnumStringEmpty',
      other: 'notAlnum',
    }),
})

/** Letters, of any script. */
export const alpha = defineRule({
  name: 'Alpha',
  options: { allowWhiteSpace: flag.or(false) },
  main: 'allowWhiteSpace',
  messages: { alphaInvalid: en.text, alphaStringEmpty: en.required, notAlpha: en.alpha },
  create: ({ allowWhiteSpace }) =>
    createCharacterTest(
      `\\p{L}\\p{M}${allowWhiteSpace ? '\\s' : ''}`,
      { type: 'alphaInvalid', empty: 'alphaStringEmpty', other: 'notAlpha' },
      (value) => (typeof value === 'string' ? value : undefined),
    ),
})

/** The digits 0 to 9, with no sign or separator. In a text field, digits of other scripts are converted first. */
export const digits = defineRule({
  name: 'Digits',
  messages: { digitsInvalid: en.digits, digitsStringEmpty: en.required, notDigits: en.digits },
  create: () => ({
    normalize: toAsciiDigits,
    ...createCharacterTest('0-9', { type: 'digitsInvalid', empty: 'digitsStringEmpty', other: 'notDigits' }, (value) =>
      typeof value === 'number' ? String(value) : toCodeText(value),
    ),
  }),
})

/** Hexadecimal digits in either case, with no prefix. */
export const hex = defineRule({
  name: 'Hex',
  messages: { hexInvalid: en.hex, notHex: en.hex },
  create: () => ({
    normalize: toAsciiDigits,
    ...createCharacterTest('0-9A-Fa-f', { type: 'hexInvalid', empty: 'notHex', other: 'notHex' }),
  }),
})
