import { join } from 'node:path'

const root = new URL(import.meta.url).searchParams.get('root')
export const LOCALES = 'en de fr es it nl pl pt-BR sv da fi cs tr el ru uk ar he ja zh-Hant'.split(' ')

const site = (locales) => async (app) => {
  if (locales) await app.register(import('@pagewright/i18n'), { locales, dir: join(root, 'locales') })
  await app.register(import('@pagewright/views'))
  await app.register(import('@pagewright/pages'), { dir: join(root, 'pages'), localePrefix: locales !== undefined })
}

export const contenders = { 'no i18n': site(), '1 locale': site(LOCALES.slice(0, 1)), '20 locales': site(LOCALES) }
