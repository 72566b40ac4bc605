import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import Sqlite from 'libsql'
import { expect, onTestFinished, test, vi } from 'vitest'
import { folderWith } from '../support/files.js'
import { AGENT, CUSTOMER, startHelpdesk, visitor } from './support.js'

vi.setConfig({ testTimeout: 120_000 })

const PASSWORD = 'another long password'
const NEWCOMER = { name: 'Newcomer', email: 'new@example.com', password: PASSWORD, confirm: PASSWORD }

/** Starts the helpdesk, on a database that begins with `sql`. `visit` gives a visitor who takes paths. */
async function start({ sql, env } = {}) {
  const DATABASE_FILE = join(folderWith(), 'helpdesk.db')
  const db = new Sqlite(DATABASE_FILE, { timeout: 5000 })
  onTestFinished(() => db.close())
  if (sql) db.exec(`PRAGMA foreign_keys = OFF; ${sql}`)
  const restart = () => startHelpdesk({ env: { DATABASE_FILE, ...env } })
  const { origin } = await restart()

  async function visit(account) {
    const send = visitor()
    if (account) expect((await send(`${origin}/login`, account)).status).toBe(303)
    return (path, ...rest) => send(origin + path, ...rest)
  }
  return { db, visit, restart }
}

async function search(send, q) {
  const { tickets } = JSON.parse((await send(`/api/tickets?${new URLSearchParams({ q })}`)).text)
  return tickets.map(({ id }) => id)
}

const listWrongFields = ({ text }) =>
  [...text.matchAll(/<(?:input|textarea)[^>]* aria-invalid[^>]*>/g)].map(([tag]) => / name="(\w+)"/.exec(tag)[1])

test('the account page changes the name, the email and the password, and ends other sessions', async () => {
  const { visit } = await start()
  const [send, phone, guest] = [await visit(CUSTOMER), await visit(CUSTOMER), await visit()]
  const save = (fields) => send('/account', { _action: 'profile', name: 'Renamed', ...fields })

  await save({ email: CUSTOMER.email })
  expect((await send('/account')).text).toContain('<h1>Renamed</h1>')
  expect(listWrongFields(await save({ email: 'moved@example.com' }))).toEqual(['password'])
  expect(listWrongFields(await save({ ...CUSTOMER, email: 'Agent@example.com' }))).toEqual(['email'])
  await save({ ...CUSTOMER, email: 'Moved@Example.com' })
  const moved = { ...CUSTOMER, email: 'moved@example.com' }
  expect([(await guest('/login', CUSTOMER)).status, (await guest('/login', moved)).status]).toEqual([422, 303])

  await send('/account', { _action: 'elsewhere' })
  expect([(await send('/tickets')).status, (await phone('/tickets')).status]).toEqual([200, 303])

  const tablet = await visit(moved)
  const change = (current) => send('/account', { _action: 'password', current, password: PASSWORD, confirm: PASSWORD })
  expect(listWrongFields(await change('wrong'))).toEqual(['current'])
  await change(CUSTOMER.password)
  expect([(await send('/tickets')).status, (await tablet('/tickets')).status]).toEqual([200, 303])
  expect((await tablet('/login', moved)).status).toBe(422)
  await visit({ ...moved, password: PASSWORD })
})

test('sign-up goes on to the page that was asked for, even if the welcome fails', async () => {
  const { db, visit } = await start()
  const send = await visit()
  const query = '?next=%2Ftickets%2Fnew'
  for (const path of ['/login', '/signup']) {
    const links = (await send(path + query)).text.match(/(?<=href=")\/(login|signup)[^"]*/g)
    expect(new Set(links)).toEqual(new Set([`/login${query}`, `/signup${query}`]))
  }
  db.exec('DROP TABLE outbox')
  expect((await send(`/signup${query}`, NEWCOMER)).headers.location).toBe('/tickets/new')
  const elsewhere = await send('/signup?next=//other.example', { ...NEWCOMER, email: 'other@example.com' })
  expect(elsewhere.headers.location).toBe('/tickets')
})

test("a customer's reply opens a closed ticket again, and goes to the agent who answered", async () => {
  const { db, visit } = await start()
  const [customer, agent] = [await visit(CUSTOMER), await visit(AGENT)]
  await customer('/tickets/1', { text: 'It is still wrong.' })
  await agent('/tickets/2', { text: 'One more thing.' })
  expect(db.prepare('SELECT status FROM tickets WHERE id < 3').raw().all()).toEqual([['open'], ['closed']])
  expect(db.prepare('SELECT recipient, subject FROM outbox').raw().all()).toEqual([
    [AGENT.email, 'An answer to ticket #1'],
    [CUSTOMER.email, 'An answer to ticket #2'],
  ])
})

test('a comment whose email fails is not stored, so that trying again stores it once', async () => {
  const { db, visit } = await start()
  const agent = await visit(AGENT)
  db.exec('ALTER TABLE outbox RENAME TO away')
  expect((await agent('/tickets/5', { text: 'Soon.' })).status).toBe(500)
  db.exec('ALTER TABLE away RENAME TO outbox')
  await agent('/tickets/5', { text: 'Soon.' })
  expect(db.prepare('SELECT text FROM comments WHERE ticket_id = 5').raw().all()).toEqual([['Soon.']])
  expect(db.prepare('SELECT recipient FROM outbox').raw().all()).toEqual([[CUSTOMER.email]])
})

test('the outbox shows every email, page by page', async () => {
  const agent = await (await start()).visit(AGENT)
  const texts = Array.from({ length: 25 }, (_, index) => `Answer ${index}`)
  for (const text of texts) await agent('/tickets/5', { text })
  const shown = []
  for (let path = '/admin/outbox'; path; ) {
    const { text } = await agent(path)
    shown.push(...text.match(/Answer \d+/g))
    path = /rel="next" href="([^"]*)"/.exec(text)?.[1]
  }
  expect(shown).toEqual(texts.reverse())
})

test("search finds a number, words that stand apart, and comments, but no one else's ticket", async () => {
  const { visit } = await start()
  const [send, stranger] = [await visit(CUSTOMER), await visit()]
  await send('/tickets/7', { text: 'Also in Zürich.' })
  const expected = {
    '#12': [12],
    '#1': [1],
    429: [9],
    'rows  export': [12],
    typo: [4],
    'calendar zurich': [7],
    'calendar export': [],
    '#99999999999999999999': [],
  }
  for (const [q, ids] of Object.entries(expected)) expect(await search(send, q), q).toEqual(ids)
  await stranger('/signup', NEWCOMER)
  expect(await search(stranger, '#12')).toEqual([])
})

test('a database of the first release opens whole, with searchable comments and times that name their zone', async () => {
  const sql = readFileSync(new URL('fixtures/released.sql', import.meta.url), 'utf8')
  const { db, visit, restart } = await start({ sql, env: { TIME_ZONE: 'America/New_York' } })
  const send = await visit(CUSTOMER)
  expect(JSON.parse((await send('/api/tickets')).text).total).toBe(13)
  expect(await search(send, 'typo')).toEqual([4])
  expect((await send('/tickets/1')).text).toMatch(/>Dec 9, 2026, 2:18\sPM EST<\/time>/)

  await restart()
  const [{ search: words }] = db.prepare('SELECT search FROM tickets WHERE id = 4').all()
  expect(words.match(/typo/g)).toHaveLength(1)
})

test('each refused form has a summary, and error pages speak to visitors', async () => {
  const agent = await (await start()).visit(AGENT)
  const refused = [
    ...['/login', '/signup', '/tickets/new', '/tickets/1'].map((path) => [path, { text: '' }]),
    ...['profile', 'password'].map((_action) => ['/account', { _action, name: '' }]),
  ]
  for (const [path, fields] of refused)
    expect((await agent(path, fields)).text.match(/class="error-summary"/g), path).toHaveLength(1)

  const read = async (path) => {
    const { status, text } = await agent(path)
    return [status, /<\/h1>\s*<p>(.*?)<\/p>/.exec(text)[1]]
  }
  expect(await read('/tickets?page=x')).toEqual([
    400,
    'We could not read that address or form. Go back, and try again.',
  ])
  expect(await read('/logout')).toEqual([405, expect.stringMatching(/^That address cannot be used in this way/)])
})
