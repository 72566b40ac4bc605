import { type Input, PLAIN_INPUT } from '../fields/field.ts'
import { DECIMAL_TEXT_INPUT } from '../fields/number.ts'
import type { Control } from './control.ts'
import type { ShownValues } from './shown-values.ts'

/** The input that shows this text. Where visitors may type digits of their own, a number gets a text input. */
export function chooseInput(
  control: Control,
  text: string,
  values: ShownValues,
  expectsOwnDigits: () => boolean,
): Input {
  const { item } = control
  const input =
    text === '' && values.submission
      ? item.chooseClearedInput(() => values.listStored(control, undefined)[0] ?? '')
      : item.chooseInput(text)
  if (input.type === 'number' && expectsOwnDigits()) {
    // A phone's keypad for numbers may have no minus.
    const isUnsigned = !control.isUnchecked && Number(input.constraints.min) >= 0
    return isUnsigned ? DECIMAL_TEXT_INPUT : PLAIN_INPUT
  }
  if (!control.isUnchecked) return input
  const { accept, inputmode } = input.constraints
  if (input.type === 'number') return { type: 'number', constraints: { step: 'any' } }
  const isFormat = input.type === 'email' || input.type === 'url'
  return {
    type: isFormat ? undefined : input.type,
    constraints: { accept, inputmode: isFormat ? input.type : inputmode },
  }
}
