import { postcodeValidatorExistsForCountry } from 'postcode-validator'
import { expect, test } from 'vitest'
import * as v from '../src/index.ts'
import { SYMBOLOGIES } from '../src/rules/codes/symbologies.ts'
import { codesOf, verdicts } from './support.js'

/** For each symbology: a valid code, and one that fails for the reason in the third place. */
const BARCODES = {
  codabar: ['B40156D', 'B40156', 'barcodeInvalidChars'],
  code128: ['ˆPJJ123CWŠ', 'ˆPJJ123DWŠ'],
  code25: ['47111', '47112'],
  code25interleaved: ['047111', '47111', 'barcodeInvalidLength'],
  code39: ['PAGE-1G', 'PAGE-1E'],
  code39ext: ['a8', 'aA'],
  code93: ['TEST93+6', 'TEST93+7'],
  code93ext: ['a8P', 'a8Q'],
  ean2: ['05', '5', 'barcodeInvalidLength'],
  ean5: ['52495', '5249x', 'barcodeInvalidChars'],
  ean8: ['96385074', '96385075'],
  ean12: ['036000291452', '036000291453'],
  ean13: ['4006381333931', '4006381333932'],
  ean14: ['04006381333931', '04006381333932'],
  ean18: ['000004006381333931', '000004006381333932'],
  gtin12: ['036000291452', '036000291453'],
  gtin13: ['4006381333931', '4006381333913'],
  gtin14: ['14006381333938', '14006381333931'],
  identcode: ['110000000007', '110000000008'],
  intelligentmail: ['0'.repeat(25), '0'.repeat(26), 'barcodeInvalidLength'],
  issn: ['2434561X', '24345610'],
  itf14: ['14006381333938', '14006381333939'],
  leitcode: ['11000000000007', '11000000000006'],
  planet: ['400000000015', '400000000016'],
  postnet: ['902108', '902109'],
  royalmail: ['(BX11LT1AI)', 'BX11LT1AJ'],
  sscc: ['000004006381333931', '000004006381333930'],
  upca: ['036000291452', '036000291425'],
  upce: ['04252614', '04252615'],
}

test('there are 29 symbologies', () => {
  expect(Object.keys(SYMBOLOGIES)).toEqual(Object.keys(BARCODES))
  expect(Object.keys(BARCODES)).toHaveLength(29)
})
for (const [adapter, [good, bad, code = 'barcodeFailed']] of Object.entries(BARCODES)) {
  verdicts(`barcode reads ${adapter}`, v.barcode({ adapter, checksum: true }), { valid: [good], [code]: [bad] })
}
verdicts('code128 reads pairs of digits in code set C', v.barcode({ adapter: 'CODE128', checksum: true }), {
  valid: ['‰1234rŠ'],
  barcodeInvalidChars: ['‰123ArŠ', '‡abcŠ'],
})
verdicts('an optional checksum is off by default', v.barcode('code39'), { valid: ['PAGE-1E'] })
verdicts('a required checksum can be turned off', v.barcode({ checksum: false }), {
  valid: ['4006381333932'],
  barcodeInvalid: [4006381333931],
})
verdicts(
  'barcode takes an adapter of your own',
  v.barcode({ adapter: { length: 'odd', characters: 'AB', checksum: (code) => code.endsWith('A') } }),
  {
    valid: ['BBA'],
    barcodeInvalidLength: ['BA'],
    barcodeInvalidChars: ['CBA'],
    barcodeFailed: ['BBB'],
  },
)

verdicts('creditCard knows the issuers', v.creditCard(), {
  valid: [
    '4242424242424242',
    '5555555555554444',
    '2223003122003222',
    '378282246310005',
    '6011111111111117',
    '36227206271667',
    '6200000000000005',
  ],
  creditcardChecksum: ['4242424242424241'],
  creditcardLength: ['42424242424242'],
  creditcardPrefix: ['9242424242424242'],
  creditcardContent: ['4242 4242 4242 4242', ''],
})
verdicts(
  'creditCard takes only the issuers that are listed',
  v.createValidator('Ccnum', { type: 'American_Express' }),
  {
    valid: ['378282246310005'],
    creditcardPrefix: ['4242424242424242'],
  },
)

test('creditCard asks its service only about a well-formed number', async () => {
  const asked = []
  const rule = v.creditCard({ type: 'visa', service: async (...args) => asked.push(args) > 1 })
  expect(codesOf(await rule.validate('4242424242424241'))).toEqual(['creditcardChecksum'])
  expect(codesOf(await rule.validate('4242424242424242'))).toEqual(['creditcardService'])
  expect(asked).toEqual([['4242424242424242', ['visa']]])
  const broken = v.creditCard({ service: () => Promise.reject(new Error('down')) })
  expect(codesOf(await broken.validate('4242424242424242'))).toEqual(['creditcardServiceFailure'])
})

verdicts('iban takes spaces and either case', v.iban(), {
  valid: ['GB82WEST12345698765432', 'gb82 west 1234 5698 7654 32', 'BR1800360305000010009795493C1'],
  ibanCheckFailed: ['GB82WEST12345698765433'],
  ibanFalseFormat: ['GB82WEST1234569876543', 'GB82123412345698765432'],
  ibanNotSupported: ['ZZ82WEST12345698765432', ''],
})
verdicts('iban can be kept to a country', v.iban('de'), {
  valid: ['DE75512108001245126199'],
  ibanFalseFormat: ['GB82WEST12345698765432'],
})
verdicts('iban can be kept to SEPA', v.iban({ allowNonSepa: false }), {
  valid: ['DE75512108001245126199'],
  ibanSepaNotSupported: ['BR1800360305000010009795493C1'],
})
verdicts('a BIC names a country', v.businessIdentifierCode(), {
  valid: ['ABCDNO22', 'abcdno22xxx'],
  valueNotBic: ['ABCDNO22X'],
  valueNotCountry: ['ABCDZZ22'],
})

verdicts('isbn takes both lengths', v.isbn(), {
  valid: ['0-306-40615-2', '978-0306406157', '080442957x'],
  isbnNoIsbn: ['0306406153', '4006381333931'],
})
verdicts('isbn can want one type and one separator', v.isbn({ type: 13, separator: '-' }), {
  valid: ['978-0-306-40615-7'],
  isbnNoIsbn: ['9780306406157', '978 0 306 40615 7', '0-306-40615-2'],
})
verdicts('isbn can forbid separators', v.isbn({ separator: '' }), {
  valid: ['0306406152'],
  isbnNoIsbn: ['0-306-40615-2'],
})

verdicts('postCode follows the region, in either case', v.postCode('nl_NL'), {
  valid: ['1012 AB', '1012ab'],
  postcodeNoMatch: ['1012', '1012 AB\n'],
  postcodeInvalid: [null],
})
verdicts('postCode never takes nothing for a code', v.postCode('BB'), {
  valid: ['BB11000'],
  postcodeNoMatch: ['', ' '],
})
verdicts(
  'postCode matches your format from end to end',
  v.postCode({ format: 'A\\d|B\\d', service: (code) => code !== 'B2' }),
  {
    valid: ['A1'],
    postcodeNoMatch: ['A1x', 'xB1'],
    postcodeService: ['B2'],
  },
)

test('postCode knows more than 160 regions, and asks for one', () => {
  const letters = [...'ABCDEFGHIJKLMNOPQRSTUVWXYZ']
  const regions = letters
    .flatMap((first) => letters.map((second) => first + second))
    .filter(postcodeValidatorExistsForCountry)
  expect(regions.map((region) => v.postCode(region)).length).toBeGreaterThan(160)
  expect(() => v.postCode('de')).toThrow(/"locale" of PostCode needs a region/)
})

verdicts('gpsPoint reads degrees, minutes and seconds', v.gpsPoint(), {
  valid: ['-90, 180', '59°54′50″N, 10°45′8.5″E', '33.9 S, 18.4 E'],
  gpsPointOutOfBounds: ['90.1,0', `90°0'1"N,0`],
  gpsPointConvertError: ['1,2,3', `59°61'0"N,0`, '10 E, 59 N'],
  gpsPointIncompleteCoordinate: ['59.9'],
})
