import './settings.ts'
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { eq } from 'drizzle-orm'
import { db } from '../db/index.ts'
import { users } from '../db/schema.ts'
import { explainDuplicate } from '../db/unique.ts'
import { app, isLoggedIn, logIn, newEmail, PASSWORD, signUp, visit } from './support.ts'

test('signing up logs in, and logging out ends that', async () => {
  const { client, page } = await signUp()
  assert.equal(page.text('.notice'), 'Welcome, Ada.')
  assert.equal(await isLoggedIn(client), true)
  await page.submit({}, { button: 'Log out' })
  assert.equal(await isLoggedIn(client), false)
})

test('an address has one account, whatever its case, even if two sign up at once', async () => {
  const email = newEmail()
  const both = await Promise.all([signUp(email), signUp(email.toUpperCase())])
  assert.deepEqual(
    both.flatMap(({ page }) => Object.keys(page.errors)),
    ['email'],
  )
})

test('a duplicate is explained at its own field only', async () => {
  await app.ready()
  const row = () => ({ id: newEmail(), name: 'Ada', email: newEmail(), passwordHash: '', resetHash: PASSWORD })
  const error = await db
    .insert(users)
    .values([row(), row()])
    .catch((error) => error)
  assert.deepEqual(explainDuplicate(error, { email: 'A', resetHash: 'B' }), { resetHash: 'B' })
  assert.throws(() => explainDuplicate(error, { email: 'A' }))
})

test('a password that is too short or too long is refused', async () => {
  const form = await visit().get('/signup')
  for (const password of ['too short', 'x'.repeat(201)]) {
    const page = await form.submit({ name: 'Ada', email: newEmail(), password })
    assert.deepEqual(Object.keys(page.errors), ['password'])
  }
})

test('a login takes another spelling of the address and of an accent', async () => {
  const { email } = await signUp()
  assert.equal((await logIn(email.toUpperCase(), PASSWORD.normalize('NFD'))).page.url, '/tasks')
})

test('a wrong password and an unknown address get the same answer', async () => {
  for (const email of [(await signUp()).email, newEmail()]) {
    const { page } = await logIn(email, 'not the password')
    assert.deepEqual([page.status, page.errors], [422, { '': 'That email and password do not match.' }])
  }
})

test('a login leads back to the page that was asked for, but never to another site', async () => {
  const login = { email: (await signUp()).email, password: PASSWORD }
  assert.equal((await (await visit().get('/tasks?status=done')).submit(login)).url, '/tasks?status=done')
  assert.equal((await (await visit().get('/login?next=//evil.example')).submit(login)).url, '/tasks')
})

test('only a remembered login outlives the browser', async () => {
  const { email } = await signUp()
  for (const remember of [true, false]) {
    const body = { email, password: PASSWORD, remember }
    const { cookies } = await app.inject({ method: 'POST', url: '/login', body })
    const cookie = cookies.find(({ name }) => name === 'session')
    assert.equal(Boolean(cookie?.maxAge ?? cookie?.expires), remember)
  }
})

test('only failed logins are limited, and one stranger cannot lock the owner out', async () => {
  const [{ email }, owner, stranger] = [await signUp(), visit(), visit()]
  for (let count = 0; count < 10; count++) await logIn(email, 'a guess', stranger)
  const { page } = await logIn(email, PASSWORD, stranger)
  assert.equal(page.status, 429)
  assert.match(page.errors[''] ?? '', /Try again in 15 minutes/)
  assert.equal(page.formData().get('email'), email)

  for (let count = 0; count < 11; count++)
    assert.equal((await owner.post('/login', { email, password: PASSWORD })).url, '/tasks')
})

test('failed logins to one account are limited, from wherever they come and however many at once', async () => {
  const email = newEmail()
  const pages = await Promise.all(Array.from({ length: 32 }, () => visit().post('/login', { email, password: 'x' })))
  assert.equal(pages.filter(({ status }) => status === 429).length, 2)
})

test('a user is sent on from the pages for newcomers', async () => {
  const { client } = await signUp()
  for (const path of ['/', '/login', '/signup']) assert.equal((await client.get(path)).url, '/tasks')
  assert.equal((await client.get('/login?next=/account')).url, '/account')
})

test('a session ends with its user', async () => {
  const { client, email } = await signUp()
  await db.delete(users).where(eq(users.email, email))
  const page = await client.get('/account')
  assert.deepEqual([page.url, page.texts('nav a')], ['/login?next=%2Faccount', ['Log in', 'Sign up']])
})

test('the name can be changed', async () => {
  const account = await (await signUp()).client.get('/account')
  const page = await account.submit({ name: 'Ada L.' }, { form: 'name' })
  assert.equal(page.formData('name').get('name'), 'Ada L.')
})

test('a new email needs the password, and must be free', async () => {
  const [{ client }, other, email] = [await signUp(), await signUp(), newEmail()]
  async function change(email: string, password: string) {
    return Object.keys((await (await client.get('/account')).submit({ email, password }, { form: 'email' })).errors)
  }
  assert.deepEqual(await change(email, 'not the password'), ['password'])
  assert.deepEqual(await change(other.email, PASSWORD), ['email'])
  assert.deepEqual(await change(email, PASSWORD), [])
  assert.equal((await logIn(email)).page.url, '/tasks')
})

test('a new password needs the current one, and logs out other browsers', async () => {
  const { client, email } = await signUp()
  const other = (await logIn(email)).client
  const newPassword = 'another long password'
  const page = await (await client.get('/account')).submit({ password: 'wrong', newPassword }, { form: 'password' })
  assert.deepEqual(Object.keys(page.errors), ['password'])

  await page.submit({ password: PASSWORD, newPassword }, { form: 'password' })
  assert.deepEqual([await isLoggedIn(client), await isLoggedIn(other)], [true, false])
  assert.equal((await logIn(email)).page.status, 422)
  assert.equal((await logIn(email, newPassword)).page.url, '/tasks')
})

test('other sessions are listed, and can be ended', async () => {
  const { client, email } = await signUp()
  const other = (await logIn(email)).client
  const page = await client.get('/account')
  assert.equal(page.texts('.sessions li').length, 2)
  await page.submit({}, { form: 'sessions' })
  assert.deepEqual([await isLoggedIn(client), await isLoggedIn(other)], [true, false])
})
