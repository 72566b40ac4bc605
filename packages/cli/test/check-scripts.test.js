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

test.concurrent('checks JavaScript if tsconfig.json asks for that', async () => {
  const dir = createProject({
    'app.ts': APP,
    'tsconfig.json': '{ "compilerOptions": { "module": "nodenext", "checkJs": true } }',
    'pages/index.ejs': '',
    'pages/_middleware.js': 'export default () => Math.abz(1)',
  })
  expect(await listPlaces(dir)).toEqual(['pages/_middleware.js:1'])
}, 120_000)
