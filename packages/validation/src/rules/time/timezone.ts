import { lazy, require, toArray } from '@pagewright/core'
import type tzdata from 'tzdata'
import { defineRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { oneOf, oneOrMore } from '../../options/option.ts'

/** The names in the IANA database, in lower case. */
const names = lazy(() => {
  const { zones, rules } = require('tzdata') as typeof tzdata
  const locations = Object.keys(zones).filter((name) => name.includes('/') || name === 'UTC')
  // Each period of a zone has an abbreviation pattern such as E%sT. The period's rules list the letters for %s.
  const abbreviations = Object.values(zones)
    .flatMap((periods) => (typeof periods === 'string' ? [] : periods))
    .flatMap(([, rule, pattern]) =>
      pattern.includes('%s')
        ? ['', ...(rules[rule] ?? []).map((line) => line[7])].map((letters) => pattern.replace('%s', letters))
        : pattern.split('/'),
    )
    .filter((name) => /^[A-Za-z]{3,}$/.test(name))
  const lowered = (list: string[]) => new Set(list.map((name) => name.toLowerCase()))
  return { location: lowered(locations), abbreviation: lowered(abbreviations) }
})

/** A location (`Europe/Paris`) or an abbreviation (`CEST`) from the IANA database, in any case. */
export const timezone = defineRule({
  name: 'Timezone',
  options: { type: oneOrMore(oneOf('location', 'abbreviation', 'all')).or('all') },
  main: 'type',
  messages: {
    invalidTimezone: en.timezone,
    invalidTimezoneLocation: en.timezone,
    invalidTimezoneAbbreviation: en.timezoneAbbreviation,
  },
  create({ type }) {
    const kinds = (['location', 'abbreviation'] as const).filter((kind) =>
      toArray(type).some((given) => given === kind || given === 'all'),
    )
    const known = kinds.map((kind) => names()[kind])
    const code =
      kinds.length > 1
        ? 'invalidTimezone'
        : kinds[0] === 'location'
          ? 'invalidTimezoneLocation'
          : 'invalidTimezoneAbbreviation'
    return {
      test(value) {
        if (typeof value !== 'string' || value === '') return 'invalidTimezone'
        return known.some((set) => set.has(value.toLowerCase())) ? undefined : code
      },
    }
  },
})
