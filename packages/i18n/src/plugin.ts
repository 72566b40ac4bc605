import { INSPECT, LOCALIZATION, type Localization } from '@pagewright/core'
import type { FastifyInstance, FastifyPluginAsync, FastifyRequest } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { Catalogs } from './catalogs/catalogs.ts'
import type { I18n } from './fastify/decorators.ts'
import { type I18nOptions, readOptions } from './fastify/options.ts'
import { RequestLocales } from './fastify/request-locales.ts'
import { Translator } from './translator.ts'

async function register(app: FastifyInstance, options: I18nOptions): Promise<void> {
  const { locales, dir, localeOf, timeZone, development } = readOptions(options)
  const catalogs = new Catalogs(locales, dir)
  const translator = new Translator(catalogs, { timeZone, development, log: app.log })
  const requests = new RequestLocales(app, locales, localeOf)

  const localization: Localization = {
    locales,
    getLocale: (request) => requests.get(request as FastifyRequest),
    setLocale: (request, locale) => requests.set(request as FastifyRequest, locale),
    matchLocale: (locale) => requests.match(locale) ?? locales[0],
    addUrlReader: (read) => requests.addUrlReader(read),
    findCatalog: (locale, key) => catalogs.find(localization.matchLocale(locale), key)?.locale,
    translate: (locale, key, values, asText) => localization.getTranslate(locale, asText)(key, values),
    getTranslate: (locale, asText) => translator.getTranslate(localization.matchLocale(locale), asText),
  }

  const t: I18n['t'] = (locale, key, values) => localization.translate(locale ?? locales[0], key, values)

  app.decorate(LOCALIZATION, localization)
  app.decorate('i18n', { locales, t, ...{ [INSPECT]: () => catalogs.inspect() } })
  app.decorateRequest(LOCALIZATION, { getter: () => localization })
  app.decorateRequest('locale', {
    getter() {
      return requests.get(this)
    },
    setter(locale) {
      requests.set(this, locale)
    },
  })
  // A getter, so that `const { t } = request` works.
  app.decorateRequest('t', {
    getter() {
      return (key: string, values?: object) => translator.getTranslate(requests.get(this))(key, values)
    },
  })
}

/**
 * Adds `request.locale`, `request.t()` and `app.i18n`. Views, pages and validation follow that locale.
 *
 * @example
 * await app.register(i18n, { locales: ['en', 'de'], dir: 'locales' })
 * app.get('/', (request) => request.t('seats', { count: 2 }))
 */
export const i18n: FastifyPluginAsync<I18nOptions> = fastifyPlugin(register, {
  fastify: '5.x',
  name: '@pagewright/i18n',
})
