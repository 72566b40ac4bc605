/** Writes whole numbers in the ten digits of one numbering system. */
export class Numerals {
  /** The numbers below 1000, padded with zeros to one, two and three digits. */
  readonly #byWidth: readonly string[][]

  constructor(digits: readonly string[]) {
    const append = (starts: readonly string[]) => starts.flatMap((start) => digits.map((digit) => start + digit))
    const two = append(digits)
    const three = append(two)
    const padded = [...two, ...three.slice(100)]
    this.#byWidth = [[...digits, ...padded.slice(10)], padded, three]
  }

  /** `value` is a safe integer that is not negative. It gets leading zeros up to `width` digits. */
  write(value: number, width: number): string {
    if (value < 1000 && width <= 3) return (this.#byWidth[width - 1] as string[])[value] as string
    const thousands = Math.floor(value / 1000)
    return this.write(thousands, Math.max(width - 3, 1)) + this.write(value - thousands * 1000, 3)
  }
}

/** Its keys are names that `Intl` has resolved, of which there are fewer than a hundred. */
const systems = new Map<string, Numerals | undefined>()

/** Returns `undefined` for a numbering system that does not have one character for each digit. */
export function findNumerals(numberingSystem: string): Numerals | undefined {
  if (!systems.has(numberingSystem)) {
    const format = new Intl.NumberFormat('en', { numberingSystem, useGrouping: false })
    const digits = [...format.format(9876543210)].reverse()
    systems.set(numberingSystem, digits.length === 10 ? new Numerals(digits) : undefined)
  }
  return systems.get(numberingSystem)
}
