import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { createClient } from '@pagewright/testing'
import Sqlite from 'libsql'
import { expect, onTestFinished, test } from 'vitest'
import { folderWith } from '../support/files.js'
import { createSite, GUEST } from './support.js'

const BOOKING = '/bookings/827f22a7-a88d-4a9c-815c-8e77b4c33d95'

function writeReleasedDatabase() {
  const databaseFile = join(folderWith(), 'released.db')
  const db = new Sqlite(databaseFile)
  db.exec(readFileSync(new URL('released.sql', import.meta.url), 'utf8'))
  db.close()
  return databaseFile
}

test('a database of the first release opens with its events and bookings, and opens again', async () => {
  const databaseFile = writeReleasedDatabase()
  await (await createSite({ databaseFile })).close()
  const app = await createSite({ databaseFile })
  onTestFinished(() => app.close())
  const client = createClient(app)
  expect((await client.get('/de')).texts('.events h2')).toEqual(['Midnight Jazz'])
  expect((await client.get('/events/midnight-jazz')).text('.seats-left')).toBe('90 seats left')
  expect((await client.get(BOOKING)).text('.prices dt')).toBe('2 × Reduced')
})

test('a cart of the first release can still be booked', async () => {
  const lines = [{ ticketId: 3, name: 'Balcony', cents: 3200, quantity: 1 }]
  const app = await createSite({ databaseFile: writeReleasedDatabase() }, (app) =>
    app.get('/old-cart', (request, reply) => {
      request.session.set('cart', { eventId: 1, lines, customer: GUEST, token: 'old' })
      return reply.redirect('/de/checkout/midnight-jazz/review')
    }),
  )
  onTestFinished(() => app.close())
  const done = await (await createClient(app).get('/old-cart')).submit({}, { button: 'Verbindlich buchen' })
  expect([done.url, done.text('.prices dt')]).toEqual(['/de/bookings/old', '1 × Balcony'])
})
