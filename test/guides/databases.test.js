import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { createClient as openDatabase } from '@libsql/client'
import { createJiti } from 'jiti'
import { expect, onTestFinished, test, vi } from 'vitest'
import { createProject, pagewright, runNode } from '../../packages/cli/test/support.js'
import { repository, writeFiles } from '../support/files.js'
import { readGuide, readText, starterWith, startSite } from './support.js'

test('the guide to databases stores members, and shows each duplicate at its field', async () => {
  const app = readFileSync(join(repository, 'packages/cli/starter/app.ts'))
  const files = { ...readGuide('databases'), 'app.ts': app, '.env': `SESSION_SECRET=${'x'.repeat(32)}`, 'public/a': '' }
  const cwd = createProject(files)
  await runNode([join(repository, 'node_modules/drizzle-kit/bin.cjs'), 'generate'], { cwd })
  expect(await pagewright(cwd, 'check', '--strict')).toMatchObject({ status: 0, stderr: '' })

  const url = pathToFileURL(join(cwd, 'club.db')).href
  vi.stubEnv('DATABASE_URL', url)
  onTestFinished(() => vi.unstubAllEnvs())
  const client = await startSite(cwd)
  const add = async (values) => (await client.get('/members/edit')).submit(values)
  const edit = async (name, values) => (await (await client.get('/members')).follow(name)).submit(values)

  const both = await Promise.all(
    ['Ada@example.com', 'ada@example.com'].map((email) => add({ name: 'Ada', email, locker: 1 })),
  )
  expect(both.map(({ status }) => status).sort()).toEqual([200, 422])
  const refused = await add({ name: 'Bea', email: 'ADA@example.com' })
  expect([refused.errors, refused.formData().get('name')]).toEqual([
    { email: 'Another member has this address.' },
    'Bea',
  ])
  expect((await refused.submit({ email: 'bea@example.com' })).texts('li')).toEqual(['Ada', 'Bea'])

  expect((await edit('Bea', { locker: 1 })).errors).toEqual({ locker: 'That locker is taken.' })
  for (const [name, values] of [
    ['Ada', {}],
    ['Ada', { locker: null }],
    ['Bea', { locker: 1 }],
  ])
    expect((await edit(name, values)).url).toBe('/members')
  expect((await client.get('/members/edit/99')).status).toBe(404)

  const database = openDatabase({ url })
  onTestFinished(() => database.close())
  await database.execute('CREATE TABLE teams (short_name TEXT UNIQUE)')
  const cause = await database.execute("INSERT INTO teams VALUES ('a'), ('a')").catch((error) => error)
  const { explainDuplicate } = await createJiti(import.meta.url).import(join(cwd, 'db/unique.ts'))
  expect(explainDuplicate(new Error('', { cause }), { shortName: 'Taken' })).toEqual({ shortName: 'Taken' })

  await database.execute('CREATE UNIQUE INDEX names ON members (name)')
  expect((await add({ name: 'Ada', email: 'other@example.com' })).status).toBe(500)
})

test('with the line for test/run.ts, tests get an empty database in memory', async () => {
  const guide = readText('databases')
  const [line] = /^process\.env\.DATABASE_URL.*/m.exec(guide)
  const [insert] = /const \{ id \} = await db[^`]+/.exec(guide)
  const cwd = starterWith(readGuide('databases'))
  writeFiles(cwd, {
    'test/run.ts': readFileSync(join(cwd, 'test/run.ts'), 'utf8').replace('\nfunction', `\n${line}\nfunction`),
    'test/db.test.ts': `import assert from 'node:assert/strict'
      import { db } from '../db/index.ts'
      import { members } from '../db/schema.ts'
      const data = { name: 'Ada', email: 'ada@example.com', level: 'Senior', hasPaid: true }
      ${insert}
      await db.transaction((inner) => inner.select().from(members))
      assert.deepEqual(await db.select().from(members), [{ id, locker: null, ...data }])`,
  })
  await runNode([join(repository, 'node_modules/drizzle-kit/bin.cjs'), 'generate'], { cwd })
  const args = ['--import=tsx', 'test/run.ts', '--test-reporter=tap', 'test/db.test.ts']
  const ran = await runNode(args, { cwd, env: { PATH: process.env.PATH } })
  expect(ran).toMatchObject({ status: 0, stdout: expect.stringContaining('# pass 1') })
  expect(existsSync(join(cwd, 'club.db'))).toBe(false)
}, 120_000)
