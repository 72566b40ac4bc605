import { expect, onTestFinished, test, vi } from 'vitest'
import { WARM_UP } from '../../../test/support/intl.js'
import { FormatCache } from '../src/helpers/format-cache.ts'
import { Formatter } from '../src/helpers/formatter.ts'

test('number(), currency() and date() stop calling Intl once they have been used often', () => {
  const asked = []
  for (const { prototype } of [Intl.NumberFormat, Intl.DateTimeFormat]) {
    const { get } = Object.getOwnPropertyDescriptor(prototype, 'format')
    vi.spyOn(prototype, 'format', 'get').mockImplementation(function () {
      const format = get.call(this)
      return (value) => asked.push(value) && format(value)
    })
  }
  onTestFinished(() => vi.restoreAllMocks())
  const formatter = new Formatter({ locale: 'en-US', timeZone: 'America/New_York', currency: 'EUR' })
  const formatAll = (amount, time) => [
    formatter.number('de', amount, 1),
    formatter.currency('de', String(amount)),
    formatter.date('de', new Date(time), { dateStyle: 'long', timeStyle: 'short' }),
    formatter.date('de', '2026-03-01'),
  ]
  for (let count = 0; count < WARM_UP; count++) formatAll(1, 0)
  asked.length = 0
  expect(formatAll(1234.56, 60_000)).toEqual(['1.234,6', '1.234,56\u00a0€', '31. Dezember 1969 um 19:01', '01.03.2026'])
  expect(asked).toEqual([])
})

test('options that differ in any way have formats of their own', () => {
  const cache = new FormatCache((locale, options) => ({ locale, options }))
  const choices = [
    undefined,
    null,
    {},
    'a',
    1,
    '1',
    { a: 1 },
    { a: '1' },
    { b: 1 },
    { a: 1, b: 1 },
    { a: [1] },
    { a: [2] },
  ]
  const getAll = () =>
    ['de', undefined].flatMap((locale) => choices.map((each) => cache.get(locale, structuredClone(each))))
  expect(new Set([...getAll(), ...getAll()]).size).toBe(2 * choices.length)
})
