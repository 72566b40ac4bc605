import { convertInPieces } from '@pagewright/core'
import { expect, test } from 'vitest'
import { FormatCache } from '../src/helpers/format-cache.ts'
import { BoundedMap } from '../src/load/bounded-map.ts'
import { Linker } from '../src/load/linker.ts'

test.each([
  ['many', 20_001, ''],
  ['long', 2100, 'x'.repeat(1950)],
])('the linker starts again after too %s names for one file', (_, count, padding) => {
  const template = {}
  const linker = new Linker({ resolver: { resolve: () => 'home.ejs' } }, { file: () => template })
  const names = Array.from({ length: count }, (_, index) => `home.${padding}${index}`)
  for (const name of names) linker.find('view', name)
  expect([linker.findCached('view', names[0]), linker.findCached('view', names.at(-1))]).toEqual([undefined, template])
})

test('a format is kept only for a short locale and short options', () => {
  const cache = new FormatCache(() => ({}))
  const isKept = (locale, options) => Object.is(cache.get(locale, options), cache.get(locale, options))
  const long = 'a'.repeat(501)
  expect([isKept('de', { a: 1 }), isKept(long), isKept(['de']), isKept('de', { long })]).toEqual([
    true,
    false,
    false,
    false,
  ])
})

test('a bounded map drops its oldest entry', () => {
  expect([...new BoundedMap(2).set('a', 1).set('b', 2).set('c', 3).keys()]).toEqual(['b', 'c'])
})

test.each(['😀', '\r\n', '\ud83d😀'])('a long text is converted in pieces that keep each %j whole', (unit) => {
  const mark = (text) => text.replace(/\r\n|./gsu, '[$&]')
  for (const start of ['', 'a', 'aa']) {
    const text = start + unit.repeat(20_000)
    expect(convertInPieces(text, mark) === mark(text)).toBe(true)
  }
})
