import { isObject, isPlainObject } from '@pagewright/core'
import { normalizeLineBreaks } from '../formats/stored.ts'
import { Field, type Input, PLAIN_INPUT, type Reading } from './field.ts'
import type { Kind } from './kind.ts'
import { type UnionDescription, UnionField } from './union.ts'

/** Deeper JSON stays text, because a schema would overflow the stack on it. */
const MAX_DEPTH = 100

function isWithinDepth(value: unknown, depth: number): boolean {
  return !isObject(value) || (depth > 0 && Object.values(value).every((each) => isWithinDepth(each, depth - 1)))
}

/** Whether a union is that of `z.json()`: text, numbers, lists and records. */
function isJson({ branches }: UnionDescription): boolean {
  const kinds = new Set(branches.map((each) => (each.kind === 'group' && each.getRest ? 'record' : each.kind)))
  return (['text', 'number', 'list', 'record'] as const).every((kind) => kinds.has(kind))
}

/** Any JSON value, written as JSON in one control. Text that is not JSON is read as a string. */
export class JsonField extends Field<UnionDescription> {
  static readonly kind: Kind<UnionDescription> = { ...UnionField.kind, control: 'textarea', isVariant: isJson }

  override get hasSeveralTypes(): boolean {
    return true
  }

  parse(text: string): unknown {
    try {
      const value: unknown = JSON.parse(text)
      return isWithinDepth(value, MAX_DEPTH) ? value : normalizeLineBreaks(text)
    } catch {
      return normalizeLineBreaks(text)
    }
  }

  protected override convert(raw: unknown, reading: Reading): unknown {
    if (Array.isArray(raw)) return raw.map((each) => this.convert(each, reading))
    if (isPlainObject(raw))
      return Object.fromEntries(Object.entries(raw).map(([key, each]) => [key, this.convert(each, reading)]))
    return typeof raw === 'string' && raw.trim() !== '' ? this.parse(raw) : super.convert(raw, reading)
  }

  format(value: unknown): string | undefined {
    if (value === undefined || value === null) return undefined
    const isPlainText =
      typeof value === 'string' && /^[^\r\n]*$/.test(value) && value.trim() !== '' && this.parse(value) === value
    return isPlainText ? value : JSON.stringify(value)
  }

  chooseInput(): Input {
    return PLAIN_INPUT
  }

  /** An array is one value here. */
  override listValues(stored: unknown): unknown[] {
    return [stored]
  }

  override findChild(): Field {
    return this
  }
}
