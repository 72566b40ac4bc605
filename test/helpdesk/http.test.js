import { randomUUID } from 'node:crypto'
import { join } from 'node:path'
import { Redis } from 'ioredis'
import Sqlite from 'libsql'
import pg from 'pg'
import { expect, onTestFinished, test } from 'vitest'
import { folderWith } from '../support/files.js'
import { AGENT, CUSTOMER, png, startHelpdesk, ticketForm, visitor } from './support.js'

const { DATABASE_URL, REDIS_URL, CI } = process.env
const ODD_URLS = [
  '/tickets?q=%25_!',
  '/tickets?page=9007199254740991',
  '/tickets/9007199254740991',
  '/tickets/-1/image',
  '/api/tickets?q=%27',
]

test('on SQLite: guards, the JSON endpoint, a restart, and a database that breaks', { timeout: 120_000 }, async () => {
  const env = { DATABASE_FILE: join(folderWith(), 'kept.db') }
  const first = await startHelpdesk({ env })
  const [send, stranger] = [visitor(), visitor()]
  expect((await stranger(`${first.origin}/api/tickets`)).status).toBe(401)
  expect((await stranger(`${first.origin}/admin/people`, { id: 1, isAgent: true })).headers.location).toBe(
    '/login?next=%2Fadmin%2Fpeople',
  )
  expect((await send(`${first.origin}/login?next=//other.example`, CUSTOMER)).headers.location).toBe('/tickets')
  expect((await send(`${first.origin}/login`, CUSTOMER, { origin: 'https://other.example' })).status).toBe(403)
  expect((await send(`${first.origin}/login`, CUSTOMER)).status).toBe(303)
  expect((await send(`${first.origin}/admin/people`, { id: 1, isAgent: true })).status).toBe(403)
  await stranger(`${first.origin}/signup`, {
    name: 'S',
    email: 's@example.com',
    password: CUSTOMER.password,
    confirm: CUSTOMER.password,
  })
  for (const fields of [undefined, { text: 'x' }, { _action: 'close' }])
    expect((await stranger(`${first.origin}/tickets/5`, fields)).status).toBe(404)
  first.child.kill()
  await first.exited

  const { origin } = await startHelpdesk({ env })
  expect(JSON.parse((await send(`${origin}/api/tickets?status=open`)).text)).toMatchObject({
    total: 9,
    page: 1,
    pages: 1,
  })
  for (const url of ODD_URLS) expect([200, 404], url).toContain((await send(origin + url)).status)
  expect((await send(`${origin}/tickets/new`, ticketForm('Large', png(2000, 1500)))).status).toBe(422)

  const db = new Sqlite(env.DATABASE_FILE)
  expect(
    db
      .prepare('SELECT password FROM users')
      .all()
      .filter(({ password }) => !/^\w{32}:\w{64}$/.test(password)),
  ).toEqual([])
  db.exec('DROP TABLE comments')
  db.close()
  const { status, text } = await send(`${origin}/tickets/1`)
  expect([status, text.includes('Something went wrong'), text.includes('comments')]).toEqual([500, true, false])
})

test('two processes on PostgreSQL and Redis take turns with one visitor', {
  timeout: 120_000,
  tags: 'service',
}, async ({ skip }) => {
  if (!(DATABASE_URL && REDIS_URL) && !CI) skip('DATABASE_URL and REDIS_URL are not both set.')
  const name = `helpdesk_${randomUUID().replaceAll('-', '')}`
  const [admin, redis] = [
    new pg.Pool({ connectionString: new URL(DATABASE_URL).href }),
    new Redis(new URL(REDIS_URL).href),
  ]
  await admin.query(`CREATE SCHEMA ${name}`)
  onTestFinished(async () => {
    await admin.query(`DROP SCHEMA ${name} CASCADE`)
    for (const key of await redis.keys(`${name}:*`)) await redis.del(key)
    await Promise.all([admin.end(), redis.quit()])
  })

  const env = {
    DATABASE_URL,
    REDIS_URL,
    REDIS_PREFIX: `${name}:`,
    PGOPTIONS: `-c search_path=${name}`,
    USER: process.env.USER,
  }
  const servers = await Promise.all([startHelpdesk({ env }), startHelpdesk({ env })])
  let turn = 0
  const next = (path) => servers[turn++ % 2].origin + path
  const [send, phone, agent] = [visitor(), visitor(), visitor()]
  const account = {
    name: 'Newcomer',
    email: 'new@example.com',
    password: CUSTOMER.password,
    confirm: CUSTOMER.password,
  }

  const racing = await Promise.all([send, phone].map((each) => each(next('/signup'), account)))
  expect(racing.map(({ status }) => status).sort()).toEqual([303, 422])
  for (const each of [send, phone]) await each(next('/login'), account)
  const image = png(800, 800)
  expect((await send(next('/tickets/new'), ticketForm('Shared\0', image))).status).toBe(422)
  expect((await send(next('/tickets?q=%00'))).status).toBe(400)
  const { location } = (await send(next('/tickets/new'), ticketForm('Shared', image))).headers
  expect(location).toBe('/tickets/14')
  expect((await send(next(location))).text).toContain('Your ticket is open.')
  expect((await send(next(location))).text).not.toContain('Your ticket is open.')
  expect((await send(next(`${location}/image`))).bytes.equals(image)).toBe(true)
  for (const url of ODD_URLS) expect([200, 404], url).toContain((await send(next(url))).status)

  await agent(next('/login'), AGENT)
  expect((await agent(next(location), { text: 'Seen.' }, { 'hx-request': 'true' })).text).toMatch(
    /^\s*<div id="ticket".*Seen\./s,
  )
  expect(JSON.parse((await agent(next('/api/tickets?q=seen+%2314'))).text).total).toBe(1)
  expect((await agent(next('/admin/outbox'))).text).toContain('An answer to ticket #14')
  expect((await send(next('/account'), { _action: 'profile', name: 'Renamed', email: account.email })).status).toBe(303)
  expect((await agent(next(location))).text).toContain('<b>Renamed</b>')
  expect((await agent(next('/admin'))).text).toContain('<dt>Open</dt><dd>10</dd>')

  expect((await phone(next('/tickets'))).status).toBe(200)
  await send(next('/account'), { _action: 'everywhere' })
  expect([(await phone(next('/tickets'))).status, (await phone(next('/tickets'))).status]).toEqual([303, 303])
  expect(await redis.keys(`${name}:s:*`)).not.toEqual([])
})
