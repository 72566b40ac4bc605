// The source uses date-fns as it is installed, and the build has its own copy of a part of it.
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { listModules } from '../../../scripts/libraries.js'
import * as source from '../src/index.ts'

const require = createRequire(import.meta.url)
const built = require('@pagewright/validation')
const { format } = require('date-fns/format')

const LOCALES = listModules('date-fns/locale/').map((id) => id.split('/').at(-1))
const FORMATS = ['d MMMM y', 'EEE, do MMM yy h:mm a', 'PPPP', 'Pp', 'QQQ y G']

function judge(v, options, texts) {
  try {
    const rule = v.date(options)
    return texts.map((text) => rule.validate(text))
  } catch (error) {
    return error.message
  }
}

test('dates get the same verdicts from the build as from the installed date-fns, in every locale', () => {
  const dates = fc.date({ min: new Date('1900-01-01'), max: new Date('2100-01-01'), noInvalidDate: true })
  const samples = fc.sample(fc.tuple(dates, fc.nat(20)), { numRuns: Number(process.env.PROPERTY_RUNS ?? 2), seed: 1 })
  expect(LOCALES.length).toBeGreaterThan(90)
  for (const locale of [...LOCALES, 'de-LI', 'zh-Hant', 'yo']) {
    const [words] = Object.values(require(`date-fns/locale/${LOCALES.includes(locale) ? locale : 'de'}`))
    for (const pattern of FORMATS) {
      const texts = samples.flatMap(([date, at]) => {
        const text = format(date, pattern, { locale: words })
        return [text, text.slice(0, at) + text.slice(at + 1)]
      })
      const options = { format: pattern, locale }
      expect(judge(built, options, texts), `${locale} ${pattern}`).toEqual(judge(source, options, texts))
    }
  }
})

test('the build has the licence of each library that it ships', () => {
  const notices = readFileSync(new URL('../dist/libraries/LICENSES.txt', import.meta.url), 'utf8')
  for (const name of ['date-fns', 'file-type', 'strtok3'])
    expect(notices).toMatch(new RegExp(`===== ${name} \\d.*\\n\\n[^=]*Copyright`))
})
