import { agreesOn, learnAfter, type Writer } from './learn.ts'
import { learnNumberPattern, type NumberPattern } from './number-pattern.ts'

/** Text is a decimal, as a database gives it. */
type Numeric = number | bigint | string

const USES_BEFORE_LEARNING = 300
const DECIMAL_TEXT = /^-?\d+(?:\.\d+)?$/
/** More than the relative error of reading a decimal as a double and multiplying it. */
const MAX_ERROR = 1e-15

/** Returns a function that gives the same text as `format.format`, and is several times faster once it is used often. */
export function speedUpNumberFormat(format: Intl.NumberFormat): (value: Numeric) => string {
  const ask = format.format as (value: Numeric) => string
  return learnAfter(USES_BEFORE_LEARNING, ask, () => {
    const pattern = learnNumberPattern(format)
    const write = pattern && createWriter(pattern)
    return write && agreesOn(listProbes(), write, ask) ? write : undefined
  })
}

/** Numbers of each length, with and without a fraction and a sign. */
function listProbes(): Numeric[] {
  const probes: Numeric[] = [0, 0.004, 0.07, 0.1, 0.9996, 999.9996, 1.0203, '1234.50', 1234567n]
  for (let power = 1; power < 1e15; power *= 10) probes.push(power, 1 - power * 10, power * 1.23456789, power / -7)
  return probes
}

function createWriter(pattern: NumberPattern): Writer<Numeric> {
  const { numerals, positive, negative, factor, minFractionDigits, maxFractionDigits, decimalSeparator } = pattern
  const unit = Number(`1e${maxFractionDigits}`)
  const writeWhole = createWholeWriter(pattern)

  function writeFraction(units: number): string {
    if (units === 0 && minFractionDigits === 0) return ''
    let digits = units
    let width = maxFractionDigits
    for (; width > minFractionDigits && digits % 10 === 0; width--) digits /= 10
    return decimalSeparator + numerals.write(digits, width)
  }

  return (given) => {
    const value = typeof given === 'number' ? given : toDouble(given)
    // `Intl` rounds the exact decimal. A double rounds the same way unless it is within its error of a tie, as every
    // very large one is. NaN and the infinities fail this test too.
    const scaled = Math.abs(value) * (unit * factor)
    const units = Math.round(scaled)
    if (!(0.5 - Math.abs(scaled - units) > scaled * MAX_ERROR)) return undefined
    // Whether a negative zero has a sign depends on the options.
    if (units === 0 && (value < 0 || Object.is(value, -0))) return undefined
    const whole = Math.floor(units / unit)
    const { prefix, suffix } = value < 0 ? negative : positive
    return prefix + writeWhole(whole) + writeFraction(units - whole * unit) + suffix
  }
}

function createWholeWriter(pattern: NumberPattern): (whole: number) => string {
  const { numerals, groupSeparator, groupsFrom, groupSize, lastGroupSize } = pattern
  const groupLimit = Number(`1e${groupSize}`)
  const lastGroupLimit = Number(`1e${lastGroupSize}`)

  function writeGroups(value: number, size: number, limit: number): string {
    if (value < limit) return numerals.write(value, 1)
    const rest = Math.floor(value / limit)
    return writeGroups(rest, groupSize, groupLimit) + groupSeparator + numerals.write(value - rest * limit, size)
  }

  return (whole) => (whole < groupsFrom ? numerals.write(whole, 1) : writeGroups(whole, lastGroupSize, lastGroupLimit))
}

function toDouble(value: unknown): number {
  return typeof value === 'bigint' || (typeof value === 'string' && DECIMAL_TEXT.test(value))
    ? Number(value)
    : Number.NaN
}
