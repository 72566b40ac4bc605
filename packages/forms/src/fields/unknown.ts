import { isPlainObject } from '@pagewright/core'
import { DATE_TYPES } from '../formats/dates.ts'
import { formatStored, normalizeLineBreaks } from '../formats/stored.ts'
import type { Modifiers } from './description.ts'
import { Field, type Input, PLAIN_INPUT } from './field.ts'
import type { Kind } from './kind.ts'

export interface UnknownDescription extends Modifiers {
  readonly kind: 'unknown'
  /** For a schema that reads dates from text in formats of its own. */
  readonly writeDate?: (date: Date) => string | undefined
}

declare module './description.ts' {
  interface Descriptions {
    unknown: UnknownDescription
  }
}

/** For a schema that accepts anything, or whose input no control can send. The schema gets text as it was typed. */
export class UnknownField extends Field<UnknownDescription> {
  static readonly kind: Kind<UnknownDescription> = {
    name: 'unknown',
    control: 'input',
    mayBeCheckbox: 'always',
    formatsUnion: false,
    samples: undefined,
    constrain: (description) => description,
  }

  override get hasSeveralTypes(): boolean {
    return true
  }

  parse(text: string): string {
    return normalizeLineBreaks(text)
  }

  /** An object is written as JSON. It would otherwise show as a blank, and the next post would erase it. */
  format(value: unknown, type: unknown): string | undefined {
    const written = value instanceof Date && !DATE_TYPES.has(type) ? this.description.writeDate?.(value) : undefined
    if (written !== undefined) return written
    return isPlainObject(value) ? JSON.stringify(value) : formatStored(value, type)
  }

  chooseInput(): Input {
    return PLAIN_INPUT
  }
}
