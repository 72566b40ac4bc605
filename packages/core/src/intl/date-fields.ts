/** The position of each field in the list that `splitTime()` returns. */
export const FIELD = { year: 0, month: 1, day: 2, weekday: 3, hour: 4, minute: 5, second: 6 } as const

/** The years that patterns write. */
export const FIRST_YEAR = 1800
export const YEAR_COUNT = 400

const DAY = 86_400_000
const START = Date.UTC(FIRST_YEAR, 0)
const END = Date.UTC(FIRST_YEAR + YEAR_COUNT, 0)
/** A Wednesday. */
const START_WEEKDAY = 3
const AVERAGE_MONTH = 365.2425 / 12

/** The first day of each month, counted from `START`. */
let monthStarts: Int32Array | undefined

function listMonthStarts(): Int32Array {
  return new Int32Array(YEAR_COUNT * 12 + 2).map((_, month) => (Date.UTC(FIRST_YEAR, month) - START) / DAY)
}

/** Whether `time` is a whole number within those years, in every zone. */
export function isInRange(time: number): boolean {
  return time >= START + DAY && time < END - DAY && Number.isInteger(time)
}

/**
 * Splits what the clocks show, given as the timestamp that has the same digits in UTC. Each field counts from 0, and
 * the year from `FIRST_YEAR`. It takes a fraction of the time that a `Date` and its getters take.
 */
export function splitTime(wallTime: number): number[] {
  monthStarts ??= listMonthStarts()
  const days = Math.floor((wallTime - START) / DAY) | 0
  const seconds = ((wallTime - START - days * DAY) / 1000) | 0
  // The estimate is at most one month out.
  let months = (days / AVERAGE_MONTH) | 0
  if (days < (monthStarts[months] as number)) months--
  else if (days >= (monthStarts[months + 1] as number)) months++
  return [
    (months / 12) | 0,
    months % 12,
    days - (monthStarts[months] as number),
    (days + START_WEEKDAY) % 7,
    (seconds / 3600) | 0,
    ((seconds / 60) | 0) % 60,
    seconds % 60,
  ]
}
