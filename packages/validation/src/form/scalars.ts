import {
  createField,
  isBlankText,
  isEmptyUpload,
  normalizeLineBreaks,
  parseTick,
  toAsciiDigits,
} from '@pagewright/forms/internal'
import { en } from '../messages/en.ts'
import { isDay } from '../rules/time/iso.ts'
import type { RunOptions } from '../validator/check.ts'
import { type FieldKind, UNREADABLE } from './content.ts'

export function trimText(raw: unknown): string | undefined | typeof UNREADABLE {
  if (typeof raw === 'string') return raw.trim() || undefined
  return raw === undefined || raw === null ? undefined : UNREADABLE
}

const isVisibleAscii = (code: number) => code > 32 && code < 127

/** Whether short text needs no cleaning. For most fields, this loop is quicker than the three calls that it saves. */
function isClean(text: string): boolean {
  const last = text.length - 1
  if (last < 0 || last > 64 || !isVisibleAscii(text.charCodeAt(0)) || !isVisibleAscii(text.charCodeAt(last)))
    return false
  for (let index = 1; index < last; index++) if (text.charCodeAt(index) < 32) return false
  return true
}

/** For a day or a time. */
export function trimDigits(raw: unknown): string | undefined | typeof UNREADABLE {
  return trimText(typeof raw === 'string' ? toAsciiDigits(raw) : raw)
}

function parseText(raw: unknown, run: RunOptions | undefined): unknown {
  if (typeof raw === 'string' && isClean(raw)) return raw
  const text = trimText(raw)
  if (typeof text !== 'string') return text
  // PostgreSQL cannot store a NUL.
  if (text.includes('\0')) return UNREADABLE
  return run?.encoding === 'data' ? text : normalizeLineBreaks(text)
}

export const TEXT: FieldKind = {
  name: 'text',
  unreadable: ['textInvalid', en.text],
  missing: en.required,
  parse: parseText,
  schema: () => ({ type: 'string' }),
  description: { kind: 'text', trims: true, isPassword: false },
  normalize(rewrite) {
    const { parse } = this
    return {
      ...this,
      parse(raw, run) {
        const text = parse(raw, run)
        return typeof text === 'string' ? rewrite(text) : text
      },
      description: { kind: 'text', trims: true, isPassword: false, normalizes: true },
    }
  },
}

export const PASSWORD: FieldKind = {
  ...TEXT,
  name: 'password',
  isSecret: true,
  normalize: undefined,
  parse: (raw) => (typeof raw === 'string' ? raw || undefined : trimText(raw)),
  schema: () => ({ type: 'string', format: 'password', writeOnly: true }),
  description: { kind: 'text', isPassword: true },
}

export const DAY: FieldKind = {
  name: 'day',
  unreadable: ['dateInvalidDate', en.date],
  missing: en.required,
  parse(raw) {
    const text = trimDigits(raw)
    return typeof text !== 'string' || isDay(text) ? text : UNREADABLE
  },
  schema: () => ({ type: 'string', format: 'date' }),
  description: { kind: 'text', format: 'day' },
}

export const CHECKBOX: FieldKind = {
  name: 'checkbox',
  unreadable: ['checkboxInvalid', en.unusable],
  missing: en.tick,
  valueWhenAbsent: false,
  parse: (raw) => (parseTick(raw) ?? UNREADABLE) || undefined,
  schema: () => ({ type: 'boolean' }),
  description: { kind: 'boolean' },
}

export const FILE: FieldKind = {
  name: 'file',
  unreadable: ['fileUploadFileErrorAttack', en.file],
  missing: en.file,
  parse: (raw) => (isBlankText(raw) || isEmptyUpload(raw) ? undefined : raw instanceof File ? raw : UNREADABLE),
  schema: () => ({ type: 'string', format: 'binary' }),
  description: { kind: 'file' },
}

export function createChoiceKind(choices: readonly (string | number | boolean)[]): FieldKind {
  const description = { kind: 'choice', choices } as const
  const field = createField(description)
  const known = new Set<unknown>(choices)
  const types = new Set(choices.map((choice) => typeof choice))
  return {
    name: 'choice',
    unreadable: ['notInArray', en.choice],
    missing: en.chooseOne,
    parse(raw) {
      if (raw !== '' && known.has(raw)) return raw
      if (isBlankText(raw)) return undefined
      const isScalar = typeof raw === 'string' || typeof raw === 'number' || typeof raw === 'boolean'
      return (isScalar ? field.parse(String(raw)) : undefined) ?? UNREADABLE
    },
    schema: () => ({ type: types.size === 1 ? [...types][0] : undefined, enum: [...choices] }),
    description,
  }
}
