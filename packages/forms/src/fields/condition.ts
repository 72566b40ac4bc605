import type { Field } from './field.ts'

/** Whether a field applies, as far as its `when()` goes. `input` is the whole post, and `siblings` the field's group in it. */
export function holds({ description: { condition } }: Field, input: unknown, siblings: unknown): unknown {
  try {
    return condition === undefined || condition(input as never, siblings as never)
  } catch {
    // The schema never asks about a blank row, so a condition need not be ready for one.
    return true
  }
}
