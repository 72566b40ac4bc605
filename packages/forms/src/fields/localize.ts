// Fields are shared by all requests. A form with a number in the visitor's locale has one tree of them for each locale.

import { cacheByName } from '../formats/cache.ts'
import { findLocalNumbers } from '../formats/local-numbers.ts'
import { createField } from './create.ts'
import type { Description } from './description.ts'
import type { Field } from './field.ts'
import { createFieldSearch } from './search.ts'

function lacksLocale(description: Description): boolean {
  return description.kind === 'number' && description.isLocalized === true && description.locale === undefined
}

/** Ask this first: finding the visitor's locale takes time, and makes the response vary by language. */
export const needsVisitorLocale = createFieldSearch(lacksLocale)

const findLocalizer = cacheByName((name) => {
  const locale = findLocalNumbers(name) ? name : 'en'
  const known = new WeakMap<Description, Description>()

  function localize(description: Description): Description {
    if (!known.has(description)) known.set(description, copy(description))
    return known.get(description) as Description
  }

  function copy(description: Description): Description {
    switch (description.kind) {
      case 'number':
        return lacksLocale(description) ? { ...description, locale } : description
      case 'list':
        return { ...description, getItem: () => localize(description.getItem()) }
      case 'union':
        return { ...description, branches: description.branches.map(localize) }
      case 'group': {
        const { getMembers, getRest } = description
        const listMembers = () => Object.entries(getMembers()).map(([key, member]) => [key, localize(member)])
        return {
          ...description,
          getMembers: () => Object.fromEntries(listMembers()),
          getRest: getRest && (() => localize(getRest())),
        }
      }
      default:
        return description
    }
  }

  return localize
})

/** The same field, with `locale` as the visitor's. */
export function localizeField(field: Field, locale = 'en'): Field {
  return createField(findLocalizer(locale)(field.description))
}
