import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { afterAll, expect } from 'vitest'
import { png } from '../helpdesk/client.js'
import { browserTests } from '../support/browser.js'
import { field, fill, press, sees } from './page.js'
import { addEvent, createSite, GUEST, ORGANISER } from './support.js'

const inBrowser = browserTests()
const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8')
const app = await createSite()
const origin = await app.listen({ host: '127.0.0.1', port: 0 })
afterAll(() => app.close())

const reload = ({ id }) => app.container.get('events').find(id)

async function logIn(page, path) {
  await page.goto(origin + path)
  await fill(page, ORGANISER)
  await press(page, 'Anmelden')
}

inBrowser('without JavaScript, a visitor goes back and forth through the checkout, and books once', async (open) => {
  const [page, event] = await Promise.all([open({ javaScriptEnabled: false }), addEvent(app)])
  await page.goto(`${origin}/checkout/${event.slug}/tickets`)
  await page.getByLabel('Stalls').selectOption('2')
  await press(page, 'Continue')
  await page.goBack()
  expect(await page.getByLabel('Stalls').inputValue()).toBe('2')
  await page.getByLabel('Stalls').selectOption('3')
  await press(page, 'Continue')
  await fill(page, GUEST)
  await press(page, 'Continue')
  await press(page, 'Confirm booking')
  await sees(page, 'Your seats are booked')
  await page.goBack()
  expect([await page.locator('h1').textContent(), reload(event).seatsLeft]).toEqual(['Your seats are booked', 4])
})

inBrowser('without JavaScript, an organiser changes the rows of an event', async (open) => {
  const [page, event] = await Promise.all([open({ javaScriptEnabled: false }), addEvent(app)])
  await logIn(page, `/de/organiser/edit/${event.id}`)
  await press(page, 'Entfernen')
  await press(page, 'Kartenart hinzufügen')
  await fill(page, { 'tickets[1][name]': 'Loge', 'tickets[1][price]': '42,50', 'tickets[1][seats]': '4' })
  await page.keyboard.press('Enter')
  await sees(page, 'ist gespeichert')
  expect(reload(event).tickets).toMatchObject([{ name: 'Gallery' }, { name: 'Loge', cents: 4250 }])
})

inBrowser('live checks run under the content security policy, and a refused save keeps the poster', async (open) => {
  const [page, event] = await Promise.all([open(), addEvent(app)])
  const faults = []
  page.on('pageerror', ({ message }) => faults.push(message))
  page.on('console', (message) => message.text().includes('Content Security Policy') && faults.push(message.text()))
  await logIn(page, `/de/organiser/edit/${event.id}`)

  await field(page, 'poster').setInputFiles({ name: 'poster.png', mimeType: 'image/png', buffer: png(8, 8) })
  await fill(page, { slug: 'open-choir', title: 'Renamed' })
  await sees(page, 'Eine andere Veranstaltung hat oder hatte diesen Kurznamen.')
  await page.getByRole('button', { name: 'Speichern' }).click()
  await page.locator('[name=slug]:focus').waitFor()
  await fill(page, { slug: event.slug })
  await page.locator('.error').waitFor({ state: 'detached' })
  await press(page, 'Speichern')
  expect(reload(event)).toMatchObject({ title: 'Renamed', hasPoster: true })
  expect(faults).toEqual([])
})

inBrowser('axe-core finds nothing, and nothing is too wide, in German on a phone', async (open) => {
  const page = await open({ viewport: { width: 320, height: 800 }, bypassCSP: true })
  await page.addInitScript(AXE)
  const found = []
  const examine = async () => {
    const run = "axe.run({ iframes: false, resultTypes: ['violations'] }).then(({ violations }) => violations)"
    const violations = await page.evaluate(run)
    found.push(...violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${page.url()} ${id} ${html}`)))
    if (await page.evaluate('document.documentElement.scrollWidth > innerWidth'))
      found.push(`${page.url()} is too wide`)
  }
  const visit = async (...paths) => {
    for (const path of paths) await page.goto(`${origin}/de${path}`).then(examine)
  }

  const word = 'W'.repeat(40)
  const tickets = [{ name: word, price: '1250', seats: 1000 }]
  const starts = new Date(Date.now() + 86_400_000)
  const { id, slug } = await addEvent(app, { title: word, description: word, starts, tickets })
  await visit('', '/nope', '/login', `/events/${slug}`, `/checkout/${slug}/tickets`)
  await page.getByLabel(word).selectOption('8')
  await press(page, 'Weiter').then(examine)
  await fill(page, { name: word, email: `${word}@example.com` })
  await press(page, 'Weiter').then(examine)
  await press(page, 'Verbindlich buchen').then(examine)
  await logIn(page, '/de/organiser').then(examine)
  await visit(`/organiser/sales/${id}`)
  await page.goto(`${origin}/de/organiser/edit/${id}`)
  // Only the real post finds this, so the page comes back with its summary.
  await fill(page, { 'tickets[0][seats]': '1' })
  await press(page, 'Speichern')
  await sees(page, 'Es sind schon mehr verkauft.').then(examine)
  expect(found).toEqual([])
})
