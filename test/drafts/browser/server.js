// One of several processes. Drafts are in Redis or PostgreSQL, and sessions in the other.
import { postgresStore, redisStore } from '@pagewright/session'
import Redis from 'ioredis'
import pg from 'pg'
import { createDatabase, createPostgresTable, startApp } from './app.js'

const { REDIS_URL, DATABASE_URL, NAME, DRAFTS_IN } = process.env
const pool = new pg.Pool({ connectionString: DATABASE_URL })
const stores = [redisStore(new Redis(REDIS_URL), { prefix: NAME }), postgresStore(pool, { table: `${NAME}_store` })]
const [draftStore, sessionStore] = DRAFTS_IN === 'Redis' ? stores : stores.reverse()
const db = createDatabase(createPostgresTable(pool, NAME))
console.log((await startApp(process.cwd(), db, { draftStore, sessionStore })).origin)
