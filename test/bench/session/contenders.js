import fastifyCookie from '@fastify/cookie'
import fastifySession from '@fastify/session'
import session, { memoryStore, redisStore } from '@pagewright/session'
import { RedisStore } from 'connect-redis'
import { createClient } from 'redis'

const secret = 'a secret for the benchmark, 32 bytes or more'
const { REDIS_URL: url, BENCH_PREFIX: prefix } = process.env
const redis = () => createClient({ url }).connect()

function addRoutes(app) {
  app.get('/login', (request) => {
    request.session.set('user', { id: 7, name: 'Ada', roles: ['editor'] })
    request.session.set('cart', [{ sku: 'tea', count: 2 }])
    request.session.set('theme', 'dark')
    return 'Welcome'
  })
  app.get('/', (request) => `Hello ${request.session.get('user').name}`)
}

const ours = (storeOf) => async (app) => {
  await app.register(session, { secret, store: await storeOf(), idleTimeout: '2h' })
  addRoutes(app)
}

// Its default of secure: true would send no cookie over HTTP.
const peer = (storeOf, options) => async (app) => {
  await app.register(fastifyCookie)
  await app.register(fastifySession, { secret, store: await storeOf(), cookie: { secure: false }, ...options })
  addRoutes(app)
}

const noStore = () => undefined
const connectRedis = async () => new RedisStore({ client: await redis(), prefix })

export const contenders = {
  memory: ours(memoryStore),
  '@fastify/session': peer(noStore),
  'its rolling: false': peer(noStore, { rolling: false }),
  Redis: ours(async () => redisStore(await redis(), { prefix })),
  '@fastify/session on Redis': peer(connectRedis),
  'its rolling: false on Redis': peer(connectRedis, { rolling: false }),
}
