import { setTimeout as sleep } from 'node:timers/promises'
import pages from '@pagewright/pages'
import views from '@pagewright/views'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { folderWith } from '../../../test/support/files.js'
import { appWith } from './support.js'

const catalogs = Object.fromEntries(
  ['en', 'de', 'de-AT', 'pt-BR', 'zh-Hans', 'zh-Hant'].map((locale) => [locale, { name: locale }]),
)

async function startApp(options) {
  const app = await appWith(catalogs, options)
  app.get('/', async (request, reply) => {
    const { t } = request
    await sleep(1)
    return reply.header('vary', 'Origin').send(t('name'))
  })
  app.get('/plain', () => 'ok')
  return app
}

const get = (app, language, url = '/') => app.inject({ url, headers: language ? { 'accept-language': language } : {} })

test('Accept-Language picks the closest locale, for requests that overlap', async () => {
  const expected = {
    '': 'en',
    '*': 'en',
    'de-at': 'de-AT',
    'de-CH,en;q=0.9': 'de',
    'ja, en;q=0.2, de;q=0.5': 'de',
    'de;q=0, pt': 'pt-BR',
    'zh-TW': 'zh-Hant',
    'zh-CN': 'zh-Hans',
    'zh-Hant-HK': 'zh-Hant',
    '../../x;;q=,': 'en',
  }
  const app = await startApp()
  const bodies = await Promise.all(Object.keys(expected).map(async (header) => [header, (await get(app, header)).body]))
  expect(Object.fromEntries(bodies)).toEqual(expected)
})

test('a language is found under its other code, and a region gets the variant that it uses', async () => {
  const app = await appWith({}, { locales: ['en', 'nb', 'he', 'es', 'es-419', 'pt-BR', 'pt-PT'], dir: undefined })
  app.get('/', (request) => request.locale)
  const expected = { no: 'nb', iw: 'he', 'es-MX': 'es-419', 'es-ES': 'es', 'pt-AO': 'pt-PT', pt: 'pt-BR' }
  for (const [header, locale] of Object.entries(expected)) expect((await get(app, header)).body).toBe(locale)
})

test('only a response that used the locale gets Content-Language and Vary', async () => {
  const app = await startApp()
  expect((await get(app, 'de')).headers).toMatchObject({ 'content-language': 'de', vary: 'Origin, Accept-Language' })
  const { headers } = await get(app, 'de', '/plain')
  expect([headers['content-language'], headers.vary]).toEqual([undefined, undefined])
})

test('localeOf comes first, unless it gives no locale on offer', async () => {
  const app = await startApp({ localeOf: ({ query }) => query.lang })
  const chosen = await get(app, 'de', '/?lang=pt_br')
  expect([chosen.body, chosen.headers.vary]).toEqual(['pt-BR', 'Origin, Cookie'])
  for (const url of ['/', '/?lang=xx', '/?lang=a&lang=b', '/?lang=%0d%0a'])
    expect((await get(app, 'de', url)).body).toBe('de')
})

test('localeOf is asked again, so an early read does not hide a session that loads later', async () => {
  const app = await startApp({ localeOf: (request) => request.user?.locale })
  app.addHook('onRequest', async (request) => {
    request.user = request.locale === 'en' ? { locale: 'de' } : undefined
  })
  expect((await get(app)).body).toBe('de')
})

test('a hook can set the locale, and a value that is not on offer changes nothing', async () => {
  const app = await startApp()
  app.addHook('onRequest', async (request) => {
    request.locale = request.query.lang
  })
  expect((await get(app, 'pt', '/?lang=de-CH')).body).toBe('de')
  expect((await get(app, 'pt', '/?lang=xx')).body).toBe('pt-BR')
})

test('the locale in the URL beats a hook, localeOf and the header', async () => {
  const app = await appWith(catalogs, { localeOf: () => 'zh-Hans' })
  app.addHook('onRequest', async (request) => {
    request.locale = 'pt-BR'
  })
  await app.register(views).register(pages, { dir: folderWith({ 'a.ejs': "<%= t('name') %>" }), localePrefix: true })
  const { body, headers } = await get(app, 'en', '/de/a')
  expect([body, headers['content-language'], headers.vary]).toEqual(['de', 'de', undefined])
})

test('an app with no catalogues still gets its locale', async () => {
  const app = await appWith({}, { locales: ['en', 'de'], dir: undefined })
  app.get('/', (request) => request.locale)
  expect((await get(app, 'de')).body).toBe('de')
})

test.each([
  ['de en-US en-GB', 'en-AU,en-GB;q=0.9,en;q=0.8', 'en-GB'],
  ['de en-US en-GB', 'en-IN', 'en-GB'],
  ['de en-GB en-US', 'en', 'en-US'],
  ['de en-GB en', 'en-CA', 'en'],
  ['en zh-CN zh-TW', 'zh-HK', 'zh-TW'],
  ['en de', 'gsw', 'de'],
  ['en es fr', 'ca,fr;q=0.9', 'fr'],
  ['en zh', 'zh-TW', 'zh'],
  ['en de-DE de', 'de-CH', 'de'],
  ['en de-x-formal de', 'de-AT', 'de'],
  ['en ca ca-valencia', 'xx,ca-valencia;q=0.5', 'ca-valencia'],
  ['en fil', 'tl', 'fil'],
  ['de en', 'und,x-a,en-a,abcdefgh', 'en'],
  ['de en-US en-GB', 'en,en-US;q=0', 'en-GB'],
  ['en de-AT', 'de-CH,de;q=0', 'en'],
  ['en de de-AT', 'de-AT,de;q=0', 'de-AT'],
  ['en de', 'en;q=0', 'de'],
  ['en de', '*,en;q=0.000', 'de'],
  ['en de', 'en;q=0,de;q=0', 'en'],
])('of %s, the header %s gets %s', async (offered, header, locale) => {
  const app = await appWith({}, { locales: offered.split(' '), dir: undefined })
  app.get('/', (request) => request.locale)
  expect((await get(app, header)).body).toBe(locale)
})

test('a language that the app names and does not offer leaves the choice to the header', async () => {
  const app = await appWith({}, { locales: ['fr', 'en', 'de', 'nb'], dir: undefined, localeOf: ({ query }) => query.l })
  app.get('/', (request) => request.locale)
  expect([(await get(app, 'de', '/?l=cy')).body, (await get(app, 'de', '/?l=nn')).body]).toEqual(['de', 'nb'])
})

test('any header gets a locale that is on offer', async () => {
  const app = await startApp()
  const parts = fc.constantFrom(
    ...'en de zh und x u i root Hant Latn AT 419 1996 abcdefgh - - - _ , , ;q=0 *'.split(' '),
  )
  const property = fc.asyncProperty(fc.array(parts, { maxLength: 12 }), async (header) => {
    expect(catalogs).toHaveProperty([app.i18n.t(header.join(''), 'name')])
  })
  await fc.assert(property, { seed: 47, numRuns: 2000 })
})
