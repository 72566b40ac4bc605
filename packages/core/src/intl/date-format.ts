import { isInRange, splitTime } from './date-fields.ts'
import { learnDatePattern, type Segment } from './date-pattern.ts'
import { agreesOn, learnAfter, type Writer } from './learn.ts'
import { findNumerals } from './numerals.ts'
import { type GetOffset, getZoneOffsets } from './zone-offsets.ts'

const USES_BEFORE_LEARNING = 1000

/**
 * Returns a function that gives the same text for a timestamp as `format.format`, and is several times faster once it
 * is used often.
 */
export function speedUpDateFormat(format: Intl.DateTimeFormat): (time: number) => string {
  const ask = format.format
  return learnAfter<number>(USES_BEFORE_LEARNING, ask, () => learnWriter(format, ask))
}

function learnWriter(format: Intl.DateTimeFormat, ask: (time: number) => string): Writer<number> | undefined {
  const options = format.resolvedOptions()
  const numerals = findNumerals(options.numberingSystem)
  if (numerals === undefined || !isSupported(options)) return undefined

  const getOffset = getZoneOffsets(options.timeZone)
  const toMoment = (wallTime: number) => wallTime - getOffset(wallTime - getOffset(wallTime))
  const pattern = learnDatePattern((wallTime) => ask(toMoment(wallTime)), numerals, options.hour12 === true)
  const write = pattern && createWriter(pattern, getOffset)
  return write && agreesOn(listProbes().map(toMoment), write, ask) ? write : undefined
}

function isSupported(options: Intl.ResolvedDateTimeFormatOptions): boolean {
  const { calendar, timeZone, timeStyle, timeZoneName, era, dayPeriod, fractionalSecondDigits } = options
  const hasOtherField =
    timeZoneName || timeStyle === 'long' || timeStyle === 'full' || era || dayPeriod || fractionalSecondDigits
  return calendar === 'gregory' && Boolean(timeZone) && !hasOtherField
}

/**
 * Wall times with each value of each field, and those at which a pattern could be wrong: noon and midnight may have
 * names, and a year may be that of the week.
 */
function listProbes(): number[] {
  const mixed = Array.from({ length: 60 }, (_, index) =>
    Date.UTC(1990 + index, index % 12, (index % 31) + 1, index % 24, index, (index * 7) % 60),
  )
  const edges = [1801, 1900, 1969, 2000, 2021, 2022, 2024, 2198].flatMap((year) => [
    Date.UTC(year, 0, 1),
    Date.UTC(year, 1, 29, 12),
    Date.UTC(year, 11, 31, 23, 59, 59, 999),
  ])
  return [...mixed, ...edges]
}

function createWriter(pattern: readonly Segment[], getOffset: GetOffset): Writer<number> {
  return (time) => {
    if (!isInRange(time)) return undefined
    const fields = splitTime(time + getOffset(time))
    let text = ''
    for (const { field, texts } of pattern) text += texts[fields[field] as number]
    return text
  }
}
