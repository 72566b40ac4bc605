import {
  createField,
  type Description,
  type Field,
  localizeField,
  needsVisitorLocale,
} from '@pagewright/forms/internal'
import type { RunOptions } from '../validator/check.ts'

/**
 * Returns a function that gives the field of `@pagewright/forms` for a description. The locale of a run is asked for
 * only if a number in that field follows it.
 */
export function createModelGetter<Model extends Field>(describe: () => Description): (run?: RunOptions) => Model {
  let model: Field | undefined
  let followsVisitor = false
  return (run) => {
    if (model === undefined) {
      model = createField(describe())
      followsVisitor = needsVisitorLocale(model)
    }
    return (followsVisitor ? localizeField(model, run?.locale) : model) as Model
  }
}
