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
    storage: { secret: string; sessionStore: SessionStore; draftStore: SessionStore }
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

    async storage(c) {
      const [db, redis] = [c.get('db'), c.get('redis')]
      function createStore(table: string, prefix: string): SessionStore {
        if (redis) return redisStore(redis, { prefix })
        return 'prepare' in db.client ? sqliteStore(db.client, { table }) : postgresStore(db.client, { table })
      }
      return {
        secret: SESSION_SECRET ?? (await storedSecret(db)),
        sessionStore: createStore('pagewright_sessions', REDIS_PREFIX),
        draftStore: createStore('pagewright_drafts', `${REDIS_PREFIX}drafts:`),
      }
    },

    visitor: perRequest(async (c) => {
      const id = c.get('request').session.get('userId')
      return id === undefined ? undefined : c.get('users').find(id)
    }),
  },
}
