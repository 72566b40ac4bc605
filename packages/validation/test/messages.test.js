import { createLanguageNegotiator } from '@pagewright/core'
import { expect, test } from 'vitest'
import * as v from '../src/index.ts'
import { de } from '../src/messages/de.ts'
import { en } from '../src/messages/en.ts'
import { es } from '../src/messages/es.ts'
import { fr } from '../src/messages/fr.ts'
import { messagesOf } from './support.js'

const message = (options, value, wording) =>
  messagesOf(v.stringLength({ min: 20, ...options }).validate(value, undefined, wording))[0]

test('a value that looks like a token or a replacement is printed as typed', () => {
  expect(
    message(
      { messages: { stringLengthTooShort: '100% sure: "%value%" has %length% of %min%, %nope%' } },
      '%min% $& $1',
    ),
  ).toBe('100% sure: "%min% $& $1" has 11 of 20, %nope%')
})

test('an obscured value, and any password, is shown as asterisks', () => {
  expect(message({ message: '%value%', valueObscured: true }, 'a😀c')).toBe('***')
  expect(messagesOf(v.password(v.digits({ message: '%value%' })).validate('secret'))).toEqual(['******'])
  expect(messagesOf(v.emailAddress({ valueObscured: true, message: '%hostname%' }).validate('a@bc'))[0]).toBe('**')
})

test('a long message is cut, never inside a character', () => {
  expect(message({ message: '%value%' }, '😀'.repeat(9), { messageLength: 5 })).toBe('😀😀...')
  expect(message({ message: '%value%' }, '😀'.repeat(5), { messageLength: 5 })).toBe('😀'.repeat(5))
})

test('a regional locale gets its language, and an unknown one English', () => {
  expect(message({}, 'a', { locale: 'de-CH' })).toBe('Verwenden Sie mindestens 20 Zeichen.')
  expect(message({}, 'a', { locale: 'constructor' })).toBe('Use 20 or more characters.')
})

test("a rule's translator beats the default one, and null turns both off", () => {
  const wording = { locale: 'de', translator: (text, { code, rule, locale }) => `${locale} ${rule} ${code} ${text}` }
  expect(message({ message: '%min%' }, 'a', wording)).toBe('de StringLength stringLengthTooShort 20')
  expect(message({ translator: { translate: () => 'own %min%' } }, 'a', wording)).toBe('own 20')
  for (const off of [{ translator: null }, { translatorEnabled: false }])
    expect(message(off, 'a', wording)).toBe('Use 20 or more characters.')
  expect(message({ translator: () => undefined }, 'a', wording)).toBe('Verwenden Sie mindestens 20 Zeichen.')
})

test('a catalogue translates by code, and your own messages by their text', () => {
  const wording = {
    locale: 'nl-BE',
    catalogs: { nl: { stringLengthTooShort: 'Minstens %min%.', 'Longer!': 'Langer!' } },
  }
  expect([{}, { message: 'Longer!' }, { message: 'Other' }].map((options) => message(options, 'a', wording))).toEqual([
    'Minstens 20.',
    'Langer!',
    'Other',
  ])
})

test.each(Object.entries({ de, es, fr }))(
  'the %s catalogue translates every message and keeps its tokens',
  (_, catalog) => {
    const tokensOf = (text) => text.match(/%\w+%/g)?.sort()
    for (const [key, english] of Object.entries(en)) {
      expect(catalog[key]).not.toBe(english)
      expect(tokensOf(catalog[key]), key).toEqual(tokensOf(english))
    }
  },
)

test('Accept-Language is read by quality, then by order', () => {
  const best = createLanguageNegotiator(['en', 'de', 'pt-BR'])
  expect(['ja, en;q=0.5, DE-at;q=0.8', 'pt', 'de;q=0, en', '*', ';;,', undefined].map(best)).toEqual([
    'de',
    'pt-BR',
    'en',
    undefined,
    undefined,
    undefined,
  ])
})

test('a header gives the same language however many others came between', () => {
  const best = createLanguageNegotiator(['en', 'de'])
  const others = Array.from({ length: 500 }, (_, index) => `x${index}, en`)
  const headers = ['de', 'ja', 'de', 'ja', ...others, 'de', `${'ja-JP-u-ca-japanese, '.repeat(12)}de`]
  expect(headers.map(best)).toEqual(['de', undefined, 'de', undefined, ...others.map(() => 'en'), 'de', 'de'])
})
