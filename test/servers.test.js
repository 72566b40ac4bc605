// @module-tag slow
// What every server that we write has in common.
import { cpSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { bin, pagewright } from '../packages/cli/test/support.js'
import { projectWith, repository } from './support/files.js'
import { startServer } from './support/process.js'

const env = { SESSION_SECRET: 's'.repeat(32), DATABASE_FILE: ':memory:' }
const EARLY_REJECTION = `import { definePage } from '@pagewright/pages'
export default definePage({
  async load() {
    const first = Promise.reject(new Error('first query'))
    await new Promise((resolve) => setTimeout(resolve, 20))
    return { first: await first }
  },
})`

const runSource = (cwd) => startServer('server.ts', { cwd, env })
const runDev = (cwd) => startServer(bin, { cwd, env, args: ['dev'] })
async function runDefaultServer(cwd) {
  rmSync(join(cwd, 'server.ts'))
  expect(await pagewright(cwd, 'build')).toMatchObject({ status: 0 })
  return startServer('dist/server.js', { cwd, env })
}

test.each([
  ['the starter', 'packages/cli/starter', runSource],
  ['pagewright dev', 'packages/cli/starter', runDev],
  ["a build's own server", 'packages/cli/starter', runDefaultServer],
  ['hello', 'examples/hello', runSource],
  ['helpdesk', 'examples/helpdesk', runSource],
  ['bookings', 'examples/bookings', runSource],
])('%s outlives an unhandled rejection, and shows its own page for a malformed URL', async (_, dir, run) => {
  const cwd = projectWith({ '.env': `SESSION_SECRET=${env.SESSION_SECRET}`, 'pages/early.ejs.js': EARLY_REJECTION })
  cpSync(join(repository, dir), cwd, { recursive: true, filter: (path) => !/[\\/](node_modules|dist)$/.test(path) })
  const { origin, output } = await run(cwd)
  async function get(path) {
    const response = await fetch(origin + path, { headers: { accept: 'text/html' } })
    return [response.status, /<h1.*<\/h1>/.exec(await response.text())?.[0]]
  }
  await vi.waitFor(async () => expect(await get('/nowhere')).toEqual([404, expect.any(String)]), 50_000)
  const [, heading] = await get('/nowhere')

  expect((await get('/early'))[0]).toBe(500)
  await vi.waitFor(() => expect(output()).toContain('nothing handled it'))
  expect(await get('/sale/50%')).toEqual([400, heading])
})
