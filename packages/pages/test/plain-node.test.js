// @module-tag slow
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { projectWith, repository } from '../../../test/support/files.js'
import { serve } from '../../../test/support/process.js'

const server = `
const [{ default: Fastify }, { default: pages }, { visits }] = await Promise.all(
  ['fastify', '@pagewright/pages', './lib/state.mjs'].map((name) => import(name)))
visits.push('app')
console.log(await Fastify().register(pages).listen({ host: '127.0.0.1', port: 0 }))`

const files = {
  'server.mjs': server,
  'lib/state.mjs': 'export const visits = []',
  'lib/count.ts': 'let count: number = 0\nexport const next = (): number => ++count\nexport type Count = number',
  'lib/kind.ts': 'export enum Kind { Page = "page" }\nexport class Box { constructor(readonly value: string) {} }',
  'pages/a.ejs.ts': `
    import { definePage } from '@pagewright/pages'
    import { type Count, next } from '../lib/count.ts'
    import { visits } from '../lib/state.mjs'
    const ready = await Promise.resolve(import.meta.url.endsWith('a.ejs.ts'))
    export default definePage({ load: (): [Count, string[], boolean] => [next(), visits, ready] })`,
  'pages/b.ejs.ts': `
    import { next } from '../lib/count.js'
    import { Box, Kind } from '../lib/kind'
    export default () => [next(), new Box(Kind.Page).value]`,
  'pages/c.ejs.mjs': "import { next } from '../lib/count.ts'\nexport default () => [next()]",
  'pages/d.ejs.ts': Buffer.from('\uFEFFconst word: string = "Grüße"\r\nexport default { word }\r\n'),
}

test.each(['module', 'commonjs'])(
  'TypeScript loads with no flag, each module once, in a package of type %s',
  async (type) => {
    const cwd = projectWith({ ...files, 'package.json': JSON.stringify({ type }) })
    const origin = await serve('server.mjs', { cwd })
    const results = []
    for (const path of ['/a', '/b', '/c', '/d']) results.push(await (await fetch(origin + path)).json())
    expect(results).toEqual([[1, ['app'], true], [2, 'page'], [3], { word: 'Grüße' }])
  },
)

test('an app that jiti starts shares its TypeScript modules with its pages', async () => {
  const cwd = projectWith({ ...files, 'server.ts': `import { next } from './lib/count.ts'\nnext()\n${server}` })
  expect(await (await fetch(`${await serve('server.ts', { cwd })}/a`)).json()).toEqual([2, ['app'], true])
})

test('a code-behind may be CommonJS, written or compiled', async () => {
  const cwd = projectWith({
    'package.json': '{}',
    'server.mjs': server,
    'lib/state.mjs': files['lib/state.mjs'],
    'pages/a.ejs.js': 'module.exports = (request, x) => [x]',
    'pages/b.ejs.js':
      'Object.defineProperty(exports, "__esModule", { value: true })\nexports.default = (request, x) => [x]',
  })
  const origin = await serve('server.mjs', { cwd })
  for (const path of ['/a/1', '/b/1']) expect(await (await fetch(origin + path)).json()).toEqual(['1'])
})

test.each(['server.mjs', 'server.ts'])(
  'each page gets the default export of a CommonJS package, under %s',
  async (entry) => {
    const page = `import Joi, { version } from 'joi'
    import { isSame } from '../lib/rules.ts'
    enum Transformed {}
    export default () => [typeof Joi.object, version === Joi.version, isSame(Joi)]`
    const cwd = projectWith({
      [entry]: server,
      'lib/state.mjs': files['lib/state.mjs'],
      'lib/rules.ts': "import Joi from 'joi'\nexport const isSame = (other: unknown) => other === Joi",
      'pages/a.ejs.ts': page.replace(', { version }', '').replace('version === Joi.version', 'true'),
      'pages/b.ejs.ts': page,
    })
    const origin = await serve(entry, { cwd })
    for (const path of ['/a', '/b']) expect(await (await fetch(origin + path)).json()).toEqual(['function', true, true])
  },
)

const counted = (name) => `globalThis.loads = [...(globalThis.loads ?? []), '${name}']\nexport const ${name} = {}\n`
const importing = (...files) => files.map((file) => `import '${file}'\n`).join('')
const listLoads = 'export default () => globalThis.loads.toSorted()'

/** Node cannot strip an enum or follow an alias, so those files are transformed, and what they import need not be. */
const mixed = {
  'tsconfig.json': '{ /* with a comment */ "compilerOptions": { "paths": { "@/*": ["./lib/*"] } } }',
  'lib/db.ts': counted('db'),
  'lib/plain.js': counted('plain'),
  'lib/deep.ts': counted('deep'),
  'lib/shallow.js': importing('./deep.ts') + counted('shallow'),
  'lib/repo.js': importing('./db.ts', './plain.js') + counted('repo'),
  'lib/kind.ts': `${importing('./db.ts', './repo.js', './cycle.ts')}export enum Kind { A }\n${counted('kind')}`,
  'lib/cycle.ts': importing('./kind.ts') + counted('cycle'),
  'pages/a.ejs.js': importing('../lib/db.ts', '../lib/plain.js') + listLoads,
  'pages/b.ejs.mjs': importing('../lib/repo.js', '../lib/shallow.js') + listLoads,
  'pages/c.ejs.ts': importing('../lib/db.ts', '../lib/deep.ts', '../lib/repo.js') + listLoads,
  'pages/d.ejs.ts': importing('../lib/kind.ts', '@/db.ts', '@/plain.js') + listLoads,
  'pages/e.ejs.js': importing('@/db', '@/kind') + listLoads,
  'app.ts': `${importing('./lib/db.ts', './lib/plain.js', './lib/shallow.js')}import pages from '@pagewright/pages'
    export default async (app: any) => void (await app.register(pages))`,
  'aliased.ts': "import '@/db'\nexport { default } from './app.ts'",
  'server.ts': `import Fastify from 'fastify'\nimport app from './app.ts'
    console.log(await Fastify().register(app).listen({ host: '127.0.0.1', port: 0 }))`,
  'native.mjs': "import './server.ts'",
}
const command = join(repository, 'packages/cli/bin.js')

test.for([
  ['jiti', 'server.ts'],
  ['node', 'native.mjs'],
  ['tsx', join(repository, 'node_modules/tsx/dist/cli.mjs'), 'server.ts'],
  ['the command', command, 'dev'],
  ['the command, with an alias in the app', command, 'dev', '--app', 'aliased.ts'],
])('under %s, pages of every extension share each module with the app', async ([loader, script, ...args], { skip }) => {
  skip(loader === 'node' && !process.features.typescript, 'This Node does not run TypeScript.')
  const origin = await serve(script, { cwd: projectWith(mixed), args })
  expect(await (await fetch(`${origin}/a`)).text()).toBe('["cycle","db","deep","kind","plain","repo","shallow"]')
})

test('a tsconfig.json that extends a missing package stops no page', async () => {
  const cwd = projectWith({ ...files, 'tsconfig.json': '{ "extends": "@not/installed" }' })
  expect(await (await fetch(`${await serve('server.mjs', { cwd })}/b`)).json()).toEqual([1, 'page'])
})

const GUARD = "import { guard } from '@pagewright/pages'\nexport default guard(() => ({ name: 'ada' }))"
const reading = (path, more = '') =>
  `import found from '${path}'\n${more}\nexport default (request) => [found.get(request).name]`
/** Node cannot run an enum, so such a file goes to jiti while its neighbours may not. */
const ENUM = 'enum Transformed {}'
const guarded = {
  'server.mjs': server,
  'server.ts': server,
  'lib/state.mjs': files['lib/state.mjs'],
  'lib/kind.ts': files['lib/kind.ts'],
  'pages/ts/_middleware.ts': GUARD,
  'pages/ts/plain.ejs.ts': reading('./_middleware.ts'),
  'pages/ts/enum.ejs.ts': reading('./_middleware.ts', ENUM),
  'pages/ts/deep/renamed.ejs.ts': reading('../_middleware.js'),
  'pages/ts/bare.ejs.ts': reading('./_middleware'),
  'pages/ts/script.ejs.mjs': reading('./_middleware.ts'),
  'pages/enum/_middleware.ts': `${GUARD}\n${ENUM}`,
  'pages/enum/plain.ejs.ts': reading('./_middleware.ts'),
  'pages/js/_middleware.mjs': GUARD,
  'pages/js/enum.ejs.ts': reading('./_middleware.mjs', ENUM),
  'pages/js/script.ejs.mjs': reading('./_middleware.mjs'),
  'pages/mixed/_middleware.mjs': `import '../../lib/kind.ts'\n${GUARD}`,
  'pages/mixed/script.ejs.mjs': reading('./_middleware.mjs'),
}

test.each([
  ['node', 'server.mjs', []],
  ['jiti', 'server.ts', []],
  ['tsx', 'server.mjs', ['--import=tsx']],
])('a page that imports its _middleware gets the guard that ran, under %s', async (_, entry, flags) => {
  const origin = await serve(entry, { cwd: projectWith(guarded), flags })
  for (const path of Object.keys(guarded).flatMap((file) => /^pages(.*)\.ejs\./.exec(file)?.[1] ?? []))
    expect([path, await (await fetch(origin + path)).json()]).toEqual([path, ['ada']])
})
