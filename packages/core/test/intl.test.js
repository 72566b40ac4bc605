import { createPluralSelector, getZoneOffsets, speedUpDateFormat, speedUpNumberFormat } from '@pagewright/core'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { createRandom, LOCALES, VALUES, WARM_UP, ZONES } from '../../../test/support/intl.js'

const TIMEOUT = 60_000 + VALUES * 100
const DAY = 86_400_000

/** A stand-in that has had the time to learn, and how often it has asked Intl since. */
function warmUp(speedUp, intl) {
  const { format } = intl
  const result = { asked: 0, expected: format }
  function counted(value) {
    result.asked++
    return format(value)
  }
  result.format = speedUp(Object.defineProperty(intl, 'format', { value: counted }))
  for (let count = 0; count < WARM_UP; count++) result.format(1)
  result.asked = 0
  return result
}

const numbersOf = (locale, options) => warmUp(speedUpNumberFormat, new Intl.NumberFormat(locale, options))
const datesOf = (locale, options) => warmUp(speedUpDateFormat, new Intl.DateTimeFormat(locale, options))

function compare({ format, expected }, values, label) {
  for (const value of values)
    if (format(value) !== expected(value))
      expect(format(value), `${value} in ${JSON.stringify(label)}`).toBe(expected(value))
}

const generate = (create) => Array.from({ length: VALUES }, create)

describe('numbers', { timeout: TIMEOUT }, () => {
  const COMMON = [
    {},
    { maximumFractionDigits: 0 },
    { minimumFractionDigits: 2, useGrouping: false },
    { style: 'percent', maximumFractionDigits: 1 },
    ...['EUR', 'USD', 'JPY', 'KWD', 'CHF', 'INR'].map((currency) => ({ style: 'currency', currency })),
    { style: 'currency', currency: 'USD', currencySign: 'accounting', currencyDisplay: 'code' },
    { signDisplay: 'always', useGrouping: 'always', minimumFractionDigits: 1, maximumFractionDigits: 7 },
    { signDisplay: 'negative', useGrouping: 'min2' },
  ]
  const UNUSUAL = [
    { notation: 'compact' },
    { notation: 'scientific' },
    { maximumSignificantDigits: 3 },
    { roundingMode: 'floor' },
    { roundingPriority: 'lessPrecision' },
    { roundingIncrement: 5, minimumFractionDigits: 2, maximumFractionDigits: 2 },
    { trailingZeroDisplay: 'stripIfInteger', minimumFractionDigits: 2 },
    { signDisplay: 'exceptZero' },
    { minimumIntegerDigits: 3 },
    { maximumFractionDigits: 20 },
    { style: 'unit', unit: 'day' },
    { style: 'currency', currency: 'EUR', currencyDisplay: 'name' },
  ]

  test.each(LOCALES)('in %s are as Intl writes them, and the common ones are written without it', (locale) => {
    const random = createRandom()
    for (const options of COMMON) {
      const numbers = numbersOf(locale, options)
      compare(numbers, [0, 7, -12.3, 1234, 19.99, 1234567.8912, '1249.90', '3.000000000000000000', 98765n], options)
      expect(numbers.asked, JSON.stringify(options)).toBe(0)
      compare(numbers, generate(random.number), options)
    }
  })

  test.each(UNUSUAL)('with %j are left to Intl', (options) => {
    const numbers = numbersOf('pl', options)
    compare(numbers, generate(createRandom().number), options)
    expect(numbers.asked).toBe(VALUES)
  })

  test('are as Intl writes them in each numbering system and currency', () => {
    const random = createRandom()
    const systems = Intl.supportedValuesOf('numberingSystem')
    for (const [index, currency] of Intl.supportedValuesOf('currency').entries()) {
      const locale = random.pick([...LOCALES, 'pt-CV'])
      const options = { style: 'currency', currency, numberingSystem: systems[index] }
      compare(numbersOf(locale, options), generate(random.number), [locale, options])
    }
  })
})

describe('dates', { timeout: TIMEOUT }, () => {
  const COMMON = [
    {},
    ...['short', 'medium', 'long', 'full'].map((dateStyle) => ({ dateStyle })),
    { weekday: 'short', month: 'short', day: 'numeric' },
    { year: '2-digit', month: 'long' },
    { hour: '2-digit', minute: '2-digit', hourCycle: 'h23' },
    { hour: 'numeric', minute: 'numeric', second: 'numeric', hour12: true },
    { dateStyle: 'medium', timeStyle: 'short' },
    { timeStyle: 'medium', hourCycle: 'h24' },
  ]
  const UNUSUAL = [
    { calendar: 'japanese' },
    { calendar: 'hebrew' },
    { era: 'short' },
    { timeStyle: 'long' },
    { timeZoneName: 'short' },
    { hour: 'numeric', dayPeriod: 'long' },
    { second: 'numeric', fractionalSecondDigits: 2 },
  ]
  /** These have another calendar, or more periods of the day than two. */
  const PARTLY_LEFT = ['fa', 'th', 'zh-TW']

  test.each(LOCALES)('in %s are as Intl writes them, and the common ones are written without it', (locale) => {
    const random = createRandom()
    for (const common of COMMON) {
      const options = { ...common, timeZone: random.pick(ZONES) }
      const dates = datesOf(locale, options)
      compare(dates, [0, Date.UTC(1950, 5, 5), Date.UTC(2031, 2, 30, 1, 30)], options)
      if (!PARTLY_LEFT.includes(locale)) expect(dates.asked, JSON.stringify(options)).toBe(0)
      compare(dates, generate(random.time), options)
    }
  })

  test.each(UNUSUAL)('with %j are left to Intl', (options) => {
    const dates = datesOf('en', { ...options, timeZone: 'Asia/Tokyo' })
    compare(dates, generate(createRandom().time), options)
    expect(dates.asked).toBe(VALUES)
  })

  test.each(['gd', 'ksh', 'sc'])(
    'in %s, where formatToParts() would end the process, show the year of the week',
    (locale) => {
      for (const month of ['numeric', 'short']) {
        const options = { year: 'numeric', month, timeZone: 'UTC' }
        compare(datesOf(locale, options), [Date.UTC(2024, 11, 31), ...generate(createRandom().time)], options)
      }
    },
  )

  /** The first second of each new offset, as Intl has it. */
  function listTransitions(timeZone, years) {
    const { format } = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' })
    const isSame = (a, b) => format(a).split('GMT')[1] === format(b).split('GMT')[1]
    const search = (from, to) => {
      if (isSame(from, to)) return []
      const middle = from + Math.floor((to - from) / 2000) * 1000
      return middle === from ? [to] : [...search(from, middle), ...search(middle, to)]
    }
    return years.flatMap((year) =>
      Array.from({ length: 12 }, (_, month) => search(Date.UTC(year, month), Date.UTC(year, month + 1))).flat(),
    )
  }

  const isLong = VALUES > 1000
  test.each(isLong ? Intl.supportedValuesOf('timeZone') : ZONES)('in %s are right around transitions', (timeZone) => {
    const some = [1844, 1883, 1893, 1916, 1919, 1937, 1945, 1972, 1985, 1994, 2011, 2018, 2026, 2073]
    const transitions = listTransitions(timeZone, isLong ? Array.from({ length: 260 }, (_, year) => 1840 + year) : some)
    const steps = [0, 1, 1000, 3_600_000, DAY, 2 * DAY]
    const moments = transitions.flatMap((time) => steps.flatMap((step) => [time - step, time + step]))
    const dates = datesOf('en-GB', { dateStyle: 'full', timeStyle: 'medium', timeZone })
    compare(dates, moments, timeZone)
    expect(dates.asked).toBe(0)
  })
})

test("a zone's offsets are kept, but not without bound", { timeout: TIMEOUT }, () => {
  const getFormat = Object.getOwnPropertyDescriptor(Intl.DateTimeFormat.prototype, 'format').get
  let asked = 0
  const spy = vi.spyOn(Intl.DateTimeFormat.prototype, 'format', 'get').mockImplementation(function () {
    const format = getFormat.call(this)
    return (time) => ++asked && format(time)
  })
  const getOffset = getZoneOffsets('europe/paris')
  spy.mockRestore()
  function isKept() {
    const before = asked
    expect(getOffset(Date.UTC(1900, 0))).toBe(561_000)
    return asked === before
  }
  expect([isKept(), isKept()]).toEqual([false, true])
  for (let index = 0; index <= 50_000; index++) getOffset(index * 2 * DAY)
  expect(isKept()).toBe(false)
})

describe('plural categories', { timeout: TIMEOUT }, () => {
  test.each([...LOCALES, 'br', 'az', 'ka', 'lt', 'lv', 'mt', 'ga', 'gd', 'is', 'ro', 'sl'])(
    'in %s are those of Intl',
    (locale) => {
      const random = createRandom()
      for (const type of ['cardinal', 'ordinal']) {
        const rules = new Intl.PluralRules(locale, { type })
        const values = [
          ...generate((_, index) => index),
          ...generate(() => Number(random.number())),
          ...generate(() => random.below(200) * 10 ** random.below(8) + random.pick([0, 0, 1, 2, 11, 800])),
        ]
        compare({ format: createPluralSelector(locale, type), expected: (value) => rules.select(value) }, values, type)
      }
    },
  )

  test('of whole numbers come from a table', () => {
    const select = createPluralSelector('pl')
    for (const value of [1, 22, 1022, 1025]) select(value)
    const spy = vi.spyOn(Intl.PluralRules.prototype, 'select')
    onTestFinished(() => spy.mockRestore())
    expect([1, 22, 7022, 98_025].map(select)).toEqual(['one', 'few', 'few', 'many'])
    expect(spy).not.toHaveBeenCalled()
  })
})
