// The app of the browser tests. It runs in the test's process, or in several that share Redis and PostgreSQL.
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import body from '@pagewright/body'
import drafts from '@pagewright/drafts'
import pages from '@pagewright/pages'
import session from '@pagewright/session'
import views from '@pagewright/views'
import Fastify from 'fastify'

const { resolve } = createRequire(import.meta.url)
const LIBRARIES = { htmx: 'htmx.org/dist/htmx.js', htmx2: 'htmx2/dist/htmx.js', turbo: '@hotwired/turbo' }
const secret = 'a secret for the browser tests of drafts'

/** `table` has `get(key)` and `set(key, value)`. An action that calls `wait()` is held while the key `hold` is set. */
export function createDatabase(table) {
  return {
    ...table,
    async add(key, value) {
      const list = [...((await table.get(key)) ?? []), value]
      await table.set(key, list)
      return list.length
    },
    async wait() {
      while (await table.get('hold')) await table.set('isHeld', true).then(() => setTimeout(10))
    },
  }
}

export function createMemoryTable() {
  const map = new Map()
  return { get: async (key) => structuredClone(map.get(key)), set: async (key, value) => void map.set(key, value) }
}

export const createPostgresTable = (pool, name) => ({
  get: async (key) => (await pool.query(`SELECT value FROM ${name} WHERE key = $1`, [key])).rows[0]?.value,
  async set(key, value) {
    const upsert = `INSERT INTO ${name} VALUES ($1, $2) ON CONFLICT (key) DO UPDATE SET value = $2`
    await pool.query(upsert, [key, JSON.stringify(value)])
  },
})

export async function startApp(root, db, { sessionStore, draftStore } = {}) {
  const dir = join(root, 'pages')
  const app = Fastify({ forceCloseConnections: true }).decorate('db', db)
  for (const [name, file] of Object.entries(LIBRARIES))
    app.get(`/${name}`, (_, reply) => reply.type('text/javascript').send(readFileSync(resolve(file))))
  app.register(session, { secret, store: sessionStore }).register(body, { limits: { fileSize: '1MB' } })
  app.register(drafts, { secret, store: draftStore, dir: join(root, 'kept') })
  app.register(views, { dir }).register(pages, { dir })
  return { app, origin: await app.listen({ host: '127.0.0.1', port: 0 }) }
}
