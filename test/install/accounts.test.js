import { randomUUID } from 'node:crypto'
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import pg from 'pg'
import { expect, onTestFinished, test, vi } from 'vitest'
import { ADA, visitor } from '../../packages/cli/test/accounts/support.js'
import { createFolder } from '../../packages/cli/test/support.js'
import { run, serve, tarballs } from './support.js'

// The second test goes on with the app of the first.
const home = createFolder()
const dir = join(home, 'site')

/** npx would keep its copy of the package for good, in a folder of npm's cache. */
async function removeFromNpx() {
  const cache = join((await run(home, 'npm', 'config', 'get', 'cache')).trim(), '_npx')
  for (const name of readdirSync(cache)) {
    const manifest = join(cache, name, 'package.json')
    if (existsSync(manifest) && readFileSync(manifest, 'utf8').includes(basename(dirname(tarballs.pagewright))))
      rmSync(join(cache, name), { recursive: true })
  }
}

test('two commands lead from an empty folder to being logged in', async () => {
  const printed = await run(home, 'npx', '--yes', `file:${tarballs.pagewright}`, 'new', 'site', '--accounts')
  await removeFromNpx()
  expect(printed).toContain('npm run dev --prefix site')
  const origin = await serve(home, 'dev', '--prefix', 'site')

  await vi.waitFor(async () => expect((await fetch(`${origin}/htmx/htmx.min.js`)).status).toBe(200), 60_000)
  const send = visitor()
  await send(`${origin}/signup`, ADA)
  expect((await send(`${origin}/tasks`)).text).toContain('Welcome, Ada.')
})

test("after the README's change, the app passes its tests and check on PostgreSQL", async ({ skip }) => {
  if (!process.env.DATABASE_URL && !process.env.CI) skip('There is no DATABASE_URL.')
  const name = `starter_${randomUUID().replaceAll('-', '')}`
  const admin = new pg.Pool({ connectionString: process.env.DATABASE_URL })
  await admin.query(`CREATE DATABASE ${name}`)
  onTestFinished(() => admin.query(`DROP DATABASE ${name} WITH (FORCE)`).finally(() => admin.end()))
  const url = Object.assign(new URL(process.env.DATABASE_URL), { pathname: name }).href

  const section = readFileSync(join(dir, 'README.md'), 'utf8').split('\n## PostgreSQL\n')[1]
  const [driver, commands] = Array.from(section.matchAll(/^```\w+\n(.*?)^```/gms), ([, code]) => code)
  writeFileSync(join(dir, 'db/driver.ts'), driver)
  await run(dir, 'sh', '-ec', commands)

  const npm = (...args) => run(dir, 'env', `DATABASE_URL=${url}`, `TEST_DATABASE_URL=${url}`, 'npm', ...args)
  expect(await npm('test')).toMatch(/pass [1-9]\d\n.*fail 0/)
  const client = new pg.Client(url)
  await client.connect()
  const { rowCount } = await client.query('SELECT 1 FROM tasks, pagewright_sessions').finally(() => client.end())
  expect(rowCount).toBeGreaterThan(0)
  expect(await npm('run', 'check')).toContain('No problems')
})
