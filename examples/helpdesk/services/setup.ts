import { randomBytes } from 'node:crypto'
import type { Queries } from './database.ts'
import { seed } from './seed.ts'
import { addToSearch } from './tickets.ts'

/** Makes the tables the first time, and brings an older database up to date. */
export async function prepare(db: Queries): Promise<void> {
  const { id, bytes } = db.types
  const tables = {
    settings: 'name TEXT PRIMARY KEY, value TEXT NOT NULL',
    users: `id ${id}, name TEXT NOT NULL, email TEXT NOT NULL UNIQUE, password TEXT NOT NULL, is_agent INTEGER NOT NULL`,
    tickets: `id ${id}, author_id BIGINT NOT NULL REFERENCES users, subject TEXT NOT NULL, text TEXT NOT NULL,
      search TEXT NOT NULL, priority TEXT NOT NULL, status TEXT NOT NULL, created_at BIGINT NOT NULL,
      image_name TEXT, image ${bytes}`,
    comments: `id ${id}, ticket_id BIGINT NOT NULL REFERENCES tickets, author_id BIGINT NOT NULL REFERENCES users,
      text TEXT NOT NULL, created_at BIGINT NOT NULL`,
    outbox: `id ${id}, recipient TEXT NOT NULL, subject TEXT NOT NULL, html TEXT NOT NULL, created_at BIGINT NOT NULL`,
  }
  for (const [name, columns] of Object.entries(tables)) await db.all(`CREATE TABLE IF NOT EXISTS ${name} (${columns})`)
  await db.all('CREATE INDEX IF NOT EXISTS comments_by_ticket ON comments (ticket_id)')
  await db.all('CREATE INDEX IF NOT EXISTS tickets_by_author ON tickets (author_id)')

  if (await setOnce(db, 'comments are searchable', 'yes')) {
    const comments = await db.all<{ id: number; text: string }>('SELECT ticket_id AS id, text FROM comments')
    await db.together(comments.map(({ id, text }) => addToSearch(id, text)))
  }
  if (await setOnce(db, 'secret', randomBytes(32).toString('base64url'))) await seed(db)
}

/** Stores a setting unless it is there already, and tells whether it did. */
async function setOnce(db: Queries, name: string, value: string): Promise<boolean> {
  return (
    (await db.all('INSERT INTO settings VALUES (?, ?) ON CONFLICT DO NOTHING RETURNING name', name, value)).length > 0
  )
}

/** So that the example needs no set-up. A real site keeps its secret out of its database. */
export async function storedSecret(db: Queries): Promise<string> {
  const [row] = await db.all<{ value: string }>("SELECT value FROM settings WHERE name = 'secret'")
  return row?.value ?? ''
}
