import { describe, expect, test } from 'vitest'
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
  ['{ "a": "{d, date, ::QQ}" }', 'is not valid ICU: `q/Q` (quarter) patterns are not supported.'],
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

describe('a message with notes for its translators', () => {
  const listKeys = ({ i18n }) => i18n[Symbol.for('pagewright.inspect')]().listKeys('en')

  test.each([
    { defaultMessage: 'Hi {name}' },
    { defaultMessage: 'Hi {name}', description: { text: 'a' }, file: 'a.ts', start: 1, end: 2, line: 1, col: 0 },
    { message: 'Hi {name}', description: 'No {valid message' },
    { string: 'Hi {name}', developer_comment: 'a' },
    { translation: 'Hi {name}', notes: 'a' },
  ])('is read from %j', async (hi) => {
    const alone = await appWith({ en: { hi, group: { hi } }, de: { hi: { message: '' } } })
    expect(listKeys(alone)).toEqual(['hi', 'group.hi'])
    for (const { i18n } of [alone, await appWith({ en: { hi, plain: 'a' } })])
      expect(i18n.t('de', 'hi', { name: 'Jo' })).toBe('Hi Jo')
  })

  test("is read beside Smartling's directives", async () => {
    const smartling = { string_format: 'icu', translate_paths: [{ path: '*/message', key: '{*}/message' }] }
    expect(listKeys(await appWith({ en: { smartling, hi: { message: 'Hi' } } }))).toEqual(['hi'])
  })

  test.each([{}, { plain: 'a' }])('is checked at boot, beside %j', async (more) => {
    await expect(appWith({ en: { hi: { defaultMessage: '{' }, ...more } })).rejects.toThrow('is not valid ICU')
  })

  test.each([{}, { plain: 'a' }])('keeps its nested keys, beside %j', async (more) => {
    const { i18n } = await appWith({ en: { contact: { message: 'Message', description: 'Description' }, ...more } })
    expect([i18n.t('en', 'contact.message'), i18n.t('en', 'contact.description')]).toEqual(['Message', 'Description'])
  })
})
