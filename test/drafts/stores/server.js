// Serves site.js as a process of its own. What it saves goes into files of the folder DATA, which processes can share.
import { appendFile, readFile, rename, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import body from '@pagewright/body'
import drafts from '@pagewright/drafts'
import { postgresStore, redisStore } from '@pagewright/session'
import Fastify from 'fastify'
import { addRoutes, SECRET } from './site.js'

const { DATA, NAME, REDIS_URL, DATABASE_URL } = process.env

async function connect() {
  if (REDIS_URL) return redisStore(new (await import('ioredis')).default(REDIS_URL), { prefix: `${NAME}:` })
  if (DATABASE_URL)
    return postgresStore(new (await import('pg')).default.Pool({ connectionString: DATABASE_URL }), { table: NAME })
}

const app = Fastify({ logger: { level: 'warn' } })
await app.register(body).register(drafts, { secret: SECRET, dir: join(DATA, 'kept'), store: await connect() })
addRoutes(app, {
  async save(data) {
    await appendFile(join(DATA, 'saved'), `${JSON.stringify(data)}\n`)
    // An action with the title `slow` lasts until its process is killed.
    await setTimeout(data.title === 'slow' ? 600_000 : 20)
    return process.pid
  },
  readItem: async () => JSON.parse(await readFile(join(DATA, 'item'), 'utf8')),
  async writeItem(data) {
    await setTimeout(20)
    await writeFile(join(DATA, `${process.pid}`), JSON.stringify({ id: 1, ...data }))
    await rename(join(DATA, `${process.pid}`), join(DATA, 'item'))
  },
})
console.log(await app.listen({ port: 0, host: '127.0.0.1' }))
