import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { projectWith, repository } from '../../../test/support/files.js'

const app = `
import session, { expressStore, postgresStore, redisStore, sqliteStore } from '@pagewright/session'
import { RedisStore } from 'connect-redis'
import Fastify from 'fastify'
import { Cluster, Redis } from 'ioredis'
import Database from 'libsql'
import { Pool } from 'pg'
import { createClient, createCluster } from 'redis'

declare module '@pagewright/session' {
  interface SessionData { cart: string[]; userId: number }
}

redisStore(new Redis())
redisStore(new Cluster([]))
redisStore(createCluster({ rootNodes: [] }))
postgresStore(new Pool())
sqliteStore(new Database(''))
expressStore(new RedisStore({ client: createClient() }))
// @ts-expect-error
redisStore(new Pool())

const app = Fastify()
await app.register(session, { secret: process.env.SESSION_SECRET, store: redisStore(createClient()) })
app.get('/', { config: { session: true } }, async ({ session }) => {
  session.get('cart') satisfies string[] | undefined
  session.userId satisfies number | undefined
  session.flash('notice') satisfies string[]
  session.cart = ['tea']
  session.set('undeclared', 1)
  await session.login(7)
  // @ts-expect-error
  session.set('cart', 1)
  // @ts-expect-error
  session.userId.toFixed()
  // @ts-expect-error
  session.crat
  // @ts-expect-error
  await session.login('7')
  const [first] = await app.sessions.listUser(7)
  first?.data.cart satisfies string[] | undefined
})
`

test("an app's own session keys are typed, and each real client fits its store", { timeout: 60_000 }, () => {
  const compilerOptions = { module: 'nodenext', strict: true, noEmit: true, skipLibCheck: true, types: ['node'] }
  const cwd = projectWith({ 'app.ts': app, 'tsconfig.json': JSON.stringify({ compilerOptions, files: ['app.ts'] }) })
  const tsc = join(repository, 'node_modules/typescript/bin/tsc')
  const { stdout, status } = spawnSync(process.execPath, [tsc], { cwd, encoding: 'utf8' })
  expect({ stdout, status }).toEqual({ stdout: '', status: 0 })
})
