import type { utc } from '@date-fns/utc'
import type { format, Locale, parse } from 'date-fns'
import { localeOf } from '../../options/option.ts'
import type { Refuse } from '../../options/refuse.ts'
import { lazy, require } from '../../values/lazy.ts'

const library = lazy(() => ({
  parse: require('date-fns/parse').parse as typeof parse,
  format: require('date-fns/format').format as typeof format,
  utc: require('@date-fns/utc').utc as typeof utc,
}))

/** Supplies what a format leaves out. A leap year, so that `dd.MM` takes 29.02 in any year. */
const REFERENCE = Date.UTC(2000, 0, 1)
const EXAMPLE = Date.UTC(2031, 11, 24, 18, 30)
const MAX_LENGTH = 200

export interface DateFormat {
  readonly example: string
  read(text: string): number | undefined
  write(time: number): string
}

/** Reads and writes dates in a pattern of Unicode tokens, always in UTC. `option` names the pattern in errors. */
export function dateFormat(option: string, pattern: string, localeName: string, refuse: Refuse): DateFormat {
  if (/[YD]/.test(pattern.replace(/'[^']*'/g, ''))) {
    refuse(option, `uses Unicode tokens, where the year is y and the day is d, as in "yyyy-MM-dd". It is "${pattern}"`)
  }
  const { parse, format, utc } = library()
  const options = {
    in: utc,
    locale: loadLocale(localeName) ?? refuse('locale', `is "${localeName}", for which there are no month names`),
  }
  const write = (time: number) => format(time, pattern, options)

  function read(text: string): number | undefined {
    if (text.length > MAX_LENGTH || text !== text.trim()) return undefined
    const time = parse(text, pattern, REFERENCE, options).getTime()
    return Number.isNaN(time) ? undefined : time
  }

  try {
    const example = write(EXAMPLE)
    read(example)
    return { example, read, write }
  } catch (error) {
    return refuse(option, `is not a date format: ${(error as Error).message}`)
  }
}

function loadLocale(name: string): Locale | undefined {
  const given = localeOf(name) as Intl.Locale
  const { language, region } = given.maximize()
  for (const candidate of [
    given.baseName,
    `${language}-${region}`,
    language,
    `${language}-${new Intl.Locale(language).maximize().region}`,
  ]) {
    try {
      return Object.values<Locale>(require(`date-fns/locale/${candidate}`))[0]
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ERR_PACKAGE_PATH_NOT_EXPORTED') throw error
    }
  }
  return undefined
}
