import { getAtPath, getLanguage } from '@pagewright/core'
import { expectSync } from '../errors.ts'
import { de } from './de.ts'
import { type Catalog, en } from './en.ts'
import { es } from './es.ts'
import { fr } from './fr.ts'
import type { MessageOptions } from './options.ts'
import type { MessageConfig } from './raw-issue.ts'

const BUILT_IN = new Map(Object.entries({ en, de, es, fr }))
const KEYS = new Map(Object.entries(en).map(([key, message]) => [message, key as keyof Catalog]))

export const BUILT_IN_LOCALES = [...BUILT_IN.keys()]

/** Asks the translator, then the app's catalogues, then the built-in ones. */
export function translate(messageConfig: MessageConfig, code: string, options: MessageOptions): string {
  const message = messageConfig.templates[code] as string
  if (messageConfig.translator === null) return message
  const { locale = 'en', catalogs } = options

  const translator = messageConfig.translator ?? options.translator
  if (locale === 'en' && !translator && !catalogs) return message
  const request = { code, rule: messageConfig.rule, locale }
  const translated =
    typeof translator === 'function' ? translator(message, request) : translator?.translate(message, request)
  expectSync(translated, 'The translator')
  if (translated && translated !== message) return translated

  // If the app wrote its own message for this rule, the catalogue's general entry for the code must not replace it.
  const key = KEYS.get(message)
  const entries =
    messageConfig.defaults?.[code] === message ? [`${messageConfig.rule}.${code}`, code, message] : [message]
  const language = getLanguage(locale)
  for (const name of catalogs ? [locale, language] : []) {
    for (const entry of entries) {
      const found = getAtPath(catalogs, [name, entry])
      if (typeof found === 'string') return found
    }
  }
  return (key && BUILT_IN.get(language)?.[key]) ?? message
}
