import { findFormLocale, getLanguage, lazy } from '@pagewright/core'
import { cacheByName } from '../formats/cache.ts'
import { DAY_MS } from '../formats/dates.ts'
import { SHARED_MESSAGES } from '../formats/messages.ts'
import { formatSize } from '../formats/sizes.ts'
import type { TimeZone } from '../formats/time-zones.ts'

/** What only the issues of other libraries need. They are model-translated. */
const OWN_MESSAGES = {
  en: {
    exactLength: 'Use exactly %count% characters.',
    multiple: 'Enter a multiple of %step%.',
    checkEntries: 'Check what you have entered.',
  },
  de: {
    exactLength: 'Verwenden Sie genau %count% Zeichen.',
    multiple: 'Geben Sie ein Vielfaches von %step% ein.',
    checkEntries: 'Prüfen Sie Ihre Angaben.',
  },
  es: {
    exactLength: 'Use exactamente %count% caracteres.',
    multiple: 'Introduzca un múltiplo de %step%.',
    checkEntries: 'Revise los datos introducidos.',
  },
  fr: {
    exactLength: 'Utilisez exactement %count% caractères.',
    multiple: 'Saisissez un multiple de %step%.',
    checkEntries: 'Vérifiez votre saisie.',
  },
}

export type MessageKey = keyof typeof SHARED_MESSAGES.en | keyof typeof OWN_MESSAGES.en

/** Our messages in one locale, and the numbers and dates that go into them. */
export class Phrasebook {
  readonly locale: string
  readonly #messages: Record<MessageKey, string>
  readonly #getNumbers = lazy(
    () => new Intl.NumberFormat(this.locale, { useGrouping: false, maximumSignificantDigits: 21 }),
  )
  readonly #getDates = cacheByName((timeStyle) => {
    const time = timeStyle === '' ? {} : { timeStyle: timeStyle as 'short' | 'medium' }
    return new Intl.DateTimeFormat(this.locale, { dateStyle: 'medium', timeZone: 'UTC', ...time })
  })

  /** A language that we have no messages in gets English, and so do its numbers and dates. */
  constructor(locale: string) {
    const wanted = getLanguage(locale)
    const language = Object.hasOwn(OWN_MESSAGES, wanted) ? (wanted as keyof typeof OWN_MESSAGES) : 'en'
    this.locale = language === wanted && isLocale(locale) ? locale : language
    this.#messages = { ...SHARED_MESSAGES[language], ...OWN_MESSAGES[language] }
  }

  say(key: MessageKey, tokens: Record<string, string> = {}): string {
    return this.#messages[key].replace(/%(\w+)%/g, (_, name) => tokens[name] ?? '')
  }

  writeNumber(value: number | bigint): string {
    return this.#getNumbers().format(value)
  }

  writeSize(bytes: number): string {
    // An author who writes 1_000_000 means 1 MB.
    return formatSize(
      bytes,
      (amount) => this.writeNumber(amount),
      bytes % 1000 === 0 && bytes % 1024 !== 0 ? 1000 : 1024,
    )
  }

  /** A field without a zone is typed in UTC, and needs no time of day for midnight. */
  writeDate(time: number, zone: TimeZone | undefined): string {
    const wallTime = zone?.toWallTime(time) ?? time
    const timeStyle = !zone && wallTime % DAY_MS === 0 ? '' : wallTime % 60_000 === 0 ? 'short' : 'medium'
    return this.#getDates(timeStyle).format(wallTime)
  }
}

function isLocale(locale: string): boolean {
  try {
    return Intl.getCanonicalLocales(locale).length > 0
  } catch {
    return false
  }
}

const getPhrasebook = cacheByName((locale) => new Phrasebook(locale))

/** Asking for the locale makes the response vary by language, so call it only when there is something to say. */
export function findPhrasebook(request: object | undefined): Phrasebook {
  return getPhrasebook(findFormLocale(request) ?? 'en')
}
