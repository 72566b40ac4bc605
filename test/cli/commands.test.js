import { expect, test } from 'vitest'
import { folderWith, projectWith } from '../support/files.js'
import { APP, pagewright } from './support.js'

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

test('routes prints each page', () => {
  expect(pagewright(projectWith(site), 'routes').stdout).toBe(
    [
      'URL              METHODS   FILE                  ACTIONS       MIDDLEWARE',
      '/                GET       pages/index.ejs',
      '/admin/user/:id  GET POST  pages/admin/user.ejs  default, ban  requireAdmin, pages/admin/_middleware.ts',
      '',
    ].join('\n'),
  )
})

test('routes --json prints JSON alone, whatever the app prints', () => {
  const { stdout, status } = pagewright(
    projectWith({ ...site, 'other.mjs': "export { default } from './app.ts'" }),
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

test.each(['new', 'dev', 'routes', 'check'])('%s has --help', (command) => {
  expect(pagewright(folderWith(), command, '--help')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(`Usage: pagewright ${command}`),
  })
})

test.each([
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
  [['routes'], { 'app.ts': APP }, 'pages does not exist'],
  [['routes'], { 'app.ts': 'export default async () => {}' }, 'does not register @pagewright/pages'],
  [['check'], { 'app.ts': 'export default async () => {}' }, 'does not register @pagewright/views'],
])('%j is one clear line', (args, files, message) => {
  const { status, stderr } = pagewright(projectWith(files), ...args)
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^pagewright: .*\n$/)])
  expect(stderr).toContain(message)
})
