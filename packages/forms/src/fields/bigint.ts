import { toAsciiDigits } from '../formats/digits.ts'
import { formatStored } from '../formats/stored.ts'
import type { Modifiers } from './description.ts'
import { Field, type Input, PLAIN_INPUT } from './field.ts'
import type { Kind } from './kind.ts'

export interface BigIntDescription extends Modifiers {
  readonly kind: 'bigint'
}

declare module './description.ts' {
  interface Descriptions {
    bigint: BigIntDescription
  }
}

export class BigIntField extends Field<BigIntDescription> {
  static readonly kind: Kind<BigIntDescription> = {
    name: 'bigint',
    control: 'input',
    mayBeCheckbox: 'never',
    formatsUnion: true,
    samples: { texts: ['1', '20'], values: [1n, 20n] },
    constrain: (description) => description,
  }

  parse(text: string): bigint | undefined {
    const typed = toAsciiDigits(text).trim()
    // Parsing takes more than linear time, so the length has a limit.
    return /^[+-]?\d{1,1000}$/.test(typed) ? BigInt(typed) : undefined
  }

  format(value: unknown, type: unknown): string | undefined {
    return formatStored(value, type)
  }

  /** A text input, because a browser may round the value of a number input. */
  chooseInput(): Input {
    return PLAIN_INPUT
  }
}
