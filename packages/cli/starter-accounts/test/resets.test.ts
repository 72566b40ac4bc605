import './settings.ts'
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { eq } from 'drizzle-orm'
import { db } from '../db/index.ts'
import { users } from '../db/schema.ts'
import { isLoggedIn, logIn, mailsTo, newEmail, PASSWORD, signUp, visit } from './support.ts'

const password = 'a brand new password'
const ask = async (email: string, client = visit()) => (await client.get('/forgot-password')).submit({ email })
const isRefused = async (link: string) => (await visit().get(link)).url === '/forgot-password'

async function askForLink(email: string) {
  await ask(email)
  return /http:\S+/.exec((await mailsTo(email)).at(-1) ?? '')?.[0] ?? assert.fail('No link was mailed.')
}

test('a link sets a new password once, and ends every earlier session', async () => {
  const { client, email } = await signUp()
  const link = await askForLink(email)
  // As a mail scanner would.
  await visit().get(link)

  const form = await visit().get(link)
  assert.equal(form.url.includes('token'), false)
  assert.equal((await form.submit({ password })).url, '/tasks')
  assert.equal(await isLoggedIn(client), false)
  assert.equal((await logIn(email)).page.status, 422)
  assert.equal((await logIn(email, password)).page.url, '/tasks')
  assert.equal(await isRefused(link), true)
})

test('with the links of two accounts open, each tab changes its own', async () => {
  const [client, a, b] = [visit(), (await signUp()).email, (await signUp()).email]
  const link = await askForLink(a)
  const [first, second] = [await client.get(link), await client.get(await askForLink(b))]
  assert.equal(first.text('.card .soft'), `For ${a}.`)
  // The URL of a tab is not enough, even with a link of one's own.
  const other = visit()
  await other.get(await askForLink((await signUp()).email))
  assert.equal((await other.post(first.url, { password })).url, '/forgot-password')

  await first.submit({ password })
  assert.deepEqual([(await logIn(a, password)).page.url, (await logIn(b)).page.url], ['/tasks', '/tasks'])
  assert.equal((await client.get(link)).url, '/account')
  await second.submit({ password })
  assert.equal((await logIn(b, password)).page.url, '/tasks')
})

test('of two posts at once, one succeeds', async () => {
  const link = await askForLink((await signUp()).email)
  const forms = [await visit().get(link), await visit().get(link)]
  const pages = await Promise.all(forms.map((form) => form.submit({ password })))
  assert.deepEqual(pages.map(({ url }) => url).sort(), ['/forgot-password', '/tasks'])
})

test('the token is not stored, and it expires', async () => {
  const { email } = await signUp()
  const link = await askForLink(email)
  const form = await visit().get(link)
  const [user] = await db.update(users).set({ resetExpiresAt: new Date() }).where(eq(users.email, email)).returning()
  assert.equal(JSON.stringify(user).includes(link.slice(-40)), false)
  assert.equal(await isRefused(link), true)
  assert.equal((await form.submit({ password })).url, '/forgot-password')
})

test('a link ends with a newer link, a new password or a new address', async () => {
  const { client, email } = await signUp()
  const change = async (form: string, values: object) =>
    (await client.get('/account')).submit({ password: PASSWORD, ...values }, { form })

  const [first, second] = [await askForLink(email), await askForLink(email)]
  assert.deepEqual([await isRefused(first), await isRefused(second)], [true, false])
  await change('password', { newPassword: PASSWORD })
  assert.equal(await isRefused(second), true)
  const third = await askForLink(email)
  await change('email', { email: newEmail() })
  assert.equal(await isRefused(third), true)
})

test('an unknown address gets the same answers, limit included, and no mail', async () => {
  const [known, unknown] = [(await signUp()).email, newEmail()]
  for (const email of [known, unknown]) {
    for (let count = 0; count < 3; count++)
      assert.equal((await ask(email)).text('.notice'), `If ${email} has an account, a link is on its way.`)
    assert.equal((await ask(email)).status, 429)
  }
  assert.deepEqual([(await mailsTo(known)).length, (await mailsTo(unknown)).length], [3, 0])
})

test('one visitor cannot try address after address', async () => {
  const client = visit()
  for (let count = 0; count < 20; count++) assert.equal((await ask(newEmail(), client)).status, 200)
  assert.equal((await ask(newEmail(), client)).status, 429)
})
