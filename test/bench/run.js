// Runs the bench.js of each folder here, or of the folders that are named. docs/performance.md has the method.
import { existsSync, readdirSync } from 'node:fs'
import { cpus } from 'node:os'
import { parseArgs } from 'node:util'
import { isPinned } from './harness/cores.js'

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string', default: '21' }, seconds: { type: 'string', default: '0.25' } },
})
const options = { rounds: Number(values.rounds), seconds: Number(values.seconds) }

const benchOf = (suite) => new URL(`${suite}/bench.js`, import.meta.url)
const suites = readdirSync(new URL('.', import.meta.url)).filter((suite) => existsSync(benchOf(suite)))
const unknown = positionals.find((suite) => !suites.includes(suite))
if (unknown) {
  console.error(`There is no benchmark "${unknown}". There are: ${suites.join(', ')}.`)
  process.exit(1)
}

console.log(`Node ${process.version}, ${cpus()[0].model}, ${isPinned ? 'pinned to separate cores' : 'not pinned'}`)
for (const suite of positionals.length > 0 ? positionals : suites) {
  console.log()
  await (await import(benchOf(suite))).default(options)
}
