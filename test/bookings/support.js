import { createClient } from '@pagewright/testing'
import Fastify from 'fastify'
import { findExample } from '../support/examples.js'

const { default: bookings } = await import(findExample('bookings/app'))

export const ORGANISER = { email: 'organiser@example.com', password: 'correct horse battery' }
export const GUEST = { name: 'Test Guest', email: 'test@example.com' }

/** The example with its seed data, in a database of its own. */
export async function createSite(options, extend) {
  const app = Fastify({ forceCloseConnections: true })
  // Called directly, since `register` would hide its container from the tests.
  await bookings(app, { databaseFile: ':memory:', redisUrl: '', ...options })
  extend?.(app)
  await app.ready()
  return app
}

export async function logIn(app) {
  const client = createClient(app)
  await (await client.get('/login')).submit(ORGANISER)
  return client
}

let count = 0

/** An event for one test, so that tests can share a site: starting one takes longer than most of them. */
export async function addEvent(app, changes = {}) {
  const draft = {
    slug: `test-${++count}`,
    title: 'Test Event',
    titleDe: null,
    description: 'For a test.',
    descriptionDe: null,
    starts: new Date('2090-07-01T18:00Z'),
    doors: '19:00',
    tickets: [
      { name: 'Stalls', price: '19.90', seats: 5 },
      { name: 'Gallery', price: '10', seats: 2 },
    ],
    ...changes,
  }
  await app.container.get('editor').save({ ...draft, tickets: draft.tickets.map((row) => ({ nameDe: null, ...row })) })
  return app.container.get('events').findBySlug(draft.slug)
}

/** Takes a visitor to the review page, with this many of each of the event's tickets. */
export async function reachReview(client, event, quantities, guest = GUEST) {
  const tickets = await client.get(`/checkout/${event.slug}/tickets`)
  const fields = quantities.map((quantity, index) => [`quantities[${event.tickets[index].id}]`, quantity])
  return (await tickets.submit(Object.fromEntries(fields))).submit(guest)
}

export async function book(app, event, quantities, guest) {
  return (await reachReview(createClient(app), event, quantities, guest)).submit({}, { button: 'Confirm booking' })
}
