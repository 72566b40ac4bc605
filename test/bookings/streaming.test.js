import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { browserTests } from '../support/browser.js'
import { folderWith } from '../support/files.js'
import { openStream } from '../support/stream.js'
import { addEvent, book, createSite, ORGANISER } from './support.js'

const inBrowser = browserTests()

async function serve(options) {
  const app = await createSite(options)
  onTestFinished(() => app.close())
  return { app, origin: await app.listen({ host: '127.0.0.1', port: 0 }) }
}

inBrowser('an open page follows the seats, and the sales figures arrive in their place', async (open) => {
  const { app, origin } = await serve()
  const event = await addEvent(app)
  const page = await open()
  await page.goto(`${origin}/events/${event.slug}`)
  await book(app, event, [2, 1])
  await page.getByText('4 seats left').waitFor()
  expect(await page.getByText('Book tickets').isVisible()).toBe(true)
  await book(app, event, [3, 1])
  await page.getByText('Sold out').waitFor()
  expect(await page.getByText('Book tickets').isVisible()).toBe(false)

  await page.request.post(`${origin}/login`, { form: ORGANISER })
  const response = await page.goto(`${origin}/organiser/sales/${event.id}`)
  expect(await response.text()).toContain('Adding up the sales…')
  expect(await page.locator('main .totals dd').allTextContents()).toEqual(['2', '7 / 7', '€119.50'])
  expect(await page.getByText('Adding up').count()).toBe(0)
})

test('with Redis, a booking in one app reaches the visitors of another', { tags: 'service' }, async ({ skip }) => {
  const { REDIS_URL, CI } = process.env
  if (!REDIS_URL && !CI) skip('REDIS_URL is not set.')
  const options = { databaseFile: join(folderWith(), 'shared.db'), redisUrl: REDIS_URL }
  const [first, second] = [await serve(options), await serve(options)]
  const event = await addEvent(first.app)
  const stream = await openStream(`${second.origin}/de/events/${event.slug}/seats`)
  await stream.until('7 Plätze')
  await book(first.app, event, [2, 0])
  expect(await stream.until('5 Plätze')).toContain('event: seats')
})
