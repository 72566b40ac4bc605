import type { utc } from '@date-fns/utc'
import { lazy, require } from '@pagewright/core'
import type { format, Locale, parse } from 'date-fns'
import type { RejectOption } from '../../options/checks.ts'
import { parseLocale } from '../../options/option.ts'

const library = lazy(() => ({
  parse: require('date-fns/parse').parse as typeof parse,
  format: require('date-fns/format').format as typeof format,
  utc: require('@date-fns/utc').utc as typeof utc,
}))

/** Supplies the parts of a date that a format leaves out. It is in a leap year, so that `dd.MM` accepts 29.02. */
const REFERENCE = Date.UTC(2000, 0, 1)
const EXAMPLE = Date.UTC(2031, 11, 24, 18, 30)
const MAX_LENGTH = 200
/** The codes for a missing locale: from the build's copy of the library, and from the installed one. */
const NO_SUCH_LOCALE: unknown[] = ['MODULE_NOT_FOUND', 'ERR_PACKAGE_PATH_NOT_EXPORTED']
const ISO_START = /^\d{4}-\d\d-\d\d/

export interface DateFormat {
  readonly example: string
  read(text: string): number | undefined
  write(time: number): string
}

/** Reads and writes dates in a pattern of Unicode tokens, always in UTC. `option` names the pattern in errors. */
export function createDateFormat(
  option: string,
  pattern: string,
  localeName: string,
  rejectOption: RejectOption,
): DateFormat {
  if (/[YD]/.test(pattern.replace(/'[^']*'/g, ''))) {
    rejectOption(
      option,
      `uses Unicode tokens, where the year is y and the day is d, as in "yyyy-MM-dd". It is "${pattern}"`,
    )
  }
  const { parse, format, utc } = library()
  const options = { in: utc, locale: requireLocale(localeName, rejectOption) }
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
    return rejectOption(option, `is not a date format: ${(error as Error).message}`)
  }
}

/** The ways in which a locale writes a day, the one in digits first. */
export function listLocalFormats(localeName: string, rejectOption: RejectOption): DateFormat[] {
  const { formatLong } = requireLocale(localeName, rejectOption)
  const [short = '', ...longer] = (['short', 'medium', 'long'] as const).map((width) => formatLong.date({ width }))
  // The month's name may replace its number. Some locales read a dot after the name as a part of it.
  const named = [short.replace(/M+/, 'MMMM'), short.replace(/M+\./, 'MMM')]
  return Array.from(new Set([short, ...longer, ...named]), (pattern) =>
    createDateFormat('locale', pattern, localeName, rejectOption),
  )
}

/** Reads text in `pattern`, or without one in any format of the locale. With neither, it reads nothing. */
export function createDateReader(
  option: string,
  pattern: string | undefined,
  localeName: string | undefined,
  rejectOption: RejectOption,
): DateFormat['read'] {
  if (pattern !== undefined) return createDateFormat(option, pattern, localeName ?? 'en', rejectOption).read
  const formats = localeName === undefined ? [] : listLocalFormats(localeName, rejectOption)
  return (text) => (ISO_START.test(text) ? undefined : formats.map(({ read }) => read(text)).find(Number.isFinite))
}

function requireLocale(name: string, rejectOption: RejectOption): Locale {
  return loadLocale(name) ?? rejectOption('locale', `is "${name}", for which there are no month names`)
}

function loadLocale(name: string): Locale | undefined {
  const given = parseLocale(name) as Intl.Locale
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
      if (!NO_SUCH_LOCALE.includes((error as NodeJS.ErrnoException).code)) throw error
    }
  }
  return undefined
}
