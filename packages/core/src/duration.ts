/** Milliseconds, or a number with a unit: `'500ms'`, `'90s'`, `'15m'`, `'2h'`, `'30d'`, `'2 weeks'`. */
export type Duration = number | string

export const DAY = 86_400_000

const UNITS: readonly (readonly [RegExp, number])[] = [
  [/^(ms|milliseconds?)$/, 1],
  [/^(s|secs?|seconds?)$/, 1000],
  [/^(m|mins?|minutes?)$/, 60_000],
  [/^(h|hrs?|hours?)$/, 3_600_000],
  [/^(d|days?)$/, DAY],
  [/^(w|weeks?)$/, 7 * DAY],
  [/^(y|years?)$/, 365 * DAY],
]

/** Converts a duration to whole milliseconds. If it is invalid, throws the error that `createError` returns. */
export function parseDuration(given: unknown, createError: (reason: string) => Error, maxDays = 3650): number {
  const milliseconds = Math.round(
    typeof given === 'string' ? parseWithUnit(given) : typeof given === 'number' ? given : 0,
  )
  if (milliseconds >= 1 && milliseconds <= maxDays * DAY) return milliseconds
  throw createError(`must be a duration from 1 ms to ${maxDays} days, in milliseconds or with a unit, such as '2h'`)
}

function parseWithUnit(text: string): number {
  const [, amount, unit] = /^(\d+(?:\.\d+)?) ?([a-z]*)$/.exec(text.trim().toLowerCase()) ?? []
  return Number(amount) * (UNITS.find(([pattern]) => pattern.test(unit || 'ms'))?.[1] ?? Number.NaN)
}
