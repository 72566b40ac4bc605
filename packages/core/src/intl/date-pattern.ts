// Finds the fields of a date format by changing one at a time, and seeing which part of the text changes. It does not
// use `formatToParts()`, in which V8 aborts the process for some formats, such as the year and month in `ksh`.
import { FIELD, FIRST_YEAR, YEAR_COUNT } from './date-fields.ts'
import type { Numerals } from './numerals.ts'

/** One field of a format, with its text for each value. Each text includes the literals that belong beside it. */
export interface Segment {
  readonly field: number
  readonly texts: readonly string[]
}

/** A segment without its literals, and its place in the text of `BASE`. */
interface Span extends Segment {
  readonly start: number
  readonly end: number
}

/** Sunday, 15 July, counted from 0 as in `splitTime()`. */
const BASE = { month: 6, day: 14, weekday: 0, hour: 9, minute: 34, second: 56 }
/** A date falls on each weekday within 28 years from this one. Their last two digits fit no other field. */
const FIRST_SAMPLE_YEAR = 2061

/**
 * `print` formats what the clocks show, given as the timestamp that has the same digits in UTC. The pattern is a guess,
 * which the caller must verify. Returns `undefined` if the fields cannot be told apart.
 */
export function learnDatePattern(print: (wallTime: number) => string, numerals: Numerals, hasDayPeriod: boolean) {
  const yearMark = numerals.write(99, 2)

  /** The year is whichever gives the weekday, so its last digits are replaced with a mark. */
  function printWith(change: Partial<typeof BASE>): string {
    const { month, day, weekday, hour, minute, second } = { ...BASE, ...change }
    const toTime = (year: number) => Date.UTC(year, month, day + 1, hour, minute, second)
    let year = FIRST_SAMPLE_YEAR
    while (new Date(toTime(year)).getUTCDay() !== weekday) year++
    return print(toTime(year)).replace(numerals.write(year % 100, 2), yearMark)
  }

  const base = printWith({})
  const vary = (name: keyof typeof BASE, count: number, toValue = (index: number) => index) =>
    findSpan(
      FIELD[name],
      base,
      Array.from({ length: count }, (_, index) => printWith({ [name]: toValue(index) })),
    )
  const hours = hasDayPeriod
    ? [vary('hour', 24, (hour) => hour % 12), vary('hour', 24, (hour) => BASE.hour + (hour < 12 ? 0 : 12))]
    : [vary('hour', 24)]
  const others = [vary('month', 12), vary('day', 31), vary('weekday', 7), vary('minute', 60), vary('second', 60)]
  const spans = [findYear(base, yearMark, numerals), ...hours, ...others].filter((span) => span !== undefined)
  return addLiterals(
    base,
    spans.sort((a, b) => a.start - b.start),
  )
}

/** The field is what is left between the start and the end that all variants share. */
function findSpan(field: number, base: string, variants: readonly string[]): Span | undefined {
  if (variants.every((text) => text === base)) return undefined
  const shortest = Math.min(...variants.map((text) => text.length))
  const isShared = (index: number) => variants.every((text) => text.at(index) === base.at(index))
  let before = 0
  let after = 0
  while (before < shortest && isShared(before)) before++
  while (before + after < shortest && isShared(-after - 1)) after++
  const texts = variants.map((text) => text.slice(before, text.length - after))
  return { field, texts, start: before, end: base.length - after }
}

/** A year has all its digits, or the last two. */
function findYear(base: string, mark: string, numerals: Numerals): Span | undefined {
  const whole = numerals.write(20, 2) + mark
  const [shown, limit] = base.includes(whole) ? [whole, 10_000] : [mark, 100]
  const start = base.indexOf(shown)
  if (start === -1) return undefined
  const texts = Array.from({ length: YEAR_COUNT }, (_, year) => numerals.write((FIRST_YEAR + year) % limit, 2))
  return { field: FIELD.year, texts, start, end: start + shown.length }
}

function addLiterals(base: string, spans: readonly Span[]): Segment[] | undefined {
  if (spans.some(({ start }, index) => start < (spans[index - 1]?.end ?? 0))) return undefined
  return spans.map(({ field, texts, start, end }, index) => {
    const before = index === 0 ? base.slice(0, start) : ''
    const after = base.slice(end, spans[index + 1]?.start)
    return { field, texts: texts.map((text) => before + text + after) }
  })
}
