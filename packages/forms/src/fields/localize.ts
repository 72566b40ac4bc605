// Fields are shared by all requests. A form with a number in the visitor's locale has one tree of them for each locale.
import { cacheByName } from '../formats/cache.ts'
import { findLocalNumbers } from '../formats/local-numbers.ts'
import { createField, findKind } from './create.ts'
import type { Description } from './description.ts'
import type { Field } from './field.ts'
import { createFieldSearch } from './search.ts'

/** Call this before finding the visitor's locale, which takes time and makes the response vary by language. */
export const needsVisitorLocale = createFieldSearch(
  ({ kind, description }) => kind.withLocale !== undefined && kind.withLocale(description, 'en') !== description,
)

const findLocalizer = cacheByName((name) => {
  const locale = findLocalNumbers(name) ? name : 'en'
  const known = new WeakMap<Description, Description>()

  function localize(description: Description): Description {
    if (!known.has(description)) {
      const kind = findKind(description)
      const own = kind.withLocale?.(description, locale) ?? description
      known.set(description, kind.mapChildren?.(own, localize) ?? own)
    }
    return known.get(description) as Description
  }

  return localize
})

/** The same field, with `locale` as the visitor's. */
export function localizeField(field: Field, locale = 'en'): Field {
  return createField(findLocalizer(locale)(field.description))
}
