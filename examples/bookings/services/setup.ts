import { randomBytes } from 'node:crypto'
import type { Database } from './database.ts'
import { seed } from './seed.ts'

// Moments are milliseconds since 1970, and money is in cents.
const TABLES = `
  CREATE TABLE IF NOT EXISTS settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);
  CREATE TABLE IF NOT EXISTS organisers (id INTEGER PRIMARY KEY, email TEXT NOT NULL UNIQUE, password TEXT NOT NULL);
  CREATE TABLE IF NOT EXISTS events (
    id INTEGER PRIMARY KEY, slug TEXT NOT NULL UNIQUE, title TEXT NOT NULL, description TEXT NOT NULL,
    starts INTEGER NOT NULL, doors TEXT
  );
  CREATE TABLE IF NOT EXISTS posters (
    event_id INTEGER PRIMARY KEY REFERENCES events, type TEXT NOT NULL, bytes BLOB NOT NULL
  );
  -- With AUTOINCREMENT, a checkout that holds the id of a removed ticket type never gets another one in its place.
  CREATE TABLE IF NOT EXISTS tickets (
    id INTEGER PRIMARY KEY AUTOINCREMENT, event_id INTEGER NOT NULL REFERENCES events, name TEXT NOT NULL,
    cents INTEGER NOT NULL, seats INTEGER NOT NULL
  );
  CREATE TABLE IF NOT EXISTS bookings (
    id INTEGER PRIMARY KEY, token TEXT NOT NULL UNIQUE, event_id INTEGER NOT NULL REFERENCES events,
    name TEXT NOT NULL, email TEXT NOT NULL, created INTEGER NOT NULL
  );
  CREATE TABLE IF NOT EXISTS booking_lines (
    booking_id INTEGER NOT NULL REFERENCES bookings, ticket_id INTEGER NOT NULL REFERENCES tickets,
    quantity INTEGER NOT NULL, cents INTEGER NOT NULL, PRIMARY KEY (booking_id, ticket_id)
  );
  CREATE INDEX IF NOT EXISTS tickets_by_event ON tickets (event_id);
  CREATE INDEX IF NOT EXISTS bookings_by_event ON bookings (event_id);
  CREATE INDEX IF NOT EXISTS lines_by_ticket ON booking_lines (ticket_id);
`

/** A database notes how many of these it has had. To change the tables, add a step, and edit none. */
const MIGRATIONS = [
  TABLES,
  `ALTER TABLE events ADD title_de TEXT;
  ALTER TABLE events ADD description_de TEXT;
  ALTER TABLE tickets ADD name_de TEXT;
  -- A ticket type that is removed after some were sold stays, for its bookings.
  ALTER TABLE tickets ADD withdrawn INTEGER NOT NULL DEFAULT 0;
  -- A booking keeps the names that were booked, as it keeps the prices.
  ALTER TABLE booking_lines ADD name TEXT NOT NULL DEFAULT '';
  ALTER TABLE booking_lines ADD name_de TEXT;
  UPDATE booking_lines SET name = (SELECT name FROM tickets WHERE id = ticket_id);
  -- Every short name that an event has had, so that links and checkouts outlive a change.
  CREATE TABLE slugs (slug TEXT PRIMARY KEY, event_id INTEGER NOT NULL REFERENCES events);
  INSERT INTO slugs SELECT slug, id FROM events`,
]

/** Brings the tables up to date, and fills them the first time. */
export async function prepare(db: Database): Promise<void> {
  db.transaction(() => {
    const { user_version } = db.one<{ user_version: number }>('PRAGMA user_version')
    for (const [index, step] of MIGRATIONS.entries()) {
      if (index >= user_version) db.client.exec(`${step}; PRAGMA user_version = ${index + 1}`)
    }
  })
  const insert = "INSERT INTO settings VALUES ('secret', ?) ON CONFLICT DO NOTHING RETURNING name"
  const isNew = db.all(insert, randomBytes(32).toString('base64url')).length > 0
  if (isNew) await seed(db)
}

/** So that the example needs no set-up. A real site keeps its secret out of its database. */
export function readStoredSecret(db: Database): string {
  return db.one<{ value: string }>("SELECT value FROM settings WHERE name = 'secret'").value
}
