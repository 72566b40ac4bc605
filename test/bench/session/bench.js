import { randomUUID } from 'node:crypto'
import { createClient } from 'redis'
import { compareOverHttp } from '../harness/http.js'

async function requestFor(origin) {
  const [cookie] = (await fetch(`${origin}/login`)).headers.getSetCookie()[0].split(';')
  return { url: origin, headers: { cookie } }
}

function compareTo(ours, where, options) {
  const comparisons = [
    { ours, peer: `@fastify/session${where}`, target: 1.2 },
    { ours, peer: `its rolling: false${where}` },
  ]
  return compareOverHttp(new URL('contenders.js', import.meta.url), requestFor, comparisons, options)
}

export default async function bench(options) {
  console.log('A request that only reads its session')
  await compareTo('memory', '', options)

  const { REDIS_URL: url, CI } = process.env
  if (!url && CI === 'true') throw new Error('CI may not skip Redis. Set REDIS_URL.')
  if (!url) return console.log('  Skipped Redis: needs REDIS_URL')

  const client = await createClient({ url, socket: { reconnectStrategy: false } }).connect()
  const prefix = `pw_bench_${randomUUID()}:`
  Object.assign(process.env, { BENCH_PREFIX: prefix })
  try {
    await compareTo('Redis', ' on Redis', options)
  } finally {
    for await (const keys of client.scanIterator({ MATCH: `${prefix}*`, COUNT: 1000 })) {
      if (keys.length > 0) await client.del(keys)
    }
    await client.close()
  }
}
