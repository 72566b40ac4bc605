import { getLanguage, lazy } from '@pagewright/core'
import { createField, type DateTimeField, findTimeZone, isTime, parseDate } from '@pagewright/forms/internal'
import { describeValue, UsageError } from '../errors.ts'
import { en } from '../messages/en.ts'
import type { WriteToken } from '../messages/raw-issue.ts'
import { BUILT_IN_LOCALES } from '../messages/translate.ts'
import { type FieldKind, UNREADABLE } from './content.ts'
import { trimDigits, trimText } from './scalars.ts'

const WALL_TIME = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d)?$/

/** English keeps the ISO order, because its regions disagree about any other. It is also what other languages fall back to. */
const FORMATS = new Map(
  BUILT_IN_LOCALES.filter((language) => language !== 'en').map((language) => {
    const create = (timeStyle: 'short' | 'medium') =>
      lazy(() => new Intl.DateTimeFormat(language, { dateStyle: 'medium', timeStyle, timeZone: 'UTC' }))
    return [language, { getMinutes: create('short'), getSeconds: create('medium') }]
  }),
)

const writeWallTime: WriteToken = (token, { locale = 'en' }) => {
  const date = typeof token === 'string' && WALL_TIME.test(token) ? parseDate(token) : undefined
  const formats = date && FORMATS.get(getLanguage(locale))
  return formats && (date.getUTCSeconds() ? formats.getSeconds() : formats.getMinutes()).format(date)
}

export function createDateTimeKind(zoneName: string): FieldKind {
  const timeZone = typeof zoneName === 'string' ? findTimeZone(zoneName) : undefined
  if (timeZone === undefined)
    throw new UsageError('timeZone()', `takes a zone such as "Europe/Berlin", not ${describeValue(zoneName)}`)
  const description = { kind: 'date', timeZone: zoneName } as const
  const field = createField(description) as DateTimeField
  return {
    name: 'dateTime',
    unreadable: ['dateInvalidDate', en.dateTime],
    specialCase: ['dateSkippedTime', en.skippedTime, (raw) => typeof raw === 'string' && field.isSkipped(raw)],
    missing: en.required,
    timeZone,
    writeToken: writeWallTime,
    parse(raw) {
      if (raw instanceof Date) return Number.isNaN(raw.getTime()) ? UNREADABLE : raw
      const text = trimText(raw)
      return typeof text === 'string' ? (field.parse(text) ?? UNREADABLE) : text
    },
    schema: () => ({ type: 'string', format: 'date-time' }),
    description,
  }
}

export const DATE_TIME = createDateTimeKind('UTC')

export const TIME: FieldKind = {
  name: 'time',
  unreadable: ['timeInvalid', en.time],
  missing: en.required,
  parse(raw) {
    const text = trimDigits(raw)
    return typeof text !== 'string' || isTime(text) ? text : UNREADABLE
  },
  // JSON Schema's format "time" needs seconds and an offset.
  schema: () => ({ type: 'string', pattern: String.raw`^([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,9})?)?$` }),
  description: { kind: 'text', format: 'time' },
}
