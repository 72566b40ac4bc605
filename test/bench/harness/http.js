import assert from 'node:assert/strict'
import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { cpus } from 'node:os'
import { fileURLToPath } from 'node:url'
import autocannon from 'autocannon'
import { compare } from './compare.js'

/** The load comes from this process on core 1, and servers get core 0. */
export const isPinned = cpus().length > 1 && spawnSync('taskset', ['-acp', '1', String(process.pid)]).status === 0

/** Starts `contenders[name]` of `module` in a process of its own. */
export async function startServer(module, name) {
  const command = [process.execPath, fileURLToPath(new URL('server.js', import.meta.url)), String(module), name]
  const [file, ...args] = isPinned ? ['taskset', '-c', '0', ...command] : command
  const env = { ...process.env, NODE_ENV: 'production' }
  const child = spawn(file, args, { env, stdio: ['ignore', 'inherit', 'inherit', 'ipc'] })
  const [origin] = await Promise.race([once(child, 'message'), once(child, 'exit')])
  assert(typeof origin === 'string', `${name} did not start`)
  return { name, origin, child }
}

/**
 * Compares the requests per second of the contenders of `module` that `comparisons` name, once they are seen
 * to answer alike. `requestFor(origin)` gives the `url`, and any `method`, `headers` and `body`.
 */
export async function compareOverHttp(module, requestFor, comparisons, { rounds, seconds }) {
  const names = new Set(comparisons.flatMap(({ ours, peer }) => [ours, peer]))
  const servers = await Promise.all([...names].map((name) => startServer(module, name)))
  try {
    const measures = {}
    let expected
    for (const { name, origin } of servers) {
      const request = await requestFor(origin)
      const body = await (await fetch(request.url, request)).text()
      expected ??= body
      assert.equal(body, expected, `${name} must serve the same bytes as the others`)

      measures[name] = async () => {
        const result = await autocannon({ ...request, connections: 32, duration: seconds })
        assert.equal(result.errors + result.non2xx, 0)
        return result.requests.total / result.duration
      }
    }
    await compare(measures, comparisons, { rounds, unit: 'requests/s' })
  } finally {
    for (const { child } of servers) child.disconnect()
  }
}
