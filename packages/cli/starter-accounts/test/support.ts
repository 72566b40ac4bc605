// First, so that the app never opens your own database.
import './settings.ts'
import { randomUUID } from 'node:crypto'
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { after } from 'node:test'
import { createClient } from '@pagewright/testing'
import Fastify from 'fastify'
import site from '../app.ts'
import { finishJobs } from '../background.ts'
import { settings } from '../settings.ts'

export const app = Fastify({ trustProxy: true }).register(site)
after(async () => {
  await app.close()
  rmSync(settings.dataDir, { recursive: true, force: true })
})

export const PASSWORD = 'a long café password'
export const newEmail = () => `${randomUUID().slice(0, 8)}@example.com`

let visitors = 0
/** A visitor with cookies and an IP address of their own. */
export const visit = () => createClient(app, { headers: { 'x-forwarded-for': `2001:db8:${++visitors}::1` } })

export async function signUp(email = newEmail()) {
  const client = visit()
  const page = await (await client.get('/signup')).submit({ name: 'Ada', email, password: PASSWORD })
  return { client, page, email }
}

export async function logIn(email: string, password = PASSWORD, client = visit()) {
  return { client, page: await (await client.get('/login')).submit({ email, password }) }
}

export const isLoggedIn = async (client: ReturnType<typeof visit>) => (await client.get('/account')).url === '/account'

/** The mails to an address, oldest first. */
export async function mailsTo(email: string) {
  await finishJobs()
  const dir = join(settings.dataDir, 'mail')
  const mails = (existsSync(dir) ? readdirSync(dir).sort() : []).map((name) => readFileSync(join(dir, name), 'utf8'))
  // Mail breaks long lines with "=", and writes a real one as "=3D".
  return mails.filter((mail) => mail.includes(email)).map((mail) => mail.replace(/=\r?\n/g, '').replaceAll('=3D', '='))
}
