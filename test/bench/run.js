// Compares requests per second over HTTP. The method is described in docs/performance.md.
import assert from 'node:assert/strict'
import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { cpus } from 'node:os'
import { fileURLToPath } from 'node:url'
import { parseArgs } from 'node:util'
import autocannon from 'autocannon'
import { contenders } from './contenders.js'

const { values } = parseArgs({
  options: { rounds: { type: 'string', default: '7' }, seconds: { type: 'string', default: '3' } },
})

const comparisons = [
  { ours: 'views', peer: '@fastify/view + ejs', target: 5 },
  { ours: 'views', peer: 'template literals' },
  { ours: 'pages', peer: 'views' },
]

const isPinned = cpus().length > 1 && spawnSync('taskset', ['-acp', '1', String(process.pid)]).status === 0

async function start(name) {
  const command = [process.execPath, fileURLToPath(new URL('server.js', import.meta.url)), name]
  const [file, ...args] = isPinned ? ['taskset', '-c', '0', ...command] : command
  const env = { ...process.env, NODE_ENV: 'production' }
  const child = spawn(file, args, { env, stdio: ['ignore', 'inherit', 'inherit', 'ipc'] })
  const [origin] = await once(child, 'message')
  return { name, child, url: `${origin}/books`, rates: [] }
}

async function rateOf({ url }) {
  const result = await autocannon({ url, connections: 32, duration: Number(values.seconds) })
  assert.equal(result.errors + result.non2xx, 0)
  return result.requests.total / result.duration
}

const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1]

const servers = await Promise.all(Object.keys(contenders).map(start))
try {
  const pages = await Promise.all(servers.map(async ({ url }) => (await fetch(url)).text()))
  for (const page of pages) assert.equal(page, pages[0], 'every contender must serve the same bytes')
  console.log(`Node ${process.version}, ${cpus()[0].model}, ${isPinned ? 'pinned to separate cores' : 'not pinned'}`)
  console.log(`A page of ${Buffer.byteLength(pages[0])} bytes; ${values.rounds} rounds of ${values.seconds} s\n`)

  for (const server of servers) await rateOf(server)
  for (let round = 0; round < Number(values.rounds); round++) {
    for (const server of round % 2 ? servers.toReversed() : servers) server.rates.push(await rateOf(server))
  }
} finally {
  for (const { child } of servers) child.disconnect()
}

const rates = Object.fromEntries(servers.map(({ name, rates }) => [name, rates]))
for (const [name, each] of Object.entries(rates))
  console.log(`${name.padEnd(22)}${Math.round(median(each))} requests/s`)
console.log()
for (const { ours, peer, target } of comparisons) {
  const ratios = rates[ours].map((rate, round) => rate / rates[peer][round])
  const spread = `${Math.min(...ratios).toFixed(2)} to ${Math.max(...ratios).toFixed(2)}`
  const verdict = target ? `, target ${target}: ${median(ratios) >= target ? 'met' : 'MISSED'}` : ''
  console.log(`${`${ours} / ${peer}`.padEnd(34)}${median(ratios).toFixed(2)}x (${spread})${verdict}`)
}
