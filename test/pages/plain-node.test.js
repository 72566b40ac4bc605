import { expect, test } from 'vitest'
import { projectWith } from '../support/files.js'
import { serve } from '../support/process.js'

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
