// What Chromium does to text before the server sees it.
import i18n from '@pagewright/i18n'
import validation from '@pagewright/validation'
import { expect, test, vi } from 'vitest'
import { browserTests } from '../support/browser.js'
import { projectWith } from '../support/files.js'
import { code, siteWith } from './support.js'

const inBrowser = browserTests()

const pageWith = (schema, controls) => ({
  'index.ejs': `<!doctype html><form <%= form.attrs() %>>${controls}<button>Save</button></form>`,
  'index.ejs.js': code(`definePage({ actions: { default: action(${schema}, save) } })`),
})
const NUMBERS = pageWith(
  'v.form({ count: v.integer().optional(), pin: v.text(v.digits()) })',
  "<%= form.field('count') %><%= form.field('pin') %>",
)

async function typeAndSave(app, page, texts) {
  await page.goto(await app.listen({ host: '127.0.0.1', port: 0 }))
  for (const [name, text] of Object.entries(texts)) await page.locator(`[name=${name}]`).pressSequentially(text)
  await page.getByRole('button').click()
  return vi.waitUntil(() => app.saved[0], 10_000)
}

inBrowser('digits of another script arrive as numbers and codes', async (open) => {
  for (const [locale, count, pin] of [
    ['ar', '٤٢', '٠٧'],
    ['fa', '۴۲', '۰۷'],
    ['ja', '４２', '０７'],
  ]) {
    const app = await siteWith(NUMBERS, { before: (each) => each.register(validation, { locale, locales: [locale] }) })
    expect(await typeAndSave(app, await open(), { count, pin })).toEqual({ count: 42, pin: '07' })
  }
})

test('only a site that offers such a language loses its number inputs, and varies by language', async () => {
  const dir = projectWith({ 'en.json': '{}', 'ar.json': '{}' })
  const withI18n = (app) => app.register(i18n, { locales: ['en', 'ar'], dir })
  for (const [before, language, isNumber, varies] of [
    [(app) => app.register(validation), 'ar', true, false],
    [(app) => app.register(validation, { catalogs: { ar: {} } }), 'ar', false, true],
    [withI18n, 'ar', false, true],
    [withI18n, 'en', true, true],
    [(app) => withI18n(app).register(validation), 'ar', false, true],
  ]) {
    const app = await siteWith(NUMBERS, { before })
    const { body, headers } = await app.inject({ url: '/', headers: { 'accept-language': language } })
    expect([body.includes('type="number"'), /accept-language/i.test(headers.vary)]).toEqual([isNumber, varies])
  }
})

inBrowser('an email input and a text input give one spelling of an address', async (open) => {
  const field = 'v.text(v.emailAddress({ normalize: true }))'
  const controls = "<input type='email' name='raw'><%= form.field('a', { type: 'email' }) %><%= form.field('b') %>"
  const app = await siteWith(pageWith(`v.form({ raw: v.text(), a: ${field}, b: ${field} })`, controls))
  const typed = 'jo@müller.de'
  const saved = await typeAndSave(app, await open(), { raw: typed, a: typed, b: typed })
  expect(saved).toEqual({ raw: 'jo@xn--mller-kva.de', a: typed, b: typed })
})
