import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { fileURLToPath } from 'node:url'
import { compare } from './compare.js'
import { onServerCore } from './cores.js'
import { rateOf } from './load.js'

/** On one core, the compiler takes turns with the server. */
const WARM_UP_SECONDS = 6
/**
 * A server is idle while the others warm up. On Node 24, V8 would then shrink its heap and drop the optimized code, and
 * the rounds would time the compiler.
 */
const FLAGS = ['--expose-gc', '--no-memory-reducer']

/** Starts `contenders[name]` of `module` in a process of its own. */
export async function startServer(module, name, variables) {
  const script = fileURLToPath(new URL('server.js', import.meta.url))
  const [file, ...args] = onServerCore([process.execPath, ...FLAGS, script, String(module), name])
  const env = { ...process.env, NODE_ENV: 'production', ...variables }
  const child = spawn(file, args, { env, stdio: ['ignore', 'inherit', 'inherit', 'ipc'] })
  const [origin] = await Promise.race([once(child, 'message'), once(child, 'exit')])
  assert(typeof origin === 'string', `${name} did not start`)
  return { name, origin, child }
}

/** The seconds from the start of a contender's process to listening, and its memory then in MB. */
export async function measureBoot(module, name) {
  const start = performance.now()
  const { child } = await startServer(module, name)
  const seconds = (performance.now() - start) / 1000
  child.send('memory')
  const [{ heapUsed, rss }] = await once(child, 'message')
  child.disconnect()
  return { seconds, heap: heapUsed / 1024 ** 2, resident: rss / 1024 ** 2 }
}

/**
 * Compares the requests per second of the contenders of `module` that `comparisons` name, once they are seen
 * to answer alike. `requestFor(origin)` gives the `url`, and any `method`, `headers`, `body`, expected `status`,
 * number of `connections`, `bodies` with one for each of them, and `comparable(text)`, which takes out of an answer what may differ.
 */
export async function compareOverHttp(module, requestFor, comparisons, { rounds, seconds }) {
  const names = new Set(comparisons.flatMap(({ ours, peer }) => [ours, peer]))
  const servers = await Promise.all([...names].map((name) => startServer(module, name)))
  try {
    const measures = {}
    let expected
    for (const { name, origin } of servers) {
      const request = await requestFor(origin, name)
      const response = await fetch(request.url, request)
      const answer = { status: response.status, body: (request.comparable ?? String)(await response.text()) }
      expected ??= answer
      assert.deepEqual(answer, expected, `${name} must answer as the others do`)
      assert.equal(answer.status, request.status ?? 200)

      await rateOf(request, answer.status, WARM_UP_SECONDS)
      measures[name] = () => rateOf(request, answer.status, seconds)
    }
    await compare(measures, comparisons, { rounds, unit: 'requests/s' })
  } finally {
    for (const { child } of servers) child.disconnect()
  }
}
