import { getAtPath, getLanguage, type Localization } from '@pagewright/core'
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

/** Asks the app's translator, and then its catalogues. */
export function findOwnTemplate(
  messageConfig: MessageConfig,
  code: string,
  options: MessageOptions,
): string | undefined {
  const message = messageConfig.templates[code] as string
  if (messageConfig.translator === null) return message
  const translator = messageConfig.translator ?? options.translator
  const { catalogs } = options
  if (!translator && !catalogs) return undefined

  const { locale = 'en' } = options
  const request = { code, rule: messageConfig.rule, locale }
  const translated =
    typeof translator === 'function' ? translator(message, request) : translator?.translate(message, request)
  expectSync(translated, 'The translator')
  if (translated && translated !== message) return translated

  for (const name of catalogs ? [locale, getLanguage(locale)] : []) {
    for (const entry of [...listCodeKeys(messageConfig, code), message]) {
      const found = getAtPath(catalogs, [name, entry])
      if (typeof found === 'string') return found
    }
  }
  return undefined
}

/**
 * Returns the key of the i18n plugin's message for an issue: the rule's message if that is a key, or else one such as
 * `validation.isEmpty`. Such a general key counts only if the visitor's own language has it. Otherwise i18n's fallback
 * language would hide a built-in translation.
 */
export function findI18nKey(messageConfig: MessageConfig, code: string, localization: Localization, locale: string) {
  const message = messageConfig.templates[code] as string
  if (localization.findCatalog(locale, message)) return message
  return listCodeKeys(messageConfig, code)
    .map((key) => `validation.${key}`)
    .find((key) => getLanguage(localization.findCatalog(locale, key) ?? '') === getLanguage(locale))
}

export function findBuiltInTemplate(
  { templates }: MessageConfig,
  code: string,
  { locale = 'en' }: MessageOptions,
): string {
  const message = templates[code] as string
  const key = locale === 'en' ? undefined : KEYS.get(message)
  return (key && BUILT_IN.get(getLanguage(locale))?.[key]) ?? message
}

/** If the app wrote its own message for a rule, a catalogue's general entry for the code must not replace it. */
function listCodeKeys({ rule, templates, defaults }: MessageConfig, code: string): string[] {
  return defaults?.[code] === templates[code] ? [`${rule}.${code}`, code] : []
}
