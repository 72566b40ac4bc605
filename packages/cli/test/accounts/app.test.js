// @module-tag slow
import { execFile } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { request } from 'node:http'
import { delimiter, join } from 'node:path'
import { text } from 'node:stream/consumers'
import { promisify } from 'node:util'
import { SMTPServer } from 'smtp-server'
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { folderWith, repository } from '../../../../test/support/files.js'
import { freePort } from '../../../../test/support/port.js'
import { startServer } from '../../../../test/support/process.js'
import { bin, pagewright, runNode } from '../support.js'
import { ADA, createAccountsApp, visitor } from './support.js'

vi.setConfig({ testTimeout: 240_000, hookTimeout: 240_000 })

const PRODUCTION = { ORIGIN: 'https://site.example', SMTP_URL: 'smtp://127.0.0.1:1', MAIL_FROM: 'site@example.com' }
const PATH = [join(repository, 'node_modules/.bin'), process.env.PATH].join(delimiter)
const shell = (cwd, command) => promisify(execFile)('sh', ['-ec', command], { cwd, env: { PATH } })

test('it passes check, tsc and its own tests, and its migrations match its schema', async () => {
  const cwd = await createAccountsApp()
  expect((await shell(cwd, 'npm test')).stdout).toMatch(/pass [1-9]\d\n.*fail 0/)
  expect(existsSync(join(cwd, 'data'))).toBe(false)
  const unsorted = "{ label: 'A', rows: ['a'], columns: [{ title: 'A', cell: (row) => row }] }"
  writeFileSync(join(cwd, 'pages/unsorted.ejs'), `<%= partial('table', ${unsorted}) %>`)
  expect(await pagewright(cwd, 'check', '--strict')).toEqual({
    status: 0,
    stdout: expect.stringContaining('No problems'),
    stderr: '',
  })
  expect((await shell(cwd, 'tsc --noEmit; npm run db:generate')).stdout).toContain('No schema changes')
  expect(readFileSync(join(cwd, '.gitignore'), 'utf8')).toMatch(/^\.env$.*^\/data\/$/ms)
})

test('in development, mail is saved and its link is printed, what the app writes reloads nothing, and a migration is applied', async () => {
  const cwd = await createAccountsApp()
  const args = ['dev', '--port', String(await freePort())]
  const { origin, output } = await startServer(bin, { cwd, args, env: { SMTP_URL: PRODUCTION.SMTP_URL } })
  // The address of the reload script has the version, which each reload or restart changes.
  async function readVersion() {
    const response = await fetch(`${origin}/login`, { headers: { accept: 'text/html' } })
    expect(response.status).toBe(200)
    return /<script[^>]*reload\.js[^>]*>/.exec(await response.text())[0]
  }
  const version = await vi.waitFor(readVersion, 100_000)

  const send = visitor()
  await send(`${origin}/signup`, ADA)
  await send(`${origin}/tasks/edit`, { title: 'One' })
  await send(`${origin}/forgot-password`, { email: ADA.email })
  await vi.waitFor(() => expect(output()).toContain(`${origin}/reset-password?token=`), 20_000)
  const [mail] = readdirSync(join(cwd, 'data/mail'))
  expect(output()).toContain(join(cwd, 'data/mail', mail))
  expect((await send(`${origin}/tasks`)).text).toContain('One')
  expect([await readVersion(), output()]).toEqual([version, expect.not.stringContaining('Restarting')])

  const journal = JSON.parse(readFileSync(join(cwd, 'db/migrations/meta/_journal.json')))
  const [{ when }] = journal.entries
  const write = (path, content) => writeFileSync(join(cwd, 'db/migrations', path), content)
  write('0001_next.sql', 'SELECT bio FROM users')
  journal.entries.push({ when: when + 1, tag: '0001_next' })
  write('meta/_journal.json', JSON.stringify(journal))
  await vi.waitFor(() => expect(output()).toMatch(/migration db.migrations.0001_next.sql has failed: .*bio/), 100_000)

  // The app does not know this name, so the next query fails.
  write('0001_next.sql', 'ALTER TABLE tasks RENAME notes TO remarks')
  await vi.waitFor(readVersion, 100_000)
  await send(`${origin}/tasks/edit`, { title: 'A private title' })
  await vi.waitFor(() => expect(output()).toMatch(/Failed query: insert.*no column named notes/), 20_000)
  expect(output()).not.toContain('A private title')
})

describe('the build', () => {
  let cwd
  beforeAll(async () => {
    cwd = await createAccountsApp()
    expect(await pagewright(cwd, 'build')).toMatchObject({ status: 0, stderr: '' })
    for (const source of ['db', 'pages', 'components', 'public', 'data']) rmSync(join(cwd, source), { recursive: true })
  })
  const start = (env) => startServer('dist/server.js', { cwd, env: { ...PRODUCTION, DATA_DIR: folderWith(), ...env } })

  async function startSmtp(onData) {
    const server = new SMTPServer({
      authOptional: true,
      hideSTARTTLS: true,
      disableReverseLookup: true,
      closeTimeout: 100,
      onData,
    })
    await once(server.listen(0, '127.0.0.1'), 'listening')
    onTestFinished(() => new Promise((resolve) => server.close(resolve)))
    return `smtp://127.0.0.1:${server.server.address().port}`
  }

  test('names each setting that is missing or wrong, and does not serve', async () => {
    expect(await runNode(['dist/server.js'], { cwd, env: { PORT: '0', ORIGIN: 'site.example' } })).toEqual({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(/set ORIGIN .*\n.*set SMTP_URL .*\n.*set MAIL_FROM .*\n$/),
    })
  })

  test('keeps users, sessions and drafts over a restart but not over a new database, and stores an Argon2id hash', async () => {
    const env = { DATA_DIR: folderWith(), PORT: await freePort() }
    const { origin, child, exited } = await start(env)
    const [stays, leaves] = [visitor(), visitor()]
    await stays(`${origin}/signup`, ADA)
    await leaves(`${origin}/login`, ADA)
    const inputs = (await leaves(`${origin}/tasks/edit`)).text.matchAll(/name="(_\w+)" value="([^"]*)"/g)
    const hidden = Object.fromEntries(Array.from(inputs, ([, name, value]) => [name, value]))
    await leaves(`${origin}/logout`, {})
    await leaves(`${origin}/tasks/edit`, { ...hidden, title: 'Half written' })
    child.kill()
    expect(await exited).toEqual([0, null])
    const stored = readdirSync(env.DATA_DIR)
      .map((name) => readFileSync(join(env.DATA_DIR, name), 'latin1'))
      .join()
    expect([stored.includes('$argon2id$v=19$m=19456,t=2'), stored.includes(ADA.password)]).toEqual([true, false])

    const second = await start(env)
    expect((await stays(`${origin}/account`)).status).toBe(200)
    await leaves(`${origin}/login`, ADA)
    expect((await leaves(`${origin}/tasks/edit`)).text).toContain('value="Half written"')

    second.child.kill()
    await second.exited
    for (const name of readdirSync(env.DATA_DIR)) if (name.startsWith('app.db')) rmSync(join(env.DATA_DIR, name))
    await start(env)
    await leaves(`${origin}/signup`, { ...ADA, email: 'bea@example.com' })
    expect((await stays(`${origin}/account`)).headers.location).toMatch(/^\/login/)
    const form = await leaves(`${origin}/tasks/edit`)
    expect([form.status, form.text.includes('Half written')]).toEqual([200, false])
  })

  test('mails a link to ORIGIN whatever the Host, and neither logs nor stores its token', async () => {
    const mails = []
    const SMTP_URL = await startSmtp(async (stream, { envelope }, done) => {
      mails.push({ envelope, body: (await text(stream)).replace(/=\r\n/g, '').replaceAll('=3D', '=') })
      done()
    })
    const DATA_DIR = folderWith()
    const { origin, output } = await start({ SMTP_URL, DATA_DIR, LOG_LEVEL: 'trace', TRUST_PROXY: '127.0.0.1' })
    const send = visitor()
    await send(`${origin}/signup`, ADA)
    const forged = { host: 'evil.example', 'x-forwarded-host': 'evil.example', 'content-type': 'application/json' }
    const post = request(`${origin}/forgot-password`, { method: 'POST', headers: forged })
    ;(await once(post.end(JSON.stringify({ email: ADA.email })), 'response'))[0].resume()

    await vi.waitFor(() => expect(mails).toHaveLength(1), 20_000)
    const [{ envelope, body }] = mails
    expect(envelope).toMatchObject({ mailFrom: { address: PRODUCTION.MAIL_FROM }, rcptTo: [{ address: ADA.email }] })
    const [, path, token] = /https:\/\/site\.example(\/reset-password\?token=([\w-]{43}))/.exec(body)
    const { location } = (await send(origin + path)).headers
    expect(location).toMatch(/^\/reset-password\?account=[\w-]{36}$/)
    expect((await send(origin + location, { password: 'a brand new password' })).headers.location).toBe('/tasks')
    await send(`${origin}/last`)
    await vi.waitFor(() => expect(output()).toContain('"url":"/last"'))
    const stored = readdirSync(DATA_DIR).map((name) => readFileSync(join(DATA_DIR, name), 'latin1'))
    expect([output(), ...stored].filter((each) => each.includes(token))).toEqual([])
  })

  test('answers before the mail server does, and only logs its failure', async () => {
    const refusals = []
    const SMTP_URL = await startSmtp((stream, _, done) => stream.resume().on('end', () => refusals.push(done)))
    const { origin, output } = await start({ SMTP_URL })
    const send = visitor()
    await send(`${origin}/signup`, ADA)
    expect((await send(`${origin}/forgot-password`, { email: ADA.email })).status).toBe(303)
    await vi.waitFor(() => expect(refusals).toHaveLength(1), 20_000)
    refusals[0](new Error('Mailbox full'))
    await vi.waitFor(() => expect(output()).toMatch(/Mailbox full.*A background job has failed/), 20_000)
    expect((await send(`${origin}/forgot-password`)).text).toContain('a link is on its way')
    expect(output()).not.toContain('token=')
  })
})
