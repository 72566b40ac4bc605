import { deutschePost, digitSum, gs1, modulo11, royalMail, upcE } from './check-digits.ts'
import { ALPHABET, CODE93_SHIFTS, code39, code93 } from './code39.ts'
import { code128, isCode128 } from './code128.ts'

/** Describes a kind of barcode. */
export interface BarcodeAdapter {
  /** One length or several, `even` or `odd`. Absent or -1 is any length. */
  length?: number | readonly number[] | 'even' | 'odd'
  /** The allowed characters, 128 for all of ASCII, or a test of the whole code. */
  characters: string | 128 | ((code: string) => boolean)
  checksum?: (code: string) => boolean
  /** The checksum is tested only when the rule's `checksum` option is on. */
  optionalChecksum?: boolean
}

const DIGITS = '0123456789'
const gtin = (length: number): BarcodeAdapter => ({ length, characters: DIGITS, checksum: gs1 })

export const SYMBOLOGIES = {
  codabar: { characters: (code) => /^(?:[\d$:/.+-]+|[A-D][\d$:/.+-]+[A-D]|[TN*E][\d$:/.+-]+[TN*E])$/.test(code) },
  code128: { characters: isCode128, checksum: code128, optionalChecksum: true },
  code25: { characters: DIGITS, checksum: gs1, optionalChecksum: true },
  code25interleaved: { length: 'even', characters: DIGITS, checksum: gs1, optionalChecksum: true },
  code39: { characters: ALPHABET, checksum: code39, optionalChecksum: true },
  code39ext: { characters: 128, checksum: (code) => code39(code, true), optionalChecksum: true },
  code93: {
    characters: (code) =>
      Array.from(code).every((character, index) =>
        (index < code.length - 2 ? ALPHABET : ALPHABET + CODE93_SHIFTS).includes(character),
      ),
    checksum: code93,
    optionalChecksum: true,
  },
  code93ext: {
    characters: (code) => /^\p{ASCII}*$/u.test(code.slice(0, -2) + code.slice(-2).replaceAll('§', '')),
    checksum: (code) => code93(code, true),
    optionalChecksum: true,
  },
  ean2: { length: 2, characters: DIGITS },
  ean5: { length: 5, characters: DIGITS },
  ean8: { length: [7, 8], characters: DIGITS, checksum: (code) => code.length < 8 || gs1(code) },
  ean12: gtin(12),
  ean13: gtin(13),
  ean14: gtin(14),
  ean18: gtin(18),
  gtin12: gtin(12),
  gtin13: gtin(13),
  gtin14: gtin(14),
  identcode: { length: 12, characters: DIGITS, checksum: deutschePost },
  intelligentmail: { length: [20, 25, 29, 31], characters: DIGITS },
  issn: {
    length: [8, 13],
    characters: (code) => /^(?:\d+|\d{7}X)$/.test(code),
    checksum: (code) => (code.length === 8 ? modulo11(code) : gs1(code)),
  },
  itf14: gtin(14),
  leitcode: { length: 14, characters: DIGITS, checksum: deutschePost },
  planet: { length: [12, 14], characters: DIGITS, checksum: digitSum },
  postnet: { length: [6, 7, 10, 12], characters: DIGITS, checksum: digitSum },
  royalmail: { characters: (code) => /^(?:[\dA-Z]+|\([\dA-Z]+\))$/.test(code), checksum: royalMail },
  sscc: gtin(18),
  upca: gtin(12),
  upce: { length: [6, 7, 8], characters: DIGITS, checksum: (code) => code.length < 8 || upcE(code) },
} satisfies Record<string, BarcodeAdapter>
