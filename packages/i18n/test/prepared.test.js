import { IntlMessageFormat } from 'intl-messageformat'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { createRandom, LOCALES, VALUES, WARM_UP, ZONES } from '../../../test/support/intl.js'
import { appWith, markup } from './support.js'

const MESSAGES = [
  '{s}',
  'By {s} and {n}, {s}.',
  '{n, plural, =0 {none} =-1 {owed} =01 {padded} zero {z#} one {o#} two {t#} few {f#} many {m#} other {# x}}',
  '{n, plural, offset:1 =1 {{s}} one {{s} and #} other {{s} and # more, of {n, number}}}',
  '{n, selectordinal, one {#st} two {#nd} few {#rd} many {#m} other {#th}}',
  '{s, select, a {{n, plural, one {#} other {{m, plural, one {a #} other {b #}} #}}} true {yes} null {} other {{s}}}',
  '{n, plural, other {{s, select, a {# {m}} other {#}}}}',
  '{n, number} {n, number, integer} {m, number, percent}',
  '{n, number, ::currency/EUR} {m, number, ::compact-short} {m, number, ::.00 scale/100}',
  '{d, date} | {d, date, short} | {d, date, full} | {d, date, ::EEEMMMd}',
  '{d, time} | {d, time, short} | {d, time, long} | {d, time, ::HHmm}',
]
const catalogOf = (messages) => Object.fromEntries(messages.map((message, index) => [`m${index}`, message]))

function createReference(message, locale, timeZone) {
  const made = new Map()
  const cached = (Format, defaults) => (_, options) => {
    const key = Format.name + JSON.stringify(options)
    if (!made.has(key)) made.set(key, new Format(locale, { ...defaults, ...options }))
    return made.get(key)
  }
  const formatters = {
    getNumberFormat: cached(Intl.NumberFormat),
    getDateTimeFormat: cached(Intl.DateTimeFormat, { timeZone }),
    getPluralRules: cached(Intl.PluralRules),
  }
  return new IntlMessageFormat(message, locale, undefined, { formatters })
}

describe('a prepared message', { timeout: 60_000 + VALUES * 100 }, () => {
  test.each(LOCALES.filter((locale) => !locale.includes('-u-')))('in %s gives what FormatJS gives', async (locale) => {
    const random = createRandom()
    const timeZone = ZONES[LOCALES.indexOf(locale) % ZONES.length]
    const { i18n } = await appWith({ [locale]: catalogOf(MESSAGES) }, { timeZone })
    const number = () =>
      [random.pick([random.number, () => random.below(5) / 2 - 1])()].find((n) => !Number.isNaN(n)) ?? 1
    for (const [index, message] of MESSAGES.entries()) {
      const reference = createReference(message, locale, timeZone)
      for (let count = 0; count < WARM_UP; count++) i18n.t(locale, `m${index}`, { s: 'a', n: 2, m: 2, d: 0 })
      for (let count = 0; count < VALUES; count++) {
        const d = random.pick([random.time(), new Date(random.time())])
        const values = {
          s: random.pick(['a', 'b', '', '<b>', 'toString', 7, null, false]),
          n: number(),
          m: number(),
          d,
        }
        const [actual, expected] = [i18n.t(locale, `m${index}`, values), reference.format(values)]
        if (actual !== expected) expect({ values, text: actual }).toEqual({ values, text: expected })
      }
    }
  })

  test.each([true, false])('treats odd values as one with a tag does, with development: %s', async (development) => {
    const messages = [...MESSAGES, '{n, number, ::currency/EUR scale/0.01} {n}']
    const appOf = (end) => appWith({ pl: catalogOf(messages.map((message) => message + end)) }, { development })
    const [prepared, tagged] = [await appOf(''), await appOf('<x></x>')]
    const odd = [undefined, null, true, false, '', 'a', '01', '1', 1, -0, Number.NaN, 5n, '2026-02-31', '2026-03-01']
    odd.push(
      new Date(0),
      new Date(Number.NaN),
      Symbol('s'),
      Object.create(null),
      [2],
      { valueOf: () => '1.50' },
      markup('<i>'),
    )
    function attempt({ i18n }, key, values) {
      try {
        return String(i18n.t('pl', key, values)).replace(/<x><\/x>$|&lt;x&gt;&lt;\/x&gt;$/, '')
      } catch (error) {
        return `${error.code} ${error.message.replace(/ of \S+/, '')}`
      }
    }
    const { pick } = createRandom()
    for (let count = 0; count < VALUES * 20; count++) {
      const [key, values] = [`m${count % messages.length}`, { s: pick(odd), n: pick(odd), m: pick(odd), d: pick(odd) }]
      expect({ key, values, text: attempt(prepared, key, values) }).toEqual({
        key,
        values,
        text: attempt(tagged, key, values),
      })
    }
  })

  test('that is used often calls neither FormatJS nor Intl', async () => {
    const asked = []
    for (const { prototype } of [Intl.NumberFormat, Intl.DateTimeFormat]) {
      const { get } = Object.getOwnPropertyDescriptor(prototype, 'format')
      vi.spyOn(prototype, 'format', 'get').mockImplementation(function () {
        const format = get.call(this)
        return (value) => asked.push(value) && format(value)
      })
    }
    onTestFinished(() => vi.restoreAllMocks())
    const key =
      '{name}: {n, plural, one {# Platz} other {# Plätze}}, {price, number, ::currency/EUR}, {day, date, long}'
    const { i18n } = await appWith({ de: { key } }, { timeZone: 'Europe/Berlin' })
    for (let count = 0; count < WARM_UP; count++)
      i18n.t('de', 'key', { name: 'a', n: 1234, price: 1, day: new Date(0) })
    asked.length = 0
    // The way to FormatJS reads its named styles on each call.
    const { formats } = IntlMessageFormat
    const spies = [
      vi.spyOn(IntlMessageFormat, 'formats', 'get').mockReturnValue(formats),
      vi.spyOn(Intl.PluralRules.prototype, 'select'),
    ]
    expect(i18n.t('de', 'key', { name: 'Zoé', n: 5234, price: '1249.90', day: new Date(23 * 3_600_000) })).toBe(
      'Zoé: 5.234 Plätze, 1.249,90\u00a0€, 2. Januar 1970',
    )
    expect([asked, ...spies.map((spy) => spy.mock.calls)]).toEqual([[], [], []])
    i18n.t('de', 'key', { name: markup('Zoé'), n: 1, price: 1, day: 0 })
    expect(spies[0]).toHaveBeenCalled()
  })

  test('reads each of its values once, also where one is wrong, and no other', async () => {
    const { i18n } = await appWith({ en: { key: '{n, number}' } }, { development: false })
    const [n, other] = [vi.fn(() => 'many'), vi.fn()]
    const values = Object.defineProperties(
      {},
      { n: { get: n, enumerable: true }, other: { get: other, enumerable: true } },
    )
    expect([i18n.t('en', 'key', values), n.mock.calls.length, other.mock.calls.length]).toEqual(['many', 1, 0])
  })

  test.each([
    ['plain', (promise) => ({ promise })],
    ['unknown', (promise) => ({ promise })],
    ['two', (promise) => ({ a: 1, b: 2, promise })],
    ['two', (promise) => ({ a: 1, b: [promise] })],
    ['two', (promise) => ({ a: Promise.resolve(), b: promise })],
  ])('handles the rejection of a promise among its values: %s, %s', async (key, createValues) => {
    const { i18n } = await appWith({ en: { plain: 'Hi', two: '{a} {b}' } })
    const promise = Promise.resolve()
    const handle = vi.spyOn(promise, 'catch')
    await Promise.allSettled([(async () => i18n.t('en', key, createValues(promise)))()])
    expect(handle).toHaveBeenCalled()
  })
})
