import { createField, expandExponent, isBlankText, parseDecimal } from '@pagewright/forms/internal'
import { en } from '../messages/en.ts'
import type { WriteToken } from '../messages/raw-issue.ts'
import { isNumeric } from '../rules/numbers/decimal.ts'
import type { RunOptions } from '../validator/check.ts'
import { type FieldKind, type Notation, UNREADABLE } from './content.ts'
import { createModelGetter } from './visitor-field.ts'

type ParseText = (text: string, run: RunOptions | undefined) => unknown

function createTextParser(base: { kind: 'number' }, notation: Notation): ParseText {
  if (!notation.isLocalized) {
    const field = createField({ ...base, ...notation })
    return (text) => field.parse(text)
  }
  const plain = createField(base)
  const getLocal = createModelGetter(() => ({ ...base, ...notation }))
  // In JSON, "1.250" has a decimal point whatever language its client speaks.
  return (text, run) => (run?.encoding === 'data' ? plain.parse(text) : undefined) ?? getLocal(run).parse(text)
}

/** A message shows a bound as the field would, so that the visitor can type what they read. */
function createTokenWriter(notation: Notation): WriteToken | undefined {
  if (!notation.isLocalized && notation.locale === undefined) return undefined
  const getLocal = createModelGetter(() => ({ kind: 'number', isExact: true, ...notation }))
  return (token, options) => (isNumeric(token) ? getLocal(options).format(token, undefined) : undefined)
}

function createNumberKind(isInteger: boolean, notation: Notation = {}): FieldKind {
  const base = { kind: 'number', isInteger } as const
  const parseText = createTextParser(base, notation)
  const accepts = isInteger ? Number.isSafeInteger : Number.isFinite
  return {
    name: isInteger ? 'integer' : 'number',
    unreadable: isInteger ? ['notInt', en.integer] : ['notFloat', en.number],
    missing: en.required,
    parse(raw, run) {
      const number = typeof raw === 'string' ? parseText(raw, run) : raw
      return accepts(number) ? number : isBlankText(raw) ? undefined : UNREADABLE
    },
    writeToken: createTokenWriter(notation),
    localize: (to) => createNumberKind(isInteger, to),
    schema: () => ({ type: isInteger ? 'integer' : 'number' }),
    description: { ...base, ...notation },
  }
}

function createDecimalKind(notation: Notation = {}): FieldKind {
  const base = { kind: 'number', isExact: true } as const
  const parseText = createTextParser(base, notation)
  return {
    name: 'decimal',
    unreadable: ['notFloat', en.number],
    missing: en.required,
    parse(raw, run) {
      if (isBlankText(raw)) return undefined
      if (typeof raw === 'string') return parseText(raw, run) ?? UNREADABLE
      const isNumber = typeof raw === 'number' || typeof raw === 'bigint'
      return (isNumber ? parseDecimal(expandExponent(String(raw))) : undefined) ?? UNREADABLE
    },
    writeToken: createTokenWriter(notation),
    localize: (to) => createDecimalKind({ ...to, isLocalized: true }),
    schema: () => ({ type: 'string', pattern: String.raw`^-?\d+(\.\d+)?$` }),
    description: { ...base, ...notation },
  }
}

export const WHOLE_NUMBER = createNumberKind(true)
export const NUMBER = createNumberKind(false)
export const DECIMAL = createDecimalKind()
