import { formatStored } from '../formats/stored.ts'
import type { Description } from './description.ts'
import { type CreateField, Field, type Input, PLAIN_INPUT } from './field.ts'

/** A group or a list. Its values are in the fields inside it, so it has no text and no input of its own. */
export abstract class ContainerField<Own extends Description> extends Field<Own> {
  protected readonly createChild: CreateField

  constructor(description: Own, create: CreateField) {
    super(description)
    this.createChild = create
  }

  parse(): undefined {
    return undefined
  }

  format(value: unknown, type: unknown): string | undefined {
    return formatStored(value, type)
  }

  chooseInput(): Input {
    return PLAIN_INPUT
  }
}
