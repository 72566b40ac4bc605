import type { Constraint } from './constraints.ts'
import type { Kind } from './kind.ts'
import { isFormat, type TextDescription, TextField } from './text.ts'
import { type ReadResult, trimText } from './value-field.ts'

/** Text that is kept exactly as it was typed, and that is never shown. */
export class PasswordField extends TextField {
  static override readonly kind: Kind<TextDescription> = {
    ...TextField.kind,
    isVariant: ({ isPassword, format }) => isPassword === true && format === undefined,
  }

  readonly isSecret = true

  override readValue(raw: unknown): ReadResult<string> {
    return typeof raw === 'string' ? raw || undefined : trimText(raw)
  }

  /** No rule may turn the input into a select or into another type, which would show the password. */
  override selectConstraints(stated: readonly Constraint[]): readonly Constraint[] {
    return stated.filter((each) => !isFormat(each) && each.is !== 'choices')
  }

  override toJsonSchema(): Record<string, unknown> {
    return { type: 'string', format: 'password', writeOnly: true }
  }
}
