import {
  findLocalization,
  findScript,
  type HtmlString,
  type Localization,
  type Translate,
  type UrlString,
} from '@pagewright/core'
import type { FastifyReply } from 'fastify'
import { refusePromise } from '../promises/pending.ts'
import { MISSING } from '../render/free-name.ts'
import type { Render } from '../render/runtime.ts'
import { safeHtml } from '../render/safe.ts'
import { formatAttributes } from './attrs.ts'
import { readTextArgument } from './escape.ts'
import { FormatCache } from './format-cache.ts'
import type { Definition, HelperSet, HtmlResult } from './helper-set.ts'
import { findLinks } from './links.ts'
import { getRequest } from './request.ts'

/** The current page in one locale. */
export interface Alternate {
  readonly locale: string
  /** The name of the language in that language, such as `Deutsch`. */
  readonly name: string
  readonly href: UrlString
  readonly isCurrent: boolean
}

export interface LocaleHelpers {
  /** A message in the visitor's locale. */
  t(key: string, values?: object): string
  /** The `lang` and `dir` attributes for that locale. */
  langAttrs(): HtmlString
  /** This page in each locale. */
  alternates(): Alternate[]
  /** The same as `<link>` tags. */
  hreflangLinks(origin?: string | URL): HtmlString
}

export const localeHelpers: HelperSet<LocaleHelpers> = {
  t: needingI18n((render, app, localization) => render.once(createT, () => createT(render, app, localization))),
  langAttrs: needingI18n((render, app) => () => languageAttributes.get(getRenderLocale(render, app), undefined)),
  alternates: needingI18n((render, app) => alternates.bind(undefined, render, app)),
  hreflangLinks: needingI18n((render, app) => hreflangLinks.bind(undefined, render, app)),
}

/** Defines a helper that exists only if the app has the i18n plugin. */
function needingI18n<Helper>(
  create: (render: Render, app: object | undefined, localization: Localization) => Helper,
): Definition<Helper> {
  return {
    hasCommonName: true,
    isPerRender: true,
    plugin: 'i18n',
    resolve({ render }, { app }) {
      const localization = findLocalization(getRequest(render) ?? app)
      return localization === undefined ? MISSING : create(render, app, localization)
    },
  }
}

/** The locale is read at the first call, because reading it adds headers to the response. */
function createT(render: Render, app: object | undefined, localization: Localization): Translate {
  let translate: Translate | undefined
  return (key, values) => {
    translate ??= localization.getTranslate(getRenderLocale(render, app), !render.isMarkup)
    return translate(key, values)
  }
}

const RIGHT_TO_LEFT = ['Adlm', 'Arab', 'Aran', 'Hebr', 'Mand', 'Nkoo', 'Rohg', 'Samr', 'Syrc', 'Thaa']

const languageAttributes = new FormatCache((lang = '') => {
  const dir = RIGHT_TO_LEFT.includes(findScript(lang) ?? '') ? 'rtl' : 'ltr'
  return safeHtml(formatAttributes({ lang, dir }))
})
const languageNames = new FormatCache(
  (locale = '') => new Intl.DisplayNames(locale, { type: 'language' }).of(locale) ?? locale,
)

/** The i18n plugin's locale for a render: that of its options, else that of the request, else the first. */
export function getRenderLocale(render: Render, app: object | undefined): string {
  return render.once(getRenderLocale, () => {
    const request = getRequest(render)
    const localization = findLocalization(request ?? app) as Localization
    const own = refusePromise(render.options.locale, 'The locale is', 'Await it first.')
    return own === undefined && request ? localization.getLocale(request) : localization.matchLocale(own)
  })
}

function alternates(render: Render, app: object | undefined): Alternate[] {
  return listTranslations(render, app).map(({ locale, href }) => ({
    locale,
    name: languageNames.get(locale, undefined),
    href,
    isCurrent: locale === getRenderLocale(render, app),
  }))
}

function hreflangLinks(render: Render, app: object | undefined, origin?: string | URL): HtmlResult {
  const reply = render.http?.reply as FastifyReply | undefined
  const translations = reply && reply.statusCode < 400 ? listTranslations(render, app, true) : []
  const [first] = translations
  if (reply === undefined || first === undefined) return ''
  const start = readTextArgument('hreflangLinks', origin) || `${reply.request.protocol}://${reply.request.host}`
  const tags = [...translations, { locale: 'x-default', href: first.href }].map(({ locale, href }) =>
    formatAttributes({ rel: 'alternate', hreflang: locale, href: start.replace(/\/$/, '') + href }),
  )
  return safeHtml(tags.map((tag) => `<link ${tag}>`).join('\n'))
}

function listTranslations(render: Render, app: object | undefined, isCanonical = false) {
  const request = getRequest(render)
  return (request && findLinks(render, app)?.listTranslations(request, isCanonical)) ?? []
}
