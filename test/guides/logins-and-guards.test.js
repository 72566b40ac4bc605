// Does what the guide to logins and guards says.
import { join } from 'node:path'
import { createClient } from '@pagewright/testing'
import Fastify from 'fastify'
import { expect, onTestFinished, test, vi } from 'vitest'
import { bin, createProject, runNode } from '../../packages/cli/test/support.js'
import { readGuide } from './support.js'

const files = readGuide('logins-and-guards')
// Node 20 cannot import TypeScript, and this file has one annotation.
const root = createProject({ ...files, 'plain.mjs': files['app.ts'].replace(/^import type.*|: FastifyInstance/gm, '') })
const ADA = { email: 'ada@example.com', password: 'correct horse' }

async function start() {
  vi.stubEnv('SESSION_SECRET', crypto.randomUUID())
  const app = Fastify().register((await import(join(root, 'plain.mjs'))).default)
  onTestFinished(async () => {
    vi.unstubAllEnvs()
    vi.useRealTimers()
    await app.close()
  })
  return app
}

test('a visitor logs in, gets the page that they asked for, and logs out', async () => {
  const client = createClient(await start())
  const login = await client.get('/orgs/acme/invoices?page=2')
  for (const wrong of [{ password: 'wrong' }, { email: 'bob@example.com' }])
    expect((await login.submit({ ...ADA, ...wrong })).errors).toEqual({ '': expect.stringContaining('do not match') })
  const invoices = await login.submit(ADA)
  expect([invoices.url, invoices.text('h1')]).toEqual(['/orgs/acme/invoices?page=2', 'Acme, as Ada'])

  const refused = await client.get('/orgs/apex/invoices')
  expect([refused.status, refused.text('h1')]).toEqual([403, 'You are not a member of this organisation.'])

  const account = await (await client.get('/login?next=//example.com')).submit(ADA)
  expect([account.url, account.text('h1')]).toEqual(['/account', 'Hello, Ada'])
  await account.submit()
  expect((await client.get('/account')).text('h1')).toBe('Log in')
})

test.each([
  [true, 'Hello, Ada'],
  [false, 'Log in'],
])('after three idle hours, with remember as %s, the account page says %j', async (remember, heading) => {
  const client = createClient(await start())
  await (await client.get('/login')).submit({ ...ADA, remember })
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 3 * 3_600_000 })
  expect((await client.get('/account')).text('h1')).toBe(heading)
})

test('its own test passes, and so does check', { timeout: 120_000 }, async () => {
  const env = { PATH: process.env.PATH, SESSION_SECRET: crypto.randomUUID() }
  const ran = await runNode(['--import=tsx', '--test-reporter=tap', 'test/login.test.ts'], { cwd: root, env })
  expect(ran).toMatchObject({ status: 0, stdout: expect.stringContaining('# pass 1') })
  expect(await runNode([bin, 'check', '--strict'], { cwd: root, env })).toMatchObject({ status: 0, stderr: '' })
})
