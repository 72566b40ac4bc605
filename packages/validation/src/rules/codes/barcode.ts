import { getAtPath, isObject, toArray } from '@pagewright/core'
import { toAsciiDigits } from '@pagewright/forms/internal'
import { defineRule } from '../../define/define-rule.ts'
import { expectSync } from '../../errors.ts'
import { en } from '../../messages/en.ts'
import { flag, Option } from '../../options/option.ts'
import { type BarcodeAdapter, SYMBOLOGIES } from './symbologies.ts'

/** Longer than any printed barcode. */
const MAX_LENGTH = 10_000

function findAdapter(given: unknown): BarcodeAdapter | undefined {
  if (typeof given === 'string')
    return getAtPath(SYMBOLOGIES, [given.toLowerCase().replace(/[-_ ]/g, '')]) as BarcodeAdapter | undefined
  if (!isObject(given)) return undefined
  const { length = -1, characters, checksum } = given
  const isAdapter =
    (length === 'even' || length === 'odd' || toArray(length).every(Number.isInteger)) &&
    (characters === 128 || typeof characters === 'string' || typeof characters === 'function') &&
    (checksum === undefined || typeof checksum === 'function')
  return isAdapter ? (given as unknown as BarcodeAdapter) : undefined
}

function hasLength(code: string, { length = -1 }: BarcodeAdapter): boolean {
  if (length === 'even' || length === 'odd') return code.length % 2 === (length === 'odd' ? 1 : 0)
  return length === -1 || toArray(length).includes(code.length)
}

function hasCharacters(code: string, { characters }: BarcodeAdapter): boolean {
  if (typeof characters === 'function') return expectSync(characters(code), 'characters() of Barcode')
  return characters === 128
    ? !/\P{ASCII}/u.test(code)
    : Array.from(code).every((character) => characters.includes(character))
}

/**
 * The text of a barcode. `checksum` is on by default, except for Code 25, 39, 93 and 128, which often have no check
 * character. An adapter's name may have capitals and hyphens, as in `EAN-13`. Your own adapter is `{ length,
 * characters, checksum }`.
 */
export const barcode = defineRule({
  name: 'Barcode',
  options: {
    adapter: new Option<string | BarcodeAdapter>(
      `an adapter, or one of ${Object.keys(SYMBOLOGIES).join(', ')}`,
      (value) => findAdapter(value) !== undefined,
    ).or('ean13'),
    checksum: flag,
  },
  main: 'adapter',
  aliases: { useChecksum: 'checksum' },
  messages: {
    barcodeInvalid: en.text,
    barcodeInvalidLength: en.barcodeLength,
    barcodeInvalidChars: en.barcodeCharacters,
    barcodeFailed: en.typo,
  },
  tokens: ['length'],
  create(options) {
    const adapter = findAdapter(options.adapter) as BarcodeAdapter
    const usesChecksum = options.checksum ?? !adapter.optionalChecksum
    // An adapter of the app may have digits of any script among its characters.
    const normalize = typeof options.adapter === 'string' ? toAsciiDigits : undefined
    return {
      normalize,
      tokens: { length: adapter.length },
      test(given) {
        if (typeof given !== 'string') return 'barcodeInvalid'
        const value = normalize?.(given) ?? given
        if (value === '' || value.length > MAX_LENGTH || !hasLength(value, adapter)) return 'barcodeInvalidLength'
        if (!hasCharacters(value, adapter)) return 'barcodeInvalidChars'
        if (!usesChecksum || !adapter.checksum) return undefined
        return expectSync(adapter.checksum(value), 'checksum() of Barcode') ? undefined : 'barcodeFailed'
      },
    }
  },
})
