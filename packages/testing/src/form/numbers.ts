import { type Element, getKeyword } from '../html/elements.ts'

/** Reads a number as HTML writes it: no plus sign, no spaces, and digits after a point. */
export function parseNumber(text = ''): number | undefined {
  const isValid = /^-?(\d+(\.\d+)?|\.\d+)(e[+-]?\d+)?$/i.test(text)
  return isValid && Number.isFinite(Number(text)) ? Number(text) : undefined
}

/** Browsers count in decimals, where three steps of 0.1 are exactly 0.3. */
const round = (number: number) => Number(number.toPrecision(15))

/** The nearest value at which a slider can stand. Without a number, that is its middle. */
export function fitToRange(text: string, input: Element): string {
  const { attribs } = input
  const min = parseNumber(attribs.min) ?? 0
  const max = Math.max(min, parseNumber(attribs.max) ?? 100)
  const value = Math.min(max, Math.max(min, parseNumber(text) ?? round((min + max) / 2)))
  if (getKeyword(input, 'step') === 'any') return String(value)

  const step = Math.max(parseNumber(attribs.step) ?? 0, 0) || 1
  const base = parseNumber(attribs.min) ?? parseNumber(attribs.value) ?? 0
  const nearest = Math.round(round((value - base) / step))
  const stops = [nearest, nearest - 1, nearest + 1].map((count) => Number((base + count * step).toFixed(12)))
  return String(stops.find((stop) => stop >= min && stop <= max) ?? value)
}
