import { Redis } from 'ioredis'
import { createClient } from 'redis'
import { createSite } from './site.js'

const { ROOT, CLIENT, REDIS_URL: url } = process.env
const redis =
  CLIENT === 'ioredis'
    ? new Redis(url, { retryStrategy: () => 50 })
    : createClient({ url, socket: { reconnectStrategy: 50 } })
redis.on('error', () => {})
if (CLIENT === 'redis') await redis.connect()
const app = await createSite(ROOT, redis)
console.log(await app.listen({ host: '127.0.0.1', port: 0 }))
