import { expect, test } from 'vitest'
import { appWith } from './support.js'

const text = '{\n  "menu": { "cafe": "Café ☕" }\n}\n'
const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le')

test.each([
  ['a byte-order mark', `\ufeff${text}`],
  ['CRLF', text.replaceAll('\n', '\r\n')],
  ['UTF-16', utf16],
  ['big-endian UTF-16', Buffer.from(utf16).swap16()],
  ['comments and trailing commas', '// Menu\n{ "menu": { /* short */ "cafe": "Café ☕", }, }'],
  ['dotted keys', '{ "$schema": "x{", "menu.cafe": "Caf\\u00e9 ☕" }'],
])('a catalogue with %s is read', async (_, content) => {
  const { i18n } = await appWith({ 'en.json': content })
  expect(i18n.t('en', 'menu.cafe')).toBe('Café ☕')
})

test('a file may be empty, have lists, and spell its locale with an underscore', async () => {
  const { i18n } = await appWith({ 'en.json': '', 'pt_br.json': '{ "steps": ["um", "dois"] }' })
  expect(i18n.locales).toEqual(['en', 'pt-BR'])
  expect(i18n.t('pt-BR', 'steps.1')).toBe('dois')
})

test.each([
  ['{\n"a": "x"\n"b": "y" }', 'de.json:3: The file is not valid JSON: comma expected.'],
  ['["a"]', 'de.json:1: A catalogue is an object'],
  ['{ "a": "x",\n"a": "y" }', 'de.json:2: The key "a" is there twice.'],
  ['{ "a.b": "x",\r\n"a": { "b": "y" } }', 'de.json:2: The key "a.b" is there twice.'],
  ['{ "a": { "b": 3 } }', 'The message "a.b" is a number.'],
  ['{\n"a": { "b": "{n, plural, one {x}}" } }', 'de.json:2: The message "a.b" is not valid ICU: missing other clause'],
  ['{ "a": "Hi {name" }', 'The message "a" is not valid ICU: expect argument closing brace at character 4.'],
  ['{ "a": "Hi {{name}}" }', 'A value has single braces'],
  ['{ "a": "{n, plural, eins {x} other {y}}" }', 'has the plural form "eins"'],
  [
    '{ "a": "{n, number, currency}" }',
    'has the style "currency". Use integer, percent, or a skeleton such as ::currency/EUR.',
  ],
  ['{ "a": "{d, date, dd.MM.yyyy}" }', 'has the style "dd.MM.yyyy"'],
  [Buffer.from('{\n"a": "Grüße" }', 'latin1'), 'de.json:2: The file is not valid UTF-8.'],
])('%s stops the boot', async (content, message) => {
  const error = await appWith({ en: {}, 'de.json': content }).catch((thrown) => thrown)
  expect(error).toMatchObject({ code: 'PW_I18N_CATALOG', message: expect.stringContaining(message) })
})

test.each([
  [{ locales: ['en', 'fr'] }, /has "fr", but there is no .*fr\.json/],
  [{ locales: [] }, /must be a list/],
  [{ locales: 'en' }, /must be a list/],
  [{ locales: ['english'] }, /"english", which is not a language tag/],
  [{ locales: ['en', 'EN'] }, /has "en" twice/],
  [{ dir: 'nowhere' }, /nowhere, which is not a folder/],
  [{ timeZone: 'Mars/Base' }, /"timeZone" is not one that Intl knows/],
  [{ localeOf: 'de' }, /must be of type function/],
  [{ fallback: 'en' }, /"fallback" does not exist/],
])('the options %j stop the boot', async (options, message) => {
  await expect(appWith({ en: {} }, options)).rejects.toThrow(message)
})
