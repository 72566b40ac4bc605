import { isDay } from '@pagewright/forms/internal'
import { isNumeric, scaleToIntegers } from '../numbers/decimal.ts'

/** The server's description of a result column. mysql2's options can change the type of values, but not this. */
export interface Column {
  name?: string
  columnType?: number
  decimals?: number
}

const CLOCK = String.raw`(?::?[0-5]?\d){0,2}(?:\.\d{1,6})?`
const TIME = new RegExp(String.raw`^-?\d{1,3}${CLOCK}$`)
const DATE = new RegExp(String.raw`^(\d{4})[-/.]?(\d\d?)[-/.]?(\d\d?)(?:[ T]?(?:[01]?\d|2[0-3])${CLOCK}Z?)?$`)

function isExactNumber(value: string, { decimals = 0 }: Column): boolean {
  if (!isNumeric(value)) return false
  const [number, unit] = scaleToIntegers(value, `1e-${decimals}`)
  return number % unit === 0n
}

function isDate(value: string): boolean {
  const [, year, month = '', day = ''] = DATE.exec(value) ?? []
  const date = `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`
  return date === '0000-00-00' || isDay(date)
}

/** The test for each group of column types, which are given by their numbers in the MySQL protocol. */
const FITS: [types: number[], fits: (value: string, column: Column) => boolean][] = [
  // DECIMAL, the integers and BIT
  [[0, 246, 1, 2, 3, 8, 9, 16], isExactNumber],
  // FLOAT and DOUBLE
  [[4, 5], isNumeric],
  // TIMESTAMP, DATE and DATETIME
  [[7, 10, 12, 14], isDate],
  [[11], (value) => TIME.test(value)],
  // YEAR
  [[13], (value) => /^\d{4}$/.test(value)],
]

/**
 * Whether the whole value is valid for the column. MySQL converts text leniently: "7abc" matches 7, and any word
 * matches 0.
 */
export function fitsColumn(value: string, column: Column): boolean {
  return FITS.find(([types]) => types.includes(column.columnType as number))?.[1](value, column) ?? true
}
