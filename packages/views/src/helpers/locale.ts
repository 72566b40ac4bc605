import { findLocalization, findScript, type Localization, type UrlString } from '@pagewright/core'
import type { FastifyReply } from 'fastify'
import { refusePromise } from '../promises/pending.ts'
import { MISSING } from '../render/free-name.ts'
import type { Render } from '../render/render.ts'
import { safeHtml } from '../render/safe.ts'
import { formatAttributes } from './attrs.ts'
import { readTextArgument } from './escape.ts'
import { FormatCache } from './format-cache.ts'
import { findLinks, getRequest } from './links.ts'
import type { BuiltInHelper } from './registry.ts'

/** The current page in one locale. */
export interface Alternate {
  readonly locale: string
  /** The name of the language in that language, such as `Deutsch`. */
  readonly name: string
  readonly href: UrlString
  readonly isCurrent: boolean
}

const RIGHT_TO_LEFT = ['Adlm', 'Arab', 'Aran', 'Hebr', 'Mand', 'Nkoo', 'Rohg', 'Samr', 'Syrc', 'Thaa']

/** The i18n plugin's locale for a render: that of its options, else that of the request, else the first. */
export function getRenderLocale(render: Render, app: object | undefined): string {
  return render.once(getRenderLocale, () => {
    const request = getRequest(render)
    const localization = findLocalization(request ?? app) as Localization
    const own = refusePromise(render.options.locale, 'The locale is', 'Await it first.')
    return own === undefined && request ? localization.getLocale(request) : localization.matchLocale(own)
  })
}

/** `t`, `langAttrs`, `alternates` and `hreflangLinks`. */
export function createLocaleHelpers(app: object | undefined): BuiltInHelper[] {
  const attributes = new FormatCache((lang = '') => {
    const dir = RIGHT_TO_LEFT.includes(findScript(lang) ?? '') ? 'rtl' : 'ltr'
    return safeHtml(formatAttributes({ lang, dir }))
  })
  const names = new FormatCache(
    (locale = '') => new Intl.DisplayNames(locale, { type: 'language' }).of(locale) ?? locale,
  )

  function listTranslations(render: Render, isCanonical = false) {
    const request = getRequest(render)
    return (request && findLinks(render, app)?.listTranslations(request, isCanonical)) ?? []
  }

  const helpers: Record<string, (render: Render, localization: Localization) => unknown> = {
    t: (render, localization) => (key: string, values?: object) =>
      localization.translate(getRenderLocale(render, app), key, values, !render.isMarkup),

    langAttrs: (render) => () => attributes.get(getRenderLocale(render, app), undefined),

    alternates: (render) => (): Alternate[] =>
      listTranslations(render).map(({ locale, href }) => ({
        locale,
        name: names.get(locale, undefined),
        href,
        isCurrent: locale === getRenderLocale(render, app),
      })),

    hreflangLinks: (render) => (origin?: string | URL) => {
      const reply = render.http?.reply as FastifyReply | undefined
      const translations = reply && reply.statusCode < 400 ? listTranslations(render, true) : []
      const [first] = translations
      if (reply === undefined || first === undefined) return ''
      const start = readTextArgument('hreflangLinks', origin) || `${reply.request.protocol}://${reply.request.host}`
      const tags = [...translations, { locale: 'x-default', href: first.href }].map(({ locale, href }) =>
        formatAttributes({ rel: 'alternate', hreflang: locale, href: start.replace(/\/$/, '') + href }),
      )
      return safeHtml(tags.map((tag) => `<link ${tag}>`).join('\n'))
    },
  }

  return Object.entries(helpers).map(([name, create]) => ({
    name,
    hasCommonName: true,
    plugin: 'i18n',
    resolve({ render }) {
      const localization = findLocalization(getRequest(render) ?? app)
      return localization === undefined ? MISSING : create(render, localization)
    },
  }))
}
