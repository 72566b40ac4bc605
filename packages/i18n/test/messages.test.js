import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { appWith, markup } from './support.js'

async function translate(locale, message, values, options) {
  const app = await appWith({ [locale]: { key: message } }, options)
  return app.i18n.t(locale, 'key', values)
}

const at = new Date('2026-03-04T23:30:00Z')
const files = '{n, plural, =0 {none} one {# plik} few {# pliki} many {# plików} other {# pliku}}'
const who = '{who, select, she {Her} other {Their}} seat'

test.each([
  ['pl', files, { n: 0 }, 'none'],
  ['pl', files, { n: 1 }, '1 plik'],
  ['pl', files, { n: 22 }, '22 pliki'],
  ['pl', files, { n: '5' }, '5 plików'],
  ['pl', files, { n: 12n }, '12 plików'],
  ['pl', files, { n: 1.5 }, '1,5 pliku'],
  ['en', '{n, selectordinal, one {#st} two {#nd} few {#rd} other {#th}}', { n: 23 }, '23rd'],
  ['en', who, { who: 'she' }, 'Her seat'],
  ['en', who, { who: 'constructor' }, 'Their seat'],
  ['de', '{n, number} {n} {n, number, ::currency/EUR}', { n: 1234.5 }, '1.234,5 1234.5 1.234,50\u00a0€'],
  ['en', '{n, number, ::.00}', { n: '12345678901234567.89' }, '12,345,678,901,234,567.89'],
  ['de', '{at, date, long} {at, time, short}', { at }, '4. März 2026 23:30'],
  ['de', '{at, date, long}', { at: at.toISOString() }, '4. März 2026'],
  ['en', '[{at, date}{n, number}{text}]', { at: null, n: null, text: null }, '[]'],
  ['en', '{n} left', { n: 0 }, '0 left'],
  ['en', "It's '{'not'}' {a}, it''s", { a: 1 }, "It's {not} 1, it's"],
  ['en', "It''s", undefined, "It's"],
  ['fr', "l'{a} et d'{b, number}", { a: 'ami', b: 1 }, "l'ami et d'1"],
  ['en', 'a < b, <br> and <a href="x">{a}</a>', { a: 1 }, 'a < b, <br> and <a href="x">1</a>'],
  ['en', '<b>{a}</b> <a>{a}</a>', { a: 1 }, '<b>1</b> <a>1</a>'],
  ['en', '{a} {b}', { a: "{b} '# $& <i>", b: 2 }, "{b} '# $& <i> 2"],
])('%s: %s', async (locale, message, values, expected) => {
  expect(await translate(locale, message, values)).toBe(expected)
})

test('a time is shown in the time zone, and a day is that day in every zone', async () => {
  const message = '{at, date, medium} / {day, date, medium}'
  const values = { at, day: '2026-03-04' }
  expect(await translate('en', message, values, { timeZone: 'Asia/Tokyo' })).toBe('Mar 5, 2026 / Mar 4, 2026')
  expect(await translate('en', message, values, { timeZone: 'America/Lima' })).toBe('Mar 4, 2026 / Mar 4, 2026')
})

test('a time without an offset is in UTC, whatever zone the process is in', async () => {
  vi.stubEnv('TZ', 'Asia/Tokyo')
  onTestFinished(() => vi.unstubAllEnvs())
  expect(await translate('de', '{at, time, short}', { at: '2026-03-04 10:00:00' })).toBe('10:00')
})

test('the values may be a record with getters', async () => {
  class User {
    get name() {
      return 'Ada'
    }
  }
  expect(await translate('en', 'Hi {name}', new User())).toBe('Hi Ada')
})

test('with markup among the values, the result is markup in which everything else is escaped', async () => {
  const link = (text) => markup(`<a href="/terms">${text}</a>`)
  const values = { name: '<i>', link, icon: markup('<svg/>') }
  const result = await translate('en', '{icon} {name} & <link>"{name}"</link> <b>x</b>', values)
  expect(result[Symbol.for('pagewright.markup')]).toBe(true)
  expect(String(result)).toBe('<svg/> &lt;i&gt; &amp; <a href="/terms">&#34;&lt;i&gt;&#34;</a> &lt;b&gt;x&lt;/b&gt;')
})

describe('fallback', () => {
  const catalogs = {
    en: { a: 'en', b: 'en', c: 'en', blank: '', untranslated: 'en', n: '{n, plural, one {one} other {other}}' },
    de: { a: 'de', b: 'de', untranslated: '', c: null, month: '{at, date, ::MMMM}' },
    'de-AT': { a: 'at' },
    fr: {},
  }

  test('goes from the region to the language to the first locale', async () => {
    const { i18n } = await appWith(catalogs)
    const keys = ['a', 'b', 'c', 'blank', 'untranslated']
    expect(keys.map((key) => i18n.t('de-AT', key))).toEqual(['at', 'de', 'en', '', 'en'])
    expect(['de-CH', 'de_at', 'ja', null, '../x'].map((locale) => i18n.t(locale, 'a'))).toEqual([
      'de',
      'at',
      'en',
      'en',
      'en',
    ])
  })

  test("keeps the region's formats, and another language's plural rules", async () => {
    const { i18n } = await appWith(catalogs)
    expect(i18n.t('de-AT', 'month', { at: '2026-01-01' })).toBe('Jänner')
    expect(i18n.t('fr', 'n', { n: 0 })).toBe('other')
  })

  test('reads a language that is not on offer itself, but not one in another script', async () => {
    const all = { ...catalogs, zh: { a: '简' }, 'zh-Hant': {} }
    const { i18n } = await appWith(all, { locales: ['en', 'de-CH', 'zh-Hant'] })
    expect([i18n.t('de-CH', 'a'), i18n.t('zh-Hant', 'a')]).toEqual(['de', 'en'])
  })
})

describe('a mistake in a call', () => {
  const en = { hi: 'Hi {name}', n: '{n, plural, other {# left}}', at: 'On {at, date}', group: { a: 'a' } }
  const mistakes = [
    ['nope', undefined, 'PW_I18N_KEY', /"nope".*en\.json/, 'nope'],
    ['group', undefined, 'PW_I18N_KEY', /"group"/, 'group'],
    ['constructor', undefined, 'PW_I18N_KEY', /"constructor"/, 'constructor'],
    [undefined, undefined, 'PW_I18N_KEY', /"undefined"/, ''],
    ['hi', undefined, 'PW_I18N_VALUE', /"hi" of .*en\.json needs a value for \{name\}/, 'Hi {name}'],
    ['at', { at: undefined }, 'PW_I18N_VALUE', /needs a value for \{at\}/, 'On {at}'],
    ['at', { at: 'soon' }, 'PW_I18N_VALUE', /needs a date/, 'On soon'],
    ['at', { at: '2026-02-31' }, 'PW_I18N_VALUE', /needs a date/, 'On 2026-02-31'],
    ['n', { n: 'many' }, 'PW_I18N_VALUE', /needs a number/, '? left'],
  ]

  test.each(mistakes)('%s with %j throws in development', async (key, values, code, message) => {
    const { i18n } = await appWith({ en }, { development: true })
    expect(() => i18n.t('en', key, values)).toThrow(
      expect.objectContaining({ code, message: expect.stringMatching(message) }),
    )
  })

  test.each(mistakes)('%s with %j is logged once in production', async (key, values, code, _message, text) => {
    const logged = []
    const logger = { level: 'error', stream: { write: (line) => logged.push(JSON.parse(line).err.code) } }
    const { i18n } = await appWith({ en }, { development: false }, { logger })
    expect([i18n.t('en', key, values), i18n.t('en', key, values)]).toEqual([text, text])
    expect(logged).toEqual([code])
  })

  test("an error of the app's own function for a tag is thrown as it is, also in production", async () => {
    const error = new Error('down')
    const b = vi.fn().mockImplementationOnce(() => {
      throw error
    })
    await expect(translate('en', '<b>a</b>', { b }, { development: false })).rejects.toBe(error)
  })

  test('a promise as a value is an error that names it', async () => {
    await expect(translate('en', '{a}', { a: Promise.reject(new Error('down')) })).rejects.toThrow(
      '{a} of the message "key"',
    )
  })
})

test.each([
  ["Photo d'{prénom}", "Photo d'Zoé"],
  ["d'{имя, select, other {x}} l'{prénom}", "d'x l'Zoé"],
  ["<b>dall'</b>inizio", "[dall']inizio"],
  ["<b>dall'</b>inizio dell'<b>anno</b>", "[dall']inizio dell'[anno]"],
  ["<b>l</b>'{prénom}", "[l]'Zoé"],
  ["<em>l</em>'{prénom}", "<em>l</em>'Zoé"],
  ["d'{ prénom }", "d'Zoé"],
  ["x'{a b}' y'} z", 'x{a b} y} z'],
  ["<b>{prénom}'</b>s", "[Zoé']s"],
  ["{n, plural, one {l'} other {d'}}ami", "l'ami"],
  ["{n, plural, other {plus d'# an}}", "plus d'1 an"],
  ["l'<a href=x>ami</a> d'{prénom}", "l'<a href=x>ami</a> d'Zoé"],
  ["e\u0301'{prénom} l''{prénom}", "e\u0301'Zoé l'Zoé"],
  ["x'{prénom}' '<b>'y'</b>' '{a'{prénom}", 'x{prénom} <b>y</b> {aZoé'],
  ["{n, plural, other {x'#' y'}'}}", 'x# y}'],
])('the apostrophes of %s give %s', async (message, expected) => {
  const { i18n } = await appWith({ fr: { message } })
  expect(
    i18n.t('fr', 'message', { prénom: 'Zoé', имя: 'a', n: 1, b: (html) => `[${html.replace('&#39;', "'")}]` }),
  ).toBe(expected)
})

test.each(['currency/EURO', 'currency', 'unit/parsec', 'scale/x', `.${'0'.repeat(101)}`])(
  'the skeleton %s stops the boot',
  async (skeleton) => {
    const price = `{a, select, other {{n, number, ::${skeleton}}}}`
    await expect(appWith({ en: { price } })).rejects.toMatchObject({ code: 'PW_I18N_CATALOG', line: 2 })
  },
)

test.each([
  '{v}',
  '<b>{v}</b>',
  '{v, date}',
  '{v, time, ::jm}',
  '{v, number}',
  '{v, number, ::scale/100}',
  '{v, number, ::scale/0.5}',
  '{v, plural, offset:1 other {#}}',
  '{v, selectordinal, other {#}}',
  '{v, select, other {x}}',
])('in production, %s takes a value of any type', async (message) => {
  const { i18n } = await appWith({ en: { message } }, { development: false })
  const values = [1n, 10n ** 400n, Symbol('s'), Object.create(null), {}, [], [1n], true, NaN, 1e300, new Date(NaN), 'x']
  for (const v of values) expect(i18n.t('en', 'message', { v, b: String })).toBeTypeOf('string')
})

test('cents may be a bigint', async () => {
  const { i18n } = await appWith({ en: { price: '{cents, number, ::currency/EUR scale/0.01}' } })
  expect(i18n.t('en', 'price', { cents: 1990n })).toBe('€19.90')
})

test('a bigint for a date is logged in production, and throws in development', async () => {
  const lines = []
  const logger = { stream: { write: (line) => lines.push(JSON.parse(line).err?.code) } }
  const catalogs = { en: { at: 'On {v, date}' } }
  expect((await appWith(catalogs, { development: false }, { logger })).i18n.t('en', 'at', { v: 1n })).toBe('On 1')
  expect(lines).toEqual(['PW_I18N_VALUE'])
  const { i18n } = await appWith(catalogs, { development: true })
  expect(() => i18n.t('en', 'at', { v: 1n })).toThrow('needs a date')
})
