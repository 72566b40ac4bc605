import { readdirSync, symlinkSync, utimesSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { repository } from '../../../test/support/write.js'
import manifest from '../package.json' with { type: 'json' }
import { APP, createFolder, createProject, pagewright } from './support.js'

const site = {
  'app.ts': APP.replace(
    'register(pages)',
    "register(import('@pagewright/body')).register(pages)\n  console.log('starting')\n  setInterval(() => {}, 1000)",
  ),
  'pages/index.ejs': '',
  'pages/admin/_middleware.ts': 'export default [function requireAdmin() {}, () => {}]',
  'pages/admin/user.ejs': '',
  'pages/admin/user.ejs.ts':
    "import { definePage } from '@pagewright/pages'\nexport default definePage({ params: { id: 'int' }, actions: { default() {}, ban() {} } })",
}

test.concurrent('routes prints each page', async () => {
  expect((await pagewright(createProject(site), 'routes')).stdout).toBe(
    [
      'URL              METHODS   FILE                  ACTIONS       MIDDLEWARE',
      '/                GET       pages/index.ejs',
      '/admin/user/:id  GET POST  pages/admin/user.ejs  default, ban  requireAdmin, pages/admin/_middleware.ts',
      '',
    ].join('\n'),
  )
})

test.concurrent('routes --json prints JSON alone, whatever the app prints', async () => {
  const { stdout, status } = await pagewright(
    createProject({ ...site, 'other.mjs': "export { default } from './app.ts'" }),
    'routes',
    '--json',
    '--app',
    'other.mjs',
  )
  expect(status).toBe(0)
  expect(JSON.parse(stdout)[1]).toMatchObject({
    url: '/admin/user/:id',
    codeBehind: 'pages/admin/user.ejs.ts',
    actions: ['default', 'ban'],
  })
})

test.concurrent('routes names the file of an anonymous middleware, and its number if the file has several', async () => {
  const dir = createProject({
    ...site,
    'pages/admin/_middleware.ts': 'enum A {}\nexport default function () {}',
    'pages/two/_middleware.ts': 'export default [() => {}, () => {}]',
    'pages/two/index.ejs': '',
  })
  const { stdout } = await pagewright(dir, 'routes')
  expect(stdout).toMatch(/ban +pages\/admin\/_middleware.ts\n/)
  expect(stdout).toContain('pages/two/_middleware.ts #1, pages/two/_middleware.ts #2\n')
})

test.concurrent('the cache of compiled scripts loses what has not been used for long', async () => {
  const old = 'node_modules/.cache/pagewright/old.mjs'
  // Node cannot run an enum by itself, so jiti compiles these on any version.
  const files = { 'app.ts': `enum A {}\n${APP}`, 'pages/a.ejs.ts': 'enum B {}\nexport default {}', [old]: '' }
  const dir = createFolder({ ...files, 'package.json': '{ "type": "module" }' })
  for (const name of ['fastify', '@pagewright'])
    symlinkSync(join(repository, 'node_modules', name), join(dir, 'node_modules', name))
  utimesSync(join(dir, old), 0, 0)
  expect(await pagewright(dir, 'routes')).toMatchObject({ status: 0, stdout: expect.stringContaining('/a') })
  const cached = readdirSync(dirname(join(dir, old)))
  expect([cached.includes('old.mjs'), cached.length]).toEqual([false, 2])
})

test.concurrent('--version prints the version', async () => {
  expect(await pagewright(createFolder(), '--version')).toMatchObject({ status: 0, stdout: `${manifest.version}\n` })
})

test.concurrent('an onClose hook that throws is reported, and the answer is still given', async () => {
  const app = site['app.ts'].replace(
    'register(pages)',
    "register(pages).addHook('onClose', async () => { throw new Error('stuck') })",
  )
  expect(await pagewright(createProject({ ...site, 'app.ts': app }), 'routes')).toEqual({
    status: 0,
    stdout: expect.stringContaining('/admin/user/:id'),
    stderr: 'starting\npagewright: The app does not close: stuck\n',
  })
})

test.concurrent.each(['new', 'dev', 'routes', 'check'])('%s has --help', async (command) => {
  expect(await pagewright(createFolder(), command, '--help')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(`Usage: pagewright ${command}`),
  })
})

test.concurrent.each([
  [['rotues'], {}, 'There is no command "rotues"'],
  [['routes', '--jsno'], {}, "Unknown option '--jsno'. See"],
  [['routes', '--app'], {}, 'argument missing'],
  [['routes', 'extra'], {}, '"routes" takes no argument'],
  [['new'], {}, '"new" takes one <dir>'],
  [['new', '.'], {}, 'is not empty'],
  [['new', 'package.json'], {}, 'ENOTDIR'],
  [['dev', '--port', 'x'], {}, '"x" is not a port'],
  [['check'], {}, 'There is no app.ts in this folder'],
  [['check', '--app', 'x.ts'], {}, 'There is no file x.ts'],
  [['routes'], { 'app.ts': 'export const a = 1' }, 'must be a plugin'],
  [['routes'], { 'app.ts': 'export default (' }, 'The app does not start: '],
  [['routes'], { 'app.ts': 'throw Object.create(null)' }, 'which is not an Error'],
  [['routes'], { 'app.ts': 'export default async () => { throw { code: 7 } }' }, 'It threw { code: 7 }'],
  [['routes'], { 'app.ts': 'export default async () => { throw undefined }' }, 'It threw undefined'],
  [['routes'], { 'app.ts': 'export default () => { throw null }' }, 'It threw null'],
  [['routes'], { 'app.ts': 'export default () => new Promise(() => Promise.reject(7))' }, 'It threw 7'],
  [['routes'], { 'app.ts': "await new Promise(() => setTimeout(() => { throw new Error('late') }))" }, 'start: late'],
  [['routes'], { 'app.ts': 'await new Promise(() => {})' }, 'a promise that never settles'],
  [['check'], { 'app.ts': 'process.exit(0)' }, 'ended the process by itself (0)'],
  [['dev', '--ignore', '.'], { 'app.ts': APP }, 'names the whole app'],
  [['routes'], { 'app.ts': APP }, 'pages does not exist'],
  [['routes'], { 'app.ts': 'export default async () => {}' }, 'does not register @pagewright/pages'],
  [['check'], { 'app.ts': 'export default async () => {}' }, 'does not register @pagewright/views'],
])('%j is one clear line', async (args, files, message) => {
  const { status, stderr } = await pagewright(createProject(files), ...args)
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^pagewright: .*\n$/)])
  expect(stderr).toContain(message)
})
