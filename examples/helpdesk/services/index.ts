import { fileURLToPath } from 'node:url'
import { type ContainerOptions, perRequest, singleton } from '@pagewright/container'
import { postgresStore, redisStore, type SessionStore, sqliteStore } from '@pagewright/session'
import { Redis } from 'ioredis'
import { type Database, openPostgres, openSqlite } from './database.ts'
import { Mailer } from './mailer.ts'
import { prepare, storedSecret } from './setup.ts'
import { Tickets } from './tickets.ts'
import { type User, Users } from './users.ts'

declare module '@pagewright/container' {
  interface Services {
    db: Database
    redis: Redis | undefined
    sessionOptions: { secret: string; store: SessionStore }
    users: Users
    tickets: Tickets
    mailer: Mailer
    visitor: Promise<User | undefined>
  }
}

const { DATABASE_URL, DATABASE_FILE, REDIS_URL, REDIS_PREFIX = 'helpdesk:', SESSION_SECRET } = process.env

export const services: ContainerOptions = {
  classes: { users: [Users, 'db'], tickets: [Tickets, 'db'], mailer: [Mailer, 'db'] },

  factories: {
    async db() {
      const file = DATABASE_FILE ?? fileURLToPath(new URL('../data/helpdesk.db', import.meta.url))
      const db = DATABASE_URL ? openPostgres(DATABASE_URL) : openSqlite(file)
      await db.alone(prepare)
      return db
    },

    redis: singleton(() => (REDIS_URL ? new Redis(REDIS_URL).on('error', console.error) : undefined), {
      dispose: (redis) => redis?.quit(),
    }),

    async sessionOptions(c) {
      const [db, redis] = [c.get('db'), c.get('redis')]
      const secret = SESSION_SECRET ?? (await storedSecret(db))
      if (redis) return { secret, store: redisStore(redis, { prefix: REDIS_PREFIX }) }
      return { secret, store: 'prepare' in db.client ? sqliteStore(db.client) : postgresStore(db.client) }
    },

    visitor: perRequest(async (c) => {
      const id = c.get('request').session.get('userId')
      return id === undefined ? undefined : c.get('users').find(id)
    }),
  },
}
