import { conformance, redisStore } from '@pagewright/session'
import Redis from 'ioredis'
import { createCluster } from 'redis'
import { expect, onTestFinished, test, vi } from 'vitest'
import { freePort } from '../../../../test/support/port.js'
import { describeIf } from '../support/services.js'
import { hasRedis, startRedis } from './servers.js'

async function startNode(slots) {
  const busPort = await freePort()
  const { url } = await startRedis('--cluster-enabled', 'yes', '--cluster-port', busPort)
  const admin = new Redis(url)
  onTestFinished(() => admin.disconnect())
  await admin.cluster('ADDSLOTSRANGE', ...slots)
  return { url, busPort, admin }
}

describeIf(hasRedis, 'redis-server', 'a Redis Cluster of three nodes', () => {
  test('passes the conformance suite through both clients', { timeout: 60_000 }, async () => {
    const nodes = [await startNode([0, 5460]), await startNode([5461, 10_922]), await startNode([10_923, 16_383])]
    const [{ url, admin }] = nodes
    for (const node of nodes.slice(1)) await admin.cluster('MEET', '127.0.0.1', new URL(node.url).port, node.busPort)
    for (const node of nodes) {
      await vi.waitFor(async () => expect(await node.admin.cluster('INFO')).toContain('cluster_state:ok'), 20_000)
    }

    const ioredis = new Redis.Cluster([url])
    const nodeRedis = createCluster({ rootNodes: [{ url }] })
    await nodeRedis.connect()
    onTestFinished(() => Promise.all([ioredis.quit(), nodeRedis.close()]))
    for (const client of [ioredis, nodeRedis]) for (const { run } of conformance(redisStore(client))) await run()

    for (const node of nodes) expect(await node.admin.dbsize()).toBeGreaterThan(0)
  })
})
