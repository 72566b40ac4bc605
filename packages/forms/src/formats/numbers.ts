const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)$/
const WITH_EXPONENT = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i

/** Reads trimmed text with a decimal point. Returns `undefined` for anything else, and for an integer with an exponent. */
export function parseNumber(text: string, isInteger: boolean): number | undefined {
  // Adding zero turns -0 into 0.
  const number = (isInteger ? DECIMAL : WITH_EXPONENT).test(text) ? Number(text) + 0 : Number.NaN
  return Number.isFinite(number) ? number : undefined
}

/** Whether `<input type="number">` keeps this value. It empties itself for any other. */
export function isHtmlNumber(text: string): boolean {
  return /^-?(?:\d+(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?$/i.test(text) && Number.isFinite(Number(text))
}

/** Divides as a browser does, in decimal: 0.3 is a multiple of 0.1, and 0.30000000000000004 is not. */
export function isMultiple(value: number, step: number): boolean {
  if (Number.isInteger(value) && Number.isInteger(step)) return value % step === 0
  const [a, b] = [toDecimal(value), toDecimal(step)]
  const exponent = Math.min(a.exponent, b.exponent)
  const scale = (each: typeof a) => each.digits * 10n ** BigInt(each.exponent - exponent)
  return scale(a) % scale(b) === 0n
}

function toDecimal(number: number): { digits: bigint; exponent: number } {
  const [mantissa = '', exponent] = number.toExponential().split('e')
  const [whole, fraction = ''] = mantissa.split('.')
  return { digits: BigInt(whole + fraction), exponent: Number(exponent) - fraction.length }
}
