import { RedisStore } from 'connect-redis'
import expressSession from 'express-session'
import Redis from 'ioredis'
import Database from 'libsql'
import pg from 'pg'
import { createClient } from 'redis'
import { afterAll, beforeAll } from 'vitest'
import { expressStore, memoryStore, postgresStore, redisStore, sqliteStore } from '../../src/index.ts'
import { DATABASE_URL, describeWith, dropKeys, dropTable, REDIS_URL, uniqueName } from './services.js'

function onRedis(connect, storeOf) {
  return {
    needs: 'REDIS_URL',
    open() {
      const prefix = `${uniqueName()}:`
      const client = connect(prefix)
      beforeAll(() => client.connect())
      afterAll(() => Promise.all([client.quit(), dropKeys(prefix)]))
      return { store: storeOf(client, prefix), client, prefix }
    },
  }
}

const nodeRedis = () => createClient({ url: REDIS_URL })
const withPrefix = (client, prefix) => redisStore(client, { prefix })

const kinds = {
  'sealed cookie': { open: () => ({}) },
  memory: { open: () => ({ store: memoryStore() }) },
  SQLite: {
    open() {
      const client = new Database(':memory:')
      afterAll(() => client.close())
      return { store: sqliteStore(client), client }
    },
  },
  ioredis: onRedis(() => new Redis(REDIS_URL, { lazyConnect: true }), withPrefix),
  'ioredis with keyPrefix': onRedis(
    (keyPrefix) => new Redis(REDIS_URL, { lazyConnect: true, keyPrefix }),
    (client) => redisStore(client),
  ),
  redis: onRedis(nodeRedis, withPrefix),
  'connect-redis': onRedis(nodeRedis, (client, prefix) => expressStore(new RedisStore({ client, prefix }))),
  "express-session's MemoryStore": { open: () => ({ store: expressStore(new expressSession.MemoryStore()) }) },
  PostgreSQL: {
    needs: 'DATABASE_URL',
    open() {
      const table = uniqueName()
      const client = new pg.Pool({ connectionString: DATABASE_URL })
      afterAll(() => Promise.all([client.end(), dropTable(table)]))
      return { store: postgresStore(client, { table }), client, table }
    },
  },
}

export const allKinds = Object.keys(kinds)
export const serverKinds = ['memory', 'SQLite', 'ioredis', 'redis', 'connect-redis', 'PostgreSQL']

/** Describes `suite({ store, client, prefix, table })` once for each named kind of store. */
export function describeStores(names, suite) {
  for (const name of names) describeWith(kinds[name].needs, name, () => suite(kinds[name].open()))
}
