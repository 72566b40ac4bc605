import { RedisStore } from 'connect-redis'
import expressSession from 'express-session'
import Redis from 'ioredis'
import Database from 'libsql'
import pg from 'pg'
import { createClient, RESP_TYPES } from 'redis'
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

function onPostgres(isolation) {
  return {
    needs: 'DATABASE_URL',
    open() {
      const table = uniqueName()
      const options = `-c default_transaction_isolation=${isolation.replace(' ', '\\ ')}`
      const client = new pg.Pool({ connectionString: DATABASE_URL, options })
      afterAll(() => Promise.all([client.end(), dropTable(table)]))
      return { store: postgresStore(client, { table }), client, table }
    },
  }
}

const nodeRedis = () => createClient({ url: REDIS_URL })
const withPrefix = (client, prefix) => redisStore(client, { prefix })

const { BLOB_STRING, MAP, NUMBER } = RESP_TYPES
const mapping = (RESP, typeMapping) => ({ RESP, commandOptions: { typeMapping } })
const MAPPINGS = {
  'redis that gives buffers': mapping(2, { [BLOB_STRING]: Buffer }),
  'redis that gives maps': mapping(3, { [MAP]: Map }),
  'redis that gives lists of buffers': mapping(3, { [MAP]: Array, [BLOB_STRING]: Buffer, [NUMBER]: String }),
}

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
  ...Object.fromEntries(
    Object.entries(MAPPINGS).map(([name, options]) => [
      name,
      onRedis(() => createClient({ url: REDIS_URL, ...options }), withPrefix),
    ]),
  ),
  'connect-redis': onRedis(nodeRedis, (client, prefix) => expressStore(new RedisStore({ client, prefix }))),
  "express-session's MemoryStore": { open: () => ({ store: expressStore(new expressSession.MemoryStore()) }) },
  PostgreSQL: onPostgres('read committed'),
  'PostgreSQL with repeatable read': onPostgres('repeatable read'),
  'PostgreSQL with serializable': onPostgres('serializable'),
}

export const allKinds = Object.keys(kinds)
export const serverKinds = ['memory', 'SQLite', 'ioredis', 'redis', 'connect-redis', 'PostgreSQL']

/** Describes `suite({ store, client, prefix, table })` once for each named kind of store. */
export function describeStores(names, suite) {
  for (const name of names) describeWith(kinds[name].needs, name, () => suite(kinds[name].open()))
}
