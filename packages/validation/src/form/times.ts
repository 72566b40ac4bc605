import { createField, type DateTimeField, findTimeZone, isTime } from '@pagewright/forms/internal'
import { describeValue, UsageError } from '../errors.ts'
import { en } from '../messages/en.ts'
import { type FieldKind, UNREADABLE } from './kind.ts'
import { trimText } from './scalars.ts'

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
    const text = trimText(raw)
    return typeof text !== 'string' || isTime(text) ? text : UNREADABLE
  },
  // JSON Schema's format "time" needs seconds and an offset.
  schema: () => ({ type: 'string', pattern: String.raw`^([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,9})?)?$` }),
  description: { kind: 'text', format: 'time' },
}
