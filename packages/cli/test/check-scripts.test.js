// @module-tag slow
// Which scripts `check` covers, and what a syntax error leaves of the other checks.
import { expect, test } from 'vitest'
import { APP, createProject, pagewright, withTypeScript5 } from './support.js'

const WRONG = 'export const wrong: string = 1\n'
const setups = [
  ['TypeScript 7', createProject],
  ['TypeScript 5', withTypeScript5],
]

/** Runs the command, and returns `file:line` for each problem. */
async function listPlaces(dir) {
  const { status, stdout, stderr } = await pagewright(dir, 'check', '--strict')
  expect([status, stderr]).toEqual([1, ''])
  return stdout.match(/^\S+:\d+(?=:\d+ )/gm).sort()
}

test.concurrent.each(setups)(
  'finds a type error in each script of the server, with %s',
  async (_, make) => {
    const scripts = {
      'app.ts': `${APP.replace('register(pages)', "register(pages).register(import('@fastify/autoload'), { dir: process.cwd() + '/routes' })")}
      import './imported.ts'
      export const report = (name: string) => import(\`./reports/\${name}.ts\`)`,
      'imported.ts': '',
      'server.ts': '',
      'reports/sales.ts': '',
      'models.ts': "import { viewModel } from '@pagewright/views'\nexport const model = viewModel('a')",
      'pages/_middleware.ts': "import '../models.ts'\nexport default () => {}",
      'pages/open/_middleware.ts': 'export default []',
      'pages/_layout.ejs.ts': 'export default {}',
      'pages/404.ejs.ts': 'export default {}',
      'pages/api.ejs.ts': 'export default () => ({})',
    }
    const others = { 'client/main.ts': WRONG, 'test/app.test.ts': WRONG }
    const dir = make({
      ...Object.fromEntries(Object.entries(scripts).map(([file, text]) => [file, WRONG + text])),
      ...others,
      'pages/_layout.ejs': '<%- body %>',
      'routes/ping.js': '// @ts-check\nexport default async () => void Math.PY',
      'pages/404.ejs': '',
      'pages/open/index.ejs': '',
    })
    const expected = Object.keys(scripts).map((file) => `${file}:1`)
    expect(await listPlaces(dir)).toEqual([...expected, 'routes/ping.js:2'].sort())
  },
  120_000,
)

test.concurrent('warns of a misnamed guard, unless its folder has a guard', async () => {
  const guard = 'export default () => {}'
  const dir = createProject({
    'app.ts': APP,
    'pages/open/index.ejs': '',
    'pages/open/_middlware.ts': guard,
    'pages/closed/index.ejs': '',
    'pages/closed/_middleware.ts': guard,
    'pages/closed/middleware.ts': guard,
  })
  expect(await listPlaces(dir)).toEqual(['pages/open/_middlware.ts:1'])
}, 120_000)

test.concurrent('checks JavaScript if tsconfig.json asks for that', async () => {
  const dir = createProject({
    'app.ts': APP,
    'tsconfig.json': '{ "compilerOptions": { "module": "nodenext", "checkJs": true } }',
    'pages/index.ejs': '',
    'pages/_middleware.js': 'export default () => Math.abz(1)',
  })
  expect(await listPlaces(dir)).toEqual(['pages/_middleware.js:1'])
}, 120_000)

const withTypeErrors = {
  'app.ts': APP.replace('register(views)', "register(views, { dir: 'templates' })"),
  'templates/.keep': '',
  'pages/_middleware.ts': `${WRONG}export default []`,
  'pages/a.ejs': '<%= nope %>',
  'pages/z.ejs': '<%= count.length %>',
  'pages/z.ejs.ts': 'export default { count: 1 }',
}
const typeErrors = ['pages/_middleware.ts:1', 'pages/a.ejs:1', 'pages/z.ejs:1']

test.concurrent.each(setups)(
  'a syntax error in a template hides no other error, and causes none, with %s',
  async (_, make) => {
    const broken = {
      'templates/gap.ejs': '<%# @data { a: } %><%= a %>',
      'templates/open.ejs': '<%# @data { a: `string %>',
      'pages/comment.ejs': '<%# @data { a: string /* %><%= a %>',
      'pages/octal.ejs': '<%= 010 %>',
      'pages/in/_layout.ejs': '<% if (a { %>',
      'pages/out/page.ejs': '<% if (a { %>',
    }
    const dir = make({
      ...withTypeErrors,
      ...broken,
      'pages/caller.ejs': "<%= partial('gap', { a: 1 }) %><%- include('open') %>\n<%= nope %>",
      'pages/in/_layout.ejs.ts': 'export default { fromLayout: 1 }',
      'pages/in/page.ejs': '<%= fromLayout %>',
      'pages/out/_layout.ejs': '<%= fromPage %><%- body %>',
      'pages/out/_layout.ejs.ts': 'export default { own: 1 }',
      'pages/out/page.ejs.ts': 'export default { fromPage: 1 }',
    })
    const expected = [...typeErrors, 'pages/caller.ejs:2', ...Object.keys(broken).map((file) => `${file}:1`)]
    expect(await listPlaces(dir)).toEqual(expected.sort())
  },
  120_000,
)

test.concurrent.each(setups)(
  'a syntax error in a script hides no other error, and causes none, with %s',
  async (_, make) => {
    const broken = {
      'types.d.ts': 'interface A {;;(',
      'lib/shapes.ts': 'export interface Shape { a: = }',
      'lib/prices.ts': 'export const price = = 1',
      'pages/shop.ejs.ts': 'export default { a: = }',
      'pages/admin/_middleware.js': 'export default = 1',
      'pages/loop.ejs.js': 'export default {}; continue',
    }
    const dir = make({
      ...withTypeErrors,
      ...broken,
      'lib/index.ts': "export * from './shapes.ts'\nimport type { Lost } from './lost.ts'",
      'pages/cart.ejs': '<%= price %><a href="/shop/1"></a>\n<%= prize %>',
      'pages/cart.ejs.ts':
        "import type { Shape } from '../lib/index.ts'\nimport { price } from '../lib/prices.ts'\nexport default { price }",
      'pages/shop.ejs': '<%= a %>',
      'pages/loop.ejs': '',
      'pages/admin/index.ejs': '',
    })
    const others = ['pages/cart.ejs:2', 'lib/index.ts:2']
    expect(await listPlaces(dir)).toEqual(
      [...typeErrors, ...others, ...Object.keys(broken).map((file) => `${file}:1`)].sort(),
    )
  },
  120_000,
)

test.concurrent('a code-behind that fails for another reason than its syntax still stops the check', async () => {
  const dir = createProject({ 'app.ts': APP, 'pages/a.ejs': '', 'pages/a.ejs.ts': "throw new Error('No database')" })
  expect(await pagewright(dir, 'check')).toMatchObject({ status: 1, stderr: expect.stringContaining('No database') })
})
