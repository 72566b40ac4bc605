// Floods a cache of 4 MB. Prints how many requests are still in memory, and how many bytes an invalidation frees.
import { setTimeout as sleep } from 'node:timers/promises'
import helmet from '@fastify/helmet'
import body from '@pagewright/body'
import cache from '@pagewright/cache'
import drafts from '@pagewright/drafts'
import pages from '@pagewright/pages'
import session from '@pagewright/session'
import views from '@pagewright/views'
import Fastify from 'fastify'

const secret = 'a secret for the flood of the cache, 32 bytes'
const app = Fastify().register(helmet, { enableCSPNonces: true }).register(session, { secret }).register(body)
let requests = []
app.addHook('onRequest', async ({ raw }) => void requests.push(new WeakRef(raw)))
app
  .register(drafts, { secret })
  .register(cache, { maxSize: '4MB' })
  .register(views)
  .register(pages, { dir: process.argv[2] })
const origin = await app.listen({ host: '127.0.0.1', port: 0 })

async function flood(from, to) {
  for (let id = from; id < to; id++) {
    const response = await fetch(`${origin}/item/${id}`)
    await response.text()
    if (!response.headers.get('cache-status').endsWith('stored')) throw new Error('The page was not stored.')
  }
}
async function measure() {
  for (const _ of [1, 2, 3]) await sleep(20).then(() => globalThis.gc())
  const { heapUsed, arrayBuffers } = process.memoryUsage()
  return heapUsed + arrayBuffers
}

await flood(0, 800)
const alive = await measure().then(() => requests.filter((each) => each.deref()).length)
requests = []
const full = await measure()
await app.cache.invalidate('all')
console.log(JSON.stringify({ alive, held: full - (await measure()) }))
await app.close()
