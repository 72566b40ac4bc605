// Turns ISO 8601, in which a template prints a `Date`, into the dates and times of iCalendar.
const ISO = /(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d)?(?:\.\d+)?(Z|[+-]\d\d:?\d\d)?)?/g

/** `20300304`, `20300304T190000Z` or `20300304T190000` */
type Form = 'day' | 'utc' | 'local'

interface Property {
  /** Its `VALUE` parameter. */
  readonly type?: string | undefined
  /** Its `TZID` parameter. */
  readonly zone?: string | undefined
  readonly needsUtc?: boolean
}

/** `form` is that of the last date in `value`, or `undefined` if none was in ISO 8601. */
export function formatTimes(value: string, property: Property): { text: string; form: Form | undefined } {
  let form: Form | undefined
  let isAmbiguous = false
  const text = value.replace(ISO, (iso, day: string, time?: string, seconds = ':00', offset?: string) => {
    const moment = new Date(`${day}T${time ?? '00:00'}${seconds}${offset ?? 'Z'}`)
    if (Number.isNaN(moment.getTime())) return iso
    const { type, zone, needsUtc } = property
    const inZone = offset && zone && !needsUtc ? toWallTime(moment, zone) : undefined
    if (type === 'DATE' || (time === undefined && type === undefined && !needsUtc)) {
      form = 'day'
      return toBasic(inZone?.toISOString() ?? day).slice(0, 8)
    }
    isAmbiguous ||= inZone !== undefined && isRepeated(moment, inZone, zone as string)
    form = needsUtc || (offset && !inZone) ? 'utc' : 'local'
    return toBasic((inZone ?? moment).toISOString()) + (form === 'utc' ? 'Z' : '')
  })
  return isAmbiguous ? formatTimes(value, { type: property.type }) : { text, form }
}

const DAY = 86_400_000

/** Whether the clocks showed this time once before, and were put back. A calendar would read it as that first time. */
function isRepeated(moment: Date, wallTime: Date, zone: string): boolean {
  const dayBefore = new Date(moment.getTime() - DAY)
  const putBack = Number(toWallTime(dayBefore, zone)) + DAY - wallTime.getTime()
  return putBack > 0 && Number(toWallTime(new Date(moment.getTime() - putBack), zone)) === wallTime.getTime()
}

const toBasic = (iso: string) => iso.replace(/[-:]|\..*/g, '')

/** A zone may come from a visitor, and its name has many spellings. */
const MAX_ZONES = 500
const offsetFormats = new Map<string, Intl.DateTimeFormat | undefined>()

/** Returns a date whose UTC fields are what the clocks of `zone` show, or `undefined` if Intl does not know the zone. */
function toWallTime(moment: Date, zone: string): Date | undefined {
  if (!offsetFormats.has(zone)) {
    if (offsetFormats.size >= MAX_ZONES) offsetFormats.clear()
    offsetFormats.set(structuredClone(zone.slice(0, 100)), createOffsetFormat(zone))
  }
  const text = offsetFormats.get(zone)?.format(moment)
  if (text === undefined) return undefined
  const [, sign, hours = 0, minutes = 0, seconds = 0] = /GMT([+-])(\d\d):(\d\d)(?::(\d\d))?/.exec(text) ?? []
  const offset = ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)) * 1000
  return new Date(moment.getTime() + (sign === '-' ? -offset : offset))
}

function createOffsetFormat(timeZone: string): Intl.DateTimeFormat | undefined {
  try {
    return new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' })
  } catch {
    return undefined
  }
}
