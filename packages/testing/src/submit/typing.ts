import { quote, TestingError, USE_POST } from '../errors.ts'
import type { Control } from '../form/controls.ts'
import { parseNumber } from '../form/numbers.ts'
import { parseColor, sanitize } from '../form/sanitize.ts'

const FORMATS: Record<string, string> = {
  number: 'a number such as 1.5',
  range: 'a number on one of its steps, from its min to its max',
  color: 'a colour such as #ff8800',
  date: 'a day such as 2030-12-31',
  month: 'a month such as 2030-12',
  week: 'a week such as 2030-W52',
  time: 'a time such as 23:59',
  'datetime-local': 'a day and time such as 2030-12-31T23:59',
}

/** Where a browser would send a blank or another value in place of the text, this throws: the test would mislead. */
export function typeInto(control: Control, text: string, subject: string): void {
  const { type, element } = control
  // A line break that is pasted into a single line becomes a space, unless it is at the end.
  const typed = type === 'textarea' ? text : text.replace(/[\r\n]+$/, '').replace(/\r\n?|\n/g, ' ')
  // Chromium trims a URL that the page gives, but not one that is typed.
  const value = type === 'url' ? typed : sanitize(typed, type, element)
  if (FORMATS[type] && !isKept(type, typed, value)) {
    throw new TestingError(
      'PW_TESTING_VALUE',
      `${subject} has type="${type}", which cannot hold ${quote(text)}. Give ${FORMATS[type]}. ${USE_POST}`,
    )
  }
  control.value = value
}

function isKept(type: string, text: string, value: string): boolean {
  if (type === 'range') return parseNumber(text) === Number(value)
  if (type === 'color') return parseColor(text) !== undefined
  return value !== '' || text === ''
}
