// The three laws under generated traffic: visitors with and without a login, edits and invalidations, all at once.
import { fileURLToPath } from 'node:url'
import { expect, onTestFinished, test, vi } from 'vitest'
import { hasRedis, startRedis } from '../../packages/session/test/servers/servers.js'
import { projectWith } from '../support/files.js'
import { nginxTest } from '../support/nginx.js'
import { serve } from '../support/process.js'
import { createSite, FILES, ITEMS, PAGES } from './site.js'
import { fetchRaw, statusOf } from './support.js'

const SEED = Number(process.env.TRAFFIC_SEED ?? 1)
const STEPS = Number(process.env.TRAFFIC_STEPS ?? 800)
const WORKERS = 12

function createRandom(seed) {
  let state = seed
  return (below) => {
    state = (Math.imul(state, 1103515245) + 12345) >>> 0
    return (state >>> 8) % below
  }
}

const readValue = (body, name) => new RegExp(`${name}=(\\w+)`).exec(body)?.[1]
const post = (url) => fetchRaw(url, { method: 'POST' })

/** Each edit is made in one of the `origins`, and has to show there at once. The others have to follow in the end. */
async function runTraffic(origins, seed) {
  const random = createRandom(seed)
  const pick = (list) => list[random(list.length)]
  const visitors = [{ name: 'nobody' }, { name: 'nobody' }, { name: 'nobody', cookie: 'analytics=1' }]
  for (const name of ['ann', 'bob', 'eve'])
    visitors.push({ name, cookie: (await post(`${origins[0]}/login/${name}`)).headers['set-cookie'][0].split(';')[0] })
  const items = Array.from({ length: ITEMS }, () => ({
    latest: 0,
    edits: Promise.resolve(),
    atLeast: origins.map(() => 0),
  }))
  const nonces = new Set()
  const statuses = new Set()

  function edit({ id, place }) {
    const item = items[id]
    item.edits = item.edits.then(async () => {
      await post(`${origins[place]}/edit/${id}/${++item.latest}`)
      item.atLeast[place] = item.latest
    })
    return item.edits
  }

  async function visit({ id, place, page, visitor, query, encoding }) {
    const atLeast = items[id].atLeast[place]
    const headers = { 'accept-encoding': encoding, ...(visitor.cookie && { cookie: visitor.cookie }) }
    const response = await fetchRaw(`${origins[place]}/${page}/${id}${query}`, { headers })
    const { body, statusCode } = response
    const context = `seed ${seed}: ${visitor.name} at /${page}/${id} got ${statusOf(response)}`
    statuses.add(statusOf(response)).add(response.headers['x-cache'])
    const isRefused = page === 'members' && visitor.name === 'nobody'
    expect([statusCode, response.headers['set-cookie']], context).toEqual([isRefused ? 401 : 200, undefined])
    if (isRefused) return
    expect(readValue(body, 'name'), context).toBe(PAGES[page] ? visitor.name : undefined)
    if (page !== 'shared') expect(Number(readValue(body, 'version')), context).toBeGreaterThanOrEqual(atLeast)
    if (page !== 'scripts') return
    const [, nonce] = /nonce="(\w+)"/.exec(body)
    expect([nonces.has(nonce), response.headers['content-security-policy'].includes(nonce)], context).toEqual([
      false,
      true,
    ])
    nonces.add(nonce)
  }

  const steps = Array.from({ length: STEPS }, () => ({
    run: random(15) === 0 ? edit : visit,
    id: random(ITEMS),
    place: random(origins.length),
    page: pick(Object.keys(PAGES)),
    visitor: pick(visitors),
    query: pick(['', '', `?utm_source=${random(1000)}`]),
    encoding: pick(['br', 'gzip', 'identity']),
  }))
  const queue = steps.values()
  await Promise.all(
    Array.from({ length: WORKERS }, async () => {
      for (const step of queue) await step.run(step)
    }),
  )
  expect([...statuses]).toEqual(expect.arrayContaining(['hit', 'stale', 'stored', 'session', 'guard']))

  for (const origin of origins) {
    // The third law: a page is rendered once, and once more for each edit, however many have asked for it.
    const renders = JSON.parse((await fetchRaw(`${origin}/renders`)).body)
    for (const [id, { latest }] of items.entries()) {
      for (const page of ['open', 'greeting', 'parts', 'scripts']) {
        expect(renders[`/${page}/${id}`] ?? 0).toBeLessThanOrEqual(latest + 1)
        await waitForVersion(`${origin}/${page}/${id}`, latest)
      }
    }
  }
  return statuses
}

function waitForVersion(url, version) {
  return vi.waitFor(async () => expect(readValue((await fetchRaw(url)).body, 'version')).toBe(String(version)), {
    timeout: 20_000,
  })
}

async function startSite() {
  const app = await createSite(projectWith(FILES))
  onTestFinished(() => app.close())
  return app.listen({ host: '127.0.0.1', port: 0 })
}

test.each([SEED, SEED + 1])('in one process, with the seed %d', async (seed) => {
  await runTraffic([await startSite()], seed)
})

nginxTest('behind nginx, which stores the public page of visitors without a session', async (startNginx) => {
  const statuses = await runTraffic([await startNginx(await startSite())], SEED)
  expect(statuses).toContain('HIT')
})

async function startProcesses(...settings) {
  const redis = await startRedis(...settings)
  const env = { ROOT: projectWith(FILES), REDIS_URL: redis.url }
  const script = fileURLToPath(new URL('server.js', import.meta.url))
  const origins = await Promise.all(['ioredis', 'redis'].map((CLIENT) => serve(script, { env: { ...env, CLIENT } })))
  return { redis, origins }
}

const redisTest = (name, run) =>
  test(name, { tags: 'service' }, ({ skip }) =>
    hasRedis || process.env.CI ? run() : skip('There is no redis-server.'),
  )

redisTest('on two processes, one with ioredis and one with node-redis', async () => {
  await runTraffic((await startProcesses()).origins, SEED)
})

for (const [kind, settings] of [
  ['with its data', ['--appendonly', 'yes', '--appendfsync', 'always']],
  ['empty', []],
]) {
  redisTest(
    `while Redis is down pages are served, and when it is back ${kind} each process learns what it has missed`,
    async () => {
      const { redis, origins } = await startProcesses(...settings)
      const read = async (place, id) => {
        const response = await fetchRaw(`${origins[place]}/open/${id}`)
        return [response.body, statusOf(response)]
      }
      for (const place of [0, 1]) for (const id of [0, 1, 2]) await read(place, id)
      await redis.kill()
      for (const place of [0, 1]) await post(`${origins[place]}/edit/${place}/1`)
      for (const place of [0, 1]) {
        expect(await read(place, place)).toEqual(['version=1', 'stored'])
        expect(await read(place, 1 - place)).toEqual(['version=0', 'hit'])
      }
      await redis.start()
      for (const place of [0, 1]) await waitForVersion(`${origins[place]}/open/${1 - place}`, 1)
      // Without its data, Redis cannot say what else has been invalidated.
      expect((await read(0, 2))[1]).toBe(kind === 'empty' ? 'stored' : 'hit')
    },
  )
}
