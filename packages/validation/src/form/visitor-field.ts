import { type Field, localizeField, needsVisitorLocale } from '@pagewright/forms/internal'
import type { RunOptions } from '../validator/check.ts'

/**
 * Returns a function that gives a list or a group in the visitor's locale. That function asks for the locale only if a
 * number inside the field follows it.
 */
export function createVisitorFieldGetter<Container extends Field>(
  getField: () => Container,
): (run?: RunOptions) => Container {
  let field: Container | undefined
  let followsVisitor = false
  return (run) => {
    if (field === undefined) {
      field = getField()
      followsVisitor = needsVisitorLocale(field)
    }
    return followsVisitor ? (localizeField(field, run?.locale) as Container) : field
  }
}
