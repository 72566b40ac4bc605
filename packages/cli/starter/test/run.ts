// Runs every *.test.ts and *.test.js of the project, or the files that are named. Node 20 does not find TypeScript tests.
import '../env.ts'
import { spawnSync } from 'node:child_process'
import { readdirSync } from 'node:fs'
import { join } from 'node:path'

function findTests(dir: string): string[] {
  return readdirSync(dir, { withFileTypes: true }).flatMap((entry) => {
    if (/^(\.|node_modules$|dist$)/.test(entry.name)) return []
    const path = join(dir, entry.name)
    if (entry.isDirectory()) return findTests(path)
    return /\.test\.[cm]?[jt]s$/.test(path) ? path : []
  })
}

const args = process.argv.slice(2)
const files = args.every((arg) => arg.startsWith('-')) ? findTests('.') : []
const { status } = spawnSync(process.execPath, ['--import', 'tsx', '--test', ...args, ...files], {
  stdio: 'inherit',
})
process.exit(status ?? 1)
