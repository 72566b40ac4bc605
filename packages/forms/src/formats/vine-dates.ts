// `vine.date()` reads text in the formats of Day.js, and in the time zone of the process.
const DEFAULT_FORMATS = ['YYYY-MM-DD', 'YYYY-MM-DD HH:mm:ss']
const TOKEN = /\[([^\]]*)\]|([YMDdHhmsSAaZXx])\2*/g

/** Writes a date so that a field with these formats reads it back. Returns `undefined` if none of them can be written. */
export function formatVineDate(date: Date, given: unknown): string | undefined {
  const formats = [given ?? DEFAULT_FORMATS].flat().filter((format) => typeof format === 'string')
  if (Number.isNaN(date.getTime())) return undefined
  // A day without a time would be read as local midnight.
  if (formats.includes('iso8601')) return date.toISOString()
  const tokens = listTokens(date)
  const usable = formats.filter((format) =>
    [...format.matchAll(TOKEN)].every(([token, literal]) => literal !== undefined || token in tokens),
  )
  // The first format that loses nothing, or else the one that loses least.
  const needed = date.getSeconds() ? /[sXx]/ : date.getHours() || date.getMinutes() ? /[HhXx]/ : /^/
  const format = usable.find((each) => needed.test(each)) ?? usable.find((each) => /[Hh]/.test(each)) ?? usable[0]
  return format?.replace(TOKEN, (token, literal) => literal ?? tokens[token])
}

function listTokens(date: Date): Record<string, string> {
  const pad = (number: number, length = 2) => String(number).padStart(length, '0')
  const [hours, offset] = [date.getHours(), Math.abs(date.getTimezoneOffset())]
  const zone = `${date.getTimezoneOffset() > 0 ? '-' : '+'}${pad(Math.floor(offset / 60))}:${pad(offset % 60)}`
  const numbers = {
    M: date.getMonth() + 1,
    D: date.getDate(),
    H: hours,
    h: hours % 12 || 12,
    m: date.getMinutes(),
    s: date.getSeconds(),
  }
  return {
    ...Object.fromEntries(
      Object.entries(numbers).flatMap(([token, number]) => [
        [token, String(number)],
        [token + token, pad(number)],
      ]),
    ),
    YYYY: pad(date.getFullYear(), 4),
    YY: pad(date.getFullYear() % 100),
    MMM: date.toLocaleString('en-US', { month: 'short' }),
    MMMM: date.toLocaleString('en-US', { month: 'long' }),
    SSS: pad(date.getMilliseconds(), 3),
    A: hours < 12 ? 'AM' : 'PM',
    a: hours < 12 ? 'am' : 'pm',
    Z: zone,
    ZZ: zone.replace(':', ''),
    X: String(Math.floor(date.getTime() / 1000)),
    x: String(date.getTime()),
  }
}
