// Does what the guide to logins and guards says.
import { createClient } from '@pagewright/testing'
import { expect, onTestFinished, test, vi } from 'vitest'
import { runNode } from '../../packages/cli/test/support.js'
import { changeApp, readGuide, starterWith, startStarter } from './support.js'

const create = () => starterWith({ ...readGuide('logins-and-guards'), 'app.ts': changeApp('logins-and-guards') })
const ADA = { email: 'ada@example.com', password: 'correct horse' }

function start() {
  onTestFinished(() => vi.useRealTimers())
  return startStarter(create())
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
  const admin = await client.get('/admin')
  expect([admin.status, admin.text('h1')]).toEqual([403, 'Only for administrators.'])
  for (const url of ['/', '/admin', '/unknown']) expect((await client.get(url)).text('header span')).toBe('Ada')

  const out = await (await client.get('/contact')).submit({}, { button: 'Log out' })
  expect(out.texts('header a')).toEqual(['My site', 'Log in'])
  expect((await client.get('/admin')).text('h1')).toBe('Log in')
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

test('its own test passes', { timeout: 120_000 }, async () => {
  const env = { PATH: process.env.PATH, SESSION_SECRET: crypto.randomUUID() }
  const ran = await runNode(['--import=tsx', '--test-reporter=tap', 'test/login.test.ts'], { cwd: create(), env })
  expect(ran).toMatchObject({ status: 0, stdout: expect.stringContaining('# pass 1') })
})
