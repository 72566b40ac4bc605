import { createRequire } from 'node:module'
import { join } from 'node:path'
import { createClient } from '@pagewright/testing'
import { expect, onTestFinished, test, vi } from 'vitest'
import { runNode } from '../commonjs/support.js'
import { projectWith, repository, writeFiles } from '../support/files.js'
import { readGuide } from './support.js'

const STORE = "module.exports = new (require('@fastify/session').MemoryStore)()"

/** One visitor, and a function that deploys the app as it is before a heading of the guide. The old store outlasts that. */
function startSite() {
  vi.stubEnv('SECRET', 'a secret for the app of this guide, 32 bytes')
  onTestFinished(() => vi.unstubAllEnvs())
  const root = projectWith({ 'package.json': '{}', 'store.js': STORE })
  const require = createRequire(join(root, 'app.js'))
  let app
  onTestFinished(() => app?.close())

  async function deploy(upTo) {
    await app?.close()
    const files = readGuide('adopting', upTo)
    writeFiles(root, files)
    for (const file of Object.keys(files)) delete require.cache[join(root, file)]
    app = await require('./app.js')()
  }
  return { root, deploy, client: createClient({ inject: (options) => app.inject(options) }) }
}

test('a visitor keeps their session through every step, and each step does what it says', async () => {
  const { deploy, client } = startSite()
  await deploy('Render faster')
  const before = await (await client.get('/profile')).submit({ name: 'Ada' })
  expect(before.text('h1')).toBe('Hello, Ada')

  await deploy('Check the templates')
  expect((await client.get('/profile')).html).toBe(before.html)

  await deploy('Move the sessions')
  const refused = await (await client.get('/profile')).submit({ name: '' })
  expect([refused.status, Object.keys(refused.errors), refused.text('h1')]).toEqual([422, ['name'], 'Hello, Ada'])

  await deploy('Add a first page')
  const moved = await client.get('/profile')
  expect(moved.text('h1')).toBe('Hello, Ada')
  expect(String(moved.headers['set-cookie'])).toMatch(/\bsession=/)
})

test('the first page answers beside the old routes', async () => {
  const { deploy, client } = startSite()
  await deploy()
  const profile = await client.get('/welcome')
  expect(profile.url).toBe('/profile')
  await profile.submit({ name: 'Ada' })
  expect((await client.get('/welcome')).text('h1')).toBe('Welcome back, Ada')
})

test('check passes the templates, and names the line of a mistake', async () => {
  const root = projectWith({ 'package.json': '{}', ...readGuide('adopting', 'Validate the form') })
  const check = () => runNode(root, join(repository, 'packages/cli/bin.js'), 'check', 'views/')
  expect((await check()).code).toBe(0)
  writeFiles(root, { 'views/list.ejs': "<h1>List</h1>\n<%- include('rows') %>" })
  expect(await check()).toEqual({ code: 1, output: expect.stringContaining('list.ejs:2') })
})
