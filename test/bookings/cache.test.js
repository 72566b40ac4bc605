import { afterAll, beforeAll, expect, test } from 'vitest'
import { get } from '../cache/support.js'
import { addEvent, book, createSite, logIn } from './support.js'

let app
beforeAll(async () => {
  app = await createSite()
})
afterAll(() => app.close())

/** Earlier than the seed's events, so that it is on the first page of the programme. */
const addNextEvent = (title) => addEvent(app, { title, starts: new Date(Date.now() + 3_600_000) })

async function readTwice(url) {
  await get(app, url)
  const [html, status] = await get(app, url)
  expect(status).toBe('hit')
  return html
}

test('a booking shows at once in the programme and on its event, in each language, and leaves other events stored', async () => {
  const [event, other] = [await addNextEvent('Booked'), await addEvent(app)]
  const urls = ['/', '/de', `/events/${event.slug}`, `/de/events/${event.slug}`]
  const seatsOf = (html) => /Booked<\/(?:a|h1)>.*?class="seats-left[^>]*>\D*(\d+)/s.exec(html)[1]
  for (const url of urls) expect(seatsOf(await readTwice(url))).toBe('7')
  await readTwice(`/events/${other.slug}`)
  await book(app, event, [2, 0])
  for (const url of urls) expect(seatsOf((await get(app, url))[0])).toBe('5')
  expect((await get(app, `/events/${other.slug}`))[1]).toBe('hit')
})

test('a new event and an edit show at once, and the old address of a renamed event leads on', async () => {
  await readTwice('/')
  const event = await addNextEvent('First title')
  expect(await readTwice('/')).toContain('First title')
  await readTwice(`/events/${event.slug}`)
  const organiser = await logIn(app)
  await (await organiser.get(`/organiser/edit/${event.id}`)).submit({ title: 'Second title', slug: 'renamed' })
  expect((await get(app, '/'))[0]).toContain('Second title')
  expect((await app.inject(`/events/${event.slug}`)).headers.location).toBe('/events/renamed')
})

test("the organiser's programme has a button to log out, and the stored one has none", async () => {
  await app.cache.invalidate('programme')
  const organiser = await logIn(app)
  expect((await organiser.get('/')).html).toContain('/logout')
  const [html, status] = await get(app, '/', { host: 'localhost' })
  expect([html.includes('/logout'), status]).toEqual([false, 'hit'])
})

test("each hit has the nonce of its own response's policy", async () => {
  const { slug } = await addEvent(app)
  await readTwice(`/events/${slug}`)
  const { body, headers } = await app.inject(`/events/${slug}`)
  const nonces = body.match(/(?<=nonce=")\w+/g)
  expect(nonces.length).toBeGreaterThan(1)
  for (const nonce of nonces) expect(headers['content-security-policy']).toContain(`'nonce-${nonce}'`)
})
