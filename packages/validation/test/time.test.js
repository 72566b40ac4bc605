import { expect, onTestFinished, test, vi } from 'vitest'
import * as v from '../src/index.ts'
import { codesOf, messagesOf, verdicts } from './support.js'

verdicts('date knows the calendar', v.date(), {
  valid: ['2000-02-29', '2031-1-5', new Date(0)],
  dateInvalidDate: ['1900-02-29', '2031-04-31', '2031-04-01 ', '2031-04-01T10:00', new Date(Number.NaN)],
  dateInvalid: [null, 1.5],
})
verdicts('date wants the exact format when strict', v.date({ strict: true }), {
  valid: ['2031-01-05'],
  dateFalseFormat: ['2031-1-5'],
})
verdicts('date reads month names by locale', v.date({ format: 'd. MMMM yyyy', locale: 'de-DE' }), {
  valid: ['3. März 2031'],
  dateInvalidDate: ['3. March 2031'],
})
verdicts('date finds a locale by its language', v.date({ format: 'd MMMM', locale: 'fr_BE' }), {
  valid: ['29 février'],
  dateInvalidDate: ['30 février'],
})

test('a format in the tokens of PHP or Moment is refused with the right ones', () => {
  for (const format of ['Y-m-d', 'YYYY-MM-DD']) expect(() => v.date(format)).toThrow(/"format" of Date.*yyyy-MM-dd/)
  expect(() => v.date('j/n')).toThrow(/"format" of Date is not a date format/)
  expect(() => v.date({ locale: 'tlh' })).toThrow(/"locale" of Date/)
})

verdicts(
  'dateComparison honours offsets',
  v.dateComparison({ min: '2031-05-01', max: new Date('2031-05-02T12:00Z'), inclusiveMax: false }),
  {
    valid: ['2031-05-01', '2031-05-02T13:00+02:00', '2031-05-02T11:59'],
    notGreaterInclusive: ['2031-05-01T01:00:00+02:00'],
    notLess: ['2031-05-02T12:00:00'],
    invalidDate: ['2031-04-31', '2031-05-01T24:00'],
    invalidType: [5],
  },
)

test('dateComparison asks a bound that is a function each time, and shows it in the format of the input', () => {
  let today = '2031-05-01'
  const rule = v.dateComparison({ min: () => today, inputFormat: 'dd.MM.yyyy' })
  expect(rule.validate('01.05.2031').valid).toBe(true)
  today = '2031-05-02'
  expect(messagesOf(rule.validate('01.05.2031'))).toEqual(['Enter 02.05.2031 or a later date.'])
})

verdicts('dateStep counts months by the calendar', v.dateStep({ baseValue: '2031-01-31', step: 'P1M' }), {
  valid: ['2031-02-28', '2031-03-31', '2030-11-30', '9031-01-31'],
  dateStepNotStep: ['2031-03-28', '2031-03-03'],
  dateInvalidDate: ['soon'],
})
verdicts('dateStep counts minutes in a format', v.dateStep({ baseValue: '09:00', step: 'PT20M', format: 'HH:mm' }), {
  valid: ['16:40'],
  dateStepNotStep: ['16:30'],
})
verdicts(
  'dateStep follows the wall clock over a change of the clocks',
  v.dateStep({ baseValue: '2031-01-06T09:00', step: 'P1W', timezone: 'Europe/Oslo' }),
  {
    valid: [new Date('2031-07-07T07:00Z'), '2031-01-13T08:00Z', '2031-07-07T09:00'],
    dateStepNotStep: [new Date('2031-07-07T08:00Z')],
  },
)

test.each(['UTC', 'Pacific/Apia', 'America/Sao_Paulo', 'Europe/Berlin'])(
  'date rules give the same verdicts on a server in %s',
  (zone) => {
    vi.stubEnv('TZ', zone)
    onTestFinished(() => vi.unstubAllEnvs())
    expect(new Intl.DateTimeFormat().resolvedOptions().timeZone).toBe(zone)
    // Each of these times was skipped in one of the zones.
    const strict = v.date({ format: 'yyyy-MM-dd HH:mm', strict: true })
    for (const time of ['2011-12-30 12:00', '2017-10-15 00:00', '2024-03-31 02:30'])
      expect(codesOf(strict.validate(time))).toEqual([])
    const noon = new Date('2024-03-31T12:00Z')
    expect(v.dateComparison({ min: noon, max: noon, inputFormat: 'd/M/yyyy H' }).validate('31/3/2024 12').valid).toBe(
      true,
    )
    expect(v.dateStep({ baseValue: '2024-03-30', step: 'P2D' }).validate('2024-04-01').valid).toBe(true)
  },
)

verdicts('timezone takes old and new locations', v.timezone('location'), {
  valid: ['Europe/Kyiv', 'Europe/Kiev', 'Asia/Kolkata', 'UTC', 'america/argentina/ushuaia'],
  invalidTimezoneLocation: ['Mars/Olympus', 'PDT', '+02:00'],
})
verdicts('timezone takes abbreviations, past ones too', v.timezone('abbreviation'), {
  valid: ['PDT', 'bst', 'EWT', 'UTC'],
  invalidTimezoneAbbreviation: ['QQT', 'Europe/Oslo'],
})
