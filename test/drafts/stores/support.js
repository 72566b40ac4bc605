import { existsSync, readdirSync } from 'node:fs'
import { request } from 'node:http'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import body from '@pagewright/body'
import drafts from '@pagewright/drafts'
import { expressStore, memoryStore, postgresStore, redisStore, sqliteStore } from '@pagewright/session'
import { createClient } from '@pagewright/testing'
import { RedisStore } from 'connect-redis'
import Fastify from 'fastify'
import Database from 'libsql'
import pg from 'pg'
import { createClient as createRedis } from 'redis'
import { onTestFinished, vi } from 'vitest'
import {
  DATABASE_URL,
  describeWith,
  dropKeys,
  dropTable,
  REDIS_URL,
  uniqueName,
} from '../../../packages/session/test/support/services.js'
import { folderWith } from '../../support/files.js'
import { addRoutes, SECRET } from './site.js'

export { fileOf } from '../support.js'
export { SECRET }

export const RESTORED = 'We kept what you entered earlier'
export const NOT_KEPT = 'We could not keep what you entered'
export const UNAVAILABLE = 'This form cannot be sent just now'

export const listFiles = (dir) => (existsSync(dir) ? readdirSync(dir) : [])
export const times = (count, run) => Promise.all(Array.from({ length: count }, (_, index) => run(index)))
export const waitFor = (check) => vi.waitFor(check, { timeout: 20_000, interval: 10 })
export const leave = (page, values) => page.submit(values, { button: 'Later' })
export const isLeft = ({ url }) => url === '/saved'
export const keptIn = (page) => page.texts('.kept-file').length

/** The title that the form at `/note` shows to this client. */
export const titleFor = async (client, options) => (await client.get('/note', options)).formData().get('title')

/** What the routes of `site.js` save to. Several apps can share it. */
export function createSite(more) {
  const site = {
    saved: [],
    item: { id: 1, name: 'Jazz', place: 'Hall' },
    save: (data) => site.saved.push(data),
    readItem: async () => site.item,
    async writeItem(data) {
      await setTimeout(20)
      site.item = { id: 1, ...data }
    },
    ...more,
  }
  return site
}

/** An app with the routes of `site.js`. `app.logs` has its warnings and errors. */
export async function appWith({ site = createSite(), before, after, parser = body, ...options } = {}) {
  const logs = []
  const logger = { level: 'warn', stream: { write: (line) => logs.push(JSON.parse(line)) } }
  const dir = options.files ? undefined : (options.dir ?? join(folderWith(), 'kept'))
  // Some tests run the clock ahead, which would end the time for closing while real I/O is under way.
  const app = Object.assign(Fastify({ logger, forceCloseConnections: true, pluginTimeout: 0 }), { logs, site, dir })
  onTestFinished(() => app.close())
  await before?.(app)
  if (parser) await app.register(parser)
  await app.register(drafts, { secret: SECRET, dir, ...options })
  await after?.(app)
  addRoutes(app, site)
  await app.ready()
  return app
}

/** A visitor whose requests go to `client.app`, which a test can replace. `client.cookie` is the last one that was sent. */
export function visit(app, options) {
  function inject(sent) {
    client.cookie = sent.headers.cookie
    return client.app.inject(sent)
  }
  const client = Object.assign(createClient({ inject }, options), { app })
  return client
}

/** Lets the test client visit a server that listens. */
export function overHttp(origin) {
  const inject = ({ method, url, headers, payload }) =>
    new Promise((resolve, reject) => {
      const answer = (response) =>
        resolve({ statusCode: response.statusCode, headers: response.headers, stream: () => response })
      request(origin + url, { method, headers, agent: false }, answer)
        .on('error', reject)
        .end(payload)
    })
  return { inject }
}

/** Moves the clock until the test ends. Timers are left alone. */
export function setClock(time) {
  vi.setSystemTime(time)
  onTestFinished(() => vi.useRealTimers())
}

/**
 * A store that answers a little later, as a server does. `calls` has what was asked of it, and `listRecords()` what it
 * holds. `intercept(method, args, run)` can be set to take the place of each call.
 */
export function watchStore(inner = memoryStore()) {
  const keys = new Set()
  const store = { calls: [], listRecords: () => [...keys].flatMap((key) => inner.read(key) ?? []) }
  for (const method of ['read', 'create', 'createIfAbsent', 'update', 'delete', 'deleteExpired']) {
    store[method] = async (...args) => {
      store.calls.push(method)
      if (method.startsWith('create')) keys.add(args[0].key)
      await new Promise(setImmediate)
      const run = () => inner[method](...args)
      return store.intercept ? store.intercept(method, args, run) : run()
    }
  }
  return store
}

/** Object storage in a `Map`. */
export function createBucket() {
  const objects = new Map()
  return {
    objects,
    put: async (id, blob) => void objects.set(id, new Blob([await blob.arrayBuffer()])),
    get: async (id) => objects.get(id),
    delete: async (id) => void objects.delete(id),
    async *list() {
      yield* objects.keys()
    },
  }
}

function onRedis(createStore) {
  return () => {
    const prefix = `${uniqueName()}:`
    onTestFinished(() => dropKeys(prefix))
    return async () => {
      const client = await createRedis({ url: REDIS_URL }).connect()
      onTestFinished(() => client.quit())
      return createStore(client, prefix)
    }
  }
}

const kinds = {
  memoryStore: {
    create() {
      const store = memoryStore()
      return () => store
    },
  },
  SQLite: {
    create() {
      const file = join(folderWith(), 'store.db')
      return () => {
        const db = new Database(file)
        db.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = OFF')
        onTestFinished(() => db.close())
        return sqliteStore(db)
      }
    },
  },
  Redis: { needs: 'REDIS_URL', create: onRedis((client, prefix) => redisStore(client, { prefix })) },
  PostgreSQL: {
    needs: 'DATABASE_URL',
    create() {
      const table = uniqueName()
      onTestFinished(() => dropTable(table))
      return () => {
        const pool = new pg.Pool({ connectionString: DATABASE_URL, max: 4 })
        onTestFinished(() => pool.end())
        return postgresStore(pool, { table })
      }
    },
  },
  'connect-redis': {
    needs: 'REDIS_URL',
    create: onRedis((client, prefix) => expressStore(new RedisStore({ client, prefix }))),
  },
}

export const ATOMIC_KINDS = ['memoryStore', 'SQLite', 'Redis', 'PostgreSQL']
export const ALL_KINDS = Object.keys(kinds)

/** Describes `suite(createPlace)` for each kind. `createPlace()` makes an empty table, and gives a function that connects a store to it. */
export function describeStores(names, suite) {
  for (const name of names) describeWith(kinds[name].needs, name, () => suite(kinds[name].create))
}
