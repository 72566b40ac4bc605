// A site in a process of its own. STORE names the kind of store, and NAME its prefix or table.
import session, { postgresStore, redisStore, sqliteStore } from '@pagewright/session'
import Fastify from 'fastify'

const { STORE, STORE_URL, NAME, JOURNAL, TIMEOUT = '20s' } = process.env
const ignore = () => {}

const stores = {
  async ioredis() {
    const { default: Redis } = await import('ioredis')
    return redisStore(new Redis(STORE_URL).on('error', ignore), { prefix: `${NAME}:` })
  },
  async redis() {
    const { createClient } = await import('redis')
    return redisStore(await createClient({ url: STORE_URL }).on('error', ignore).connect(), { prefix: `${NAME}:` })
  },
  async pg() {
    const { Pool } = await import('pg')
    return postgresStore(new Pool({ connectionString: STORE_URL }).on('error', ignore), { table: NAME })
  },
  async libsql() {
    const { default: Database } = await import('libsql')
    const db = new Database(STORE_URL, { timeout: 5000 })
    db.exec(`PRAGMA journal_mode = ${JOURNAL}`)
    return sqliteStore(db)
  },
}

const app = Fastify()
await app.register(session, { secret: 's'.repeat(32), store: await stores[STORE](), timeout: TIMEOUT })

const actions = {
  data: (session) => session.all(),
  set: (session, key) => session.set(key, true),
  login: (session, user) => session.login(user),
  logout: (session) => session.destroy(),
  regenerate: (session) => session.regenerate(),
  revoke: (_session, user) => app.sessions.revokeUser(user),
  list: (_session, user) => app.sessions.listUser(user),
  pid: () => process.pid,
  /** Two large keys that only make sense together. */
  pair(session) {
    const count = (session.left?.count ?? 0) + 1
    const value = { count, padding: String(count % 10).repeat(200_000) }
    Object.assign(session, { left: value, right: value })
    return count
  },
}

app.get('/:action/:argument?', async ({ params, query, session }) => {
  if (query.wait) await new Promise((resolve) => setTimeout(resolve, Number(query.wait)))
  return { result: await actions[params.action](session, params.argument) }
})
console.log(await app.listen({ host: '127.0.0.1', port: 0 }))
