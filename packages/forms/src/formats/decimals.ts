const DECIMAL = /^(?:\+|(-))?(?=\.?\d)(\d*)(?:\.(\d*))?$/
const WITH_EXPONENT = /^(-?)(\d+)(?:\.(\d+))?e([+-]?\d{1,3})$/i
/** Its groups are the sign, the whole part, the fraction and the exponent. */
export const NUMERIC = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i
/** The cost of exact arithmetic grows faster than the number of digits, so the length is limited. */
const MAX_LENGTH = 1000

/** A finite number, a big integer, or a string that is nothing but a decimal number. */
export function isNumeric(value: unknown): value is number | string | bigint {
  if (typeof value === 'number') return Number.isFinite(value)
  return typeof value === 'bigint' || (typeof value === 'string' && value.length <= MAX_LENGTH && NUMERIC.test(value))
}

/** Reads text with a point, and keeps every decimal place: `+.50` is `0.50`. Returns `undefined` for anything else. */
export function parseDecimal(text: string): string | undefined {
  const [match, sign = '', whole = '', fraction] = (text.length < MAX_LENGTH && DECIMAL.exec(text)) || []
  if (match === undefined) return undefined
  const digits = (whole.replace(/^0+/, '') || '0') + (fraction ? `.${fraction}` : '')
  return /[1-9]/.test(digits) ? sign + digits : digits
}

/** JavaScript and decimal libraries print very small and very large numbers with an exponent. This writes them out. */
export function expandExponent(text: string): string {
  const [match, sign, whole = '', fraction = '', exponent] = WITH_EXPONENT.exec(text) ?? []
  if (match === undefined) return text
  const point = whole.length + Number(exponent)
  if (point <= 0) return `${sign}0.${'0'.repeat(-point)}${whole}${fraction}`
  const digits = (whole + fraction).padEnd(point, '0')
  return `${sign}${digits.slice(0, point)}${digits.length > point ? '.' : ''}${digits.slice(point)}`
}
