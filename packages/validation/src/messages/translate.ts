import { getAtPath, getLanguage } from '@pagewright/core'
import { expectSync } from '../errors.ts'
import { de } from './de.ts'
import { type Catalog, en } from './en.ts'
import { es } from './es.ts'
import { fr } from './fr.ts'
import type { MessageOptions } from './options.ts'
import type { Voice } from './raw-issue.ts'

const BUILT_IN = new Map(Object.entries({ en, de, es, fr }))
const KEYS = new Map(Object.entries(en).map(([key, message]) => [message, key as keyof Catalog]))

export const BUILT_IN_LOCALES = [...BUILT_IN.keys()]

/** Asks the translator, then the app's catalogues, then the built-in ones. */
export function translate(voice: Voice, code: string, options: MessageOptions): string {
  const message = voice.templates[code] as string
  if (voice.translator === null) return message
  const { locale = 'en', catalogs } = options

  const translator = voice.translator ?? options.translator
  if (locale === 'en' && !translator && !catalogs) return message
  const request = { code, rule: voice.rule, locale }
  const translated =
    typeof translator === 'function' ? translator(message, request) : translator?.translate(message, request)
  expectSync(translated, 'The translator')
  if (translated && translated !== message) return translated

  // A message that was written for one rule says more than the catalogue's entry for its code.
  const key = KEYS.get(message)
  const entries = voice.defaults?.[code] === message ? [`${voice.rule}.${code}`, code, message] : [message]
  const language = getLanguage(locale)
  for (const name of catalogs ? [locale, language] : []) {
    for (const entry of entries) {
      const found = getAtPath(catalogs, [name, entry])
      if (typeof found === 'string') return found
    }
  }
  return (key && BUILT_IN.get(language)?.[key]) ?? message
}
