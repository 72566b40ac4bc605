import { en } from '../messages/en.ts'
import { isEmptyInput } from '../rules/files/upload.ts'
import { isDay } from '../rules/time/iso.ts'
import { type FieldKind, isBlankText, UNREADABLE } from './kind.ts'

const INTEGER = /^[+-]?\d+$/
/** What `<input type="number">` sends. */
const FLOAT = /^[+-]?(?:\d+(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?$/i
const UNTICKED = new Set(['', '0', 'false', 'off', 'no'])

function parseText(raw: unknown): string | undefined | typeof UNREADABLE {
  if (typeof raw === 'string') return raw.trim() || undefined
  return raw === undefined || raw === null ? undefined : UNREADABLE
}

function parseNumber(raw: unknown, shape: RegExp, accepts: (number: number) => boolean): unknown {
  if (typeof raw === 'number') return accepts(raw) ? raw : UNREADABLE
  const text = parseText(raw)
  if (typeof text !== 'string') return text
  // Adding zero turns -0 into 0.
  const number = shape.test(text) ? Number(text) + 0 : Number.NaN
  return accepts(number) ? number : UNREADABLE
}

/**
 * A ticked checkbox sends its `value`, which can be any text. A hidden input of the same name may come before it, so
 * the last value counts. Returns `undefined` for input that no checkbox sends.
 */
export function isTicked(raw: unknown): boolean | undefined {
  const last = Array.isArray(raw) ? raw.at(-1) : raw
  if (typeof last === 'string') return last === 'on' || !UNTICKED.has(last.trim().toLowerCase())
  if (typeof last === 'boolean' || typeof last === 'number') return Boolean(last)
  return last === undefined || last === null ? false : undefined
}

export const TEXT: FieldKind = {
  name: 'text',
  unreadable: ['textInvalid', en.text],
  missing: en.required,
  parse: parseText,
  schema: () => ({ type: 'string' }),
}

export const PASSWORD: FieldKind = {
  ...TEXT,
  name: 'password',
  isSecret: true,
  parse: (raw) => (typeof raw === 'string' ? raw || undefined : parseText(raw)),
  schema: () => ({ type: 'string', format: 'password', writeOnly: true }),
}

export const WHOLE_NUMBER: FieldKind = {
  name: 'integer',
  unreadable: ['notInt', en.integer],
  missing: en.required,
  parse: (raw) => parseNumber(raw, INTEGER, Number.isSafeInteger),
  schema: () => ({ type: 'integer' }),
}

export const NUMBER: FieldKind = {
  name: 'number',
  unreadable: ['notFloat', en.number],
  missing: en.required,
  parse: (raw) => parseNumber(raw, FLOAT, Number.isFinite),
  schema: () => ({ type: 'number' }),
}

export const DAY: FieldKind = {
  name: 'day',
  unreadable: ['dateInvalidDate', en.date],
  missing: en.required,
  parse(raw) {
    const text = parseText(raw)
    return typeof text !== 'string' || isDay(text) ? text : UNREADABLE
  },
  schema: () => ({ type: 'string', format: 'date' }),
}

export const CHECKBOX: FieldKind = {
  name: 'checkbox',
  unreadable: ['checkboxInvalid', en.unusable],
  missing: en.tick,
  valueWhenAbsent: false,
  parse: (raw) => (isTicked(raw) ?? UNREADABLE) || undefined,
  schema: () => ({ type: 'boolean' }),
}

export const FILE: FieldKind = {
  name: 'file',
  unreadable: ['fileUploadFileErrorAttack', en.file],
  missing: en.file,
  parse: (raw) => (isBlankText(raw) || isEmptyInput(raw) ? undefined : raw instanceof File ? raw : UNREADABLE),
  schema: () => ({ type: 'string', format: 'binary' }),
}

export function createChoiceKind(choices: readonly (string | number | boolean)[]): FieldKind {
  const byInput = new Map<unknown, unknown>(
    choices.flatMap(
      (choice) =>
        [
          [String(choice), choice],
          [choice, choice],
        ] as const,
    ),
  )
  const types = new Set(choices.map((choice) => typeof choice))
  return {
    name: 'choice',
    unreadable: ['notInArray', en.choice],
    missing: en.chooseOne,
    parse(raw) {
      const known = raw === '' ? undefined : byInput.get(raw)
      if (known !== undefined) return known
      const text = typeof raw === 'number' || typeof raw === 'boolean' ? String(raw) : parseText(raw)
      return text === undefined ? undefined : (byInput.get(text) ?? UNREADABLE)
    },
    schema: () => ({ type: types.size === 1 ? [...types][0] : undefined, enum: [...choices] }),
  }
}
