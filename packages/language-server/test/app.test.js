// @module-tag editor
// How the server learns an app, and follows it as it changes.
import { existsSync, readFileSync, rmSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { writeFiles } from '../../../test/support/write.js'
import { createFolder, createProject, runNode, withTypeScript5 } from '../../cli/test/support.js'
import { bin, Editor } from './editor.js'
import { eventually, SHOP, waitUntilLearned } from './shop.js'

const INDEX = 'pages/index.ejs'
const FORM = 'pages/orders/[id]/edit.ejs'
const countStarts = (root) => (existsSync(join(root, 'starts.log')) ? readFileSync(join(root, 'starts.log')).length : 0)

let shared
beforeAll(async () => {
  shared = await Editor.start(dirname(createFolder()))
})
afterAll(async () => expect(await shared.stop()).toBe(0))

/** Opens an app in a trusted server that these tests share, because a new one spends seconds on TypeScript's libraries. */
function open(root) {
  shared.root = root
  onTestFinished(() => {
    shared.closeAll()
    expect(shared.log.splice(0)).toEqual([])
  })
  return shared
}

async function start(root, options) {
  const editor = await Editor.start(root, options)
  onTestFinished(async () => expect([await editor.stop(), editor.log]).toEqual([0, []]))
  return editor
}

test('the app starts once for any editing of templates, and again when its code or its pages change', async () => {
  const root = createProject(SHOP)
  const editor = open(root)
  await waitUntilLearned(editor)
  writeFiles(root, { 'templates/card.ejs': '<%# @data { other: number } %>' })
  expect(await editor.complete(INDEX, "<%= partial('card', { ‸ }) %>")).toEqual(['other'])
  await setTimeout(1500)
  expect(countStarts(root)).toBe(1)

  expect(await editor.diagnose(INDEX, '<a href="/new"></a>')).toEqual([expect.stringContaining('No page')])
  writeFiles(root, {
    'pages/new.ejs': '',
    'pages/new.ejs.ts': "import { fresh } from '../fresh.ts'\nexport default { fresh }",
    [`${FORM}.ts`]: SHOP[`${FORM}.ts`].replace('reason', 'why'),
  })
  await eventually(() => editor.listDiagnostics(INDEX)).toEqual([expect.stringContaining('does not start')])
  writeFiles(root, { 'fresh.ts': 'export const fresh = { a: 1 }' })
  expect(await editor.complete('pages/new.ejs', '<%= fresh.‸ %>')).toEqual(['a'])
  await eventually(() => editor.complete(FORM, "<%= forms.cancel.attrs('‸') %>")).toEqual(['why'])
  await eventually(() => editor.listDiagnostics(INDEX)).toEqual([])
})

test('a warning goes when its public file is created, and a name that two layouts give is not renamed in one', async () => {
  const root = createProject({
    ...SHOP,
    'app.ts': SHOP['app.ts'].replace(
      'await app.register(pages)',
      "await app.register(pages).register(import('@fastify/static'), { root: new URL('public', import.meta.url) })",
    ),
    'public/site.css': '',
    'pages/_layout.ejs.ts': 'export default { banner: 1 }',
    'pages/orders/_layout.ejs': '<%- body %>',
    'pages/orders/_layout.ejs.ts': 'export default { banner: 2 }',
  })
  const editor = open(root)
  await waitUntilLearned(editor)
  expect(await editor.diagnose(INDEX, '<img src="/logo.png">')).toEqual([expect.stringContaining('No page')])
  writeFiles(root, { 'public/logo.png': '' })
  await eventually(() => editor.listDiagnostics(INDEX)).toEqual([])

  for (const layout of ['pages/_layout.ejs', 'pages/orders/_layout.ejs'])
    await expect(editor.rename(layout, '<%= ‸banner %>', 'top')).rejects.toThrow('only one of the two')
})

test('an app that breaks is answered for as it last was, with the types of its code as it is', async () => {
  const root = createProject(SHOP)
  const editor = open(root)
  await waitUntilLearned(editor)
  editor.type(INDEX)
  writeFiles(root, {
    'app.ts': `${SHOP['app.ts']}\nthrow new Error('No database')`,
    'products.ts': `${SHOP['products.ts'].replace('price: number', 'cost: number')}\nconst half = (`,
  })
  await eventually(() => editor.listDiagnostics(INDEX)).toEqual([expect.stringContaining('The app does not start')])
  expect(await editor.complete(INDEX, '<%= products[0].‸ %>')).toEqual(['cost', 'title'])
  expect(await editor.complete(FORM, "<%= form.attrs('‸') %>")).toContain('email')

  rmSync(join(root, 'templates'), { recursive: true })
  expect(await editor.complete(INDEX, '<%= ‸ %>')).toContain('shout')
})

test.each([
  ["throw new Error('No database')", 'No database (app.ts:'],
  ['process.exit(3)', 'It ended its process (3)'],
  ['await new Promise(() => {})', 'never settles'],
])('an app that has never started, for %s, is read from its files', async (code, reason) => {
  const editor = open(createProject({ ...SHOP, 'app.ts': `${SHOP['app.ts']}\n${code}` }))
  editor.type(INDEX, '<%= shout(site.name) + this.shout(1) %><%= products[0].titel %><a href="/receipt"></a>')
  await eventually(() => editor.listDiagnostics(INDEX)).toEqual([
    expect.stringContaining(reason),
    expect.stringContaining('titel'),
  ])
})

test.each([[{ trusted: false }], [null], [{ trusted: 'false' }]])(
  'with the options %j, none of the code of the app runs',
  async (options) => {
    const run = "require('node:fs').appendFileSync('starts.log', '.')"
    const root = createProject({
      ...SHOP,
      'vite.config.cjs': run,
      'plugin.cjs': run,
      'tsconfig.json': JSON.stringify({ compilerOptions: { module: 'preserve', plugins: [{ name: './plugin.cjs' }] } }),
    })
    const editor = await start(root, options)
    expect(await editor.complete(INDEX, '<%= products[0].‸ %>')).toEqual(['price', 'title'])
    expect(await editor.complete(INDEX, "<%= url('‸') %>")).toEqual(['index', 'orders/[id]/edit'])
    expect(await editor.diagnose(INDEX, SHOP[INDEX])).toEqual([expect.stringContaining('does not trust this folder')])
    const inTemplate = "process.getBuiltinModule('fs').appendFileSync('starts.log', '.')"
    for (const text of [`<% ${inTemplate} %>`, `<% }}; ${inTemplate}; {{ %>`]) await editor.diagnose(INDEX, text)
    expect(countStarts(root)).toBe(0)
  },
)

test("trust does not cover an app outside the editor's folders", async () => {
  const root = createProject({ 'open/readme.md': '', ...SHOP })
  const editor = await start(join(root, 'open'))
  expect(await editor.diagnose(`../${INDEX}`)).toEqual([expect.stringContaining('does not trust')])
  expect(countStarts(root)).toBe(0)
})

test('two apps in a linked folder with an awkward name each get their own answers', async () => {
  const nest = (dir, files) => Object.entries(files).map(([path, text]) => [`${dir}/${path}`, text])
  const other = {
    'package.json': '{ "type": "module", "scripts": { "dev": "pagewright dev --app src/site.ts" } }',
    'src/site.ts': `import views from '@pagewright/views'
      export default (app) => app.register(views, { dir: 'html', extension: 'html', helpers: { whisper() {} }, options: { delimiter: '?' } })`,
    'html/a.html': '',
  }
  const real = createProject(
    Object.fromEntries([
      ...nest('shop', { ...SHOP, 'package.json': '{ "type": "module" }' }),
      ...nest('my blog', other),
    ]),
  )
  const link = join(createFolder(), 'é #1')
  symlinkSync(real, link, 'junction')
  const editor = await start(link)
  await eventually(() => editor.complete('my blog/html/a.html', '<?= ‸ ?>')).toContain('whisper')
  await eventually(() => editor.complete(`shop/${INDEX}`, '<%= ‸ %>')).toContain('shout')
  expect(await editor.define(`shop/${INDEX}`, '<%= ‸products %>')).toEqual([
    'shop/pages/index.ejs.ts: products: list(),',
  ])
  expect(await editor.complete('my blog/html/a.html', '<?= ‸ ?>')).not.toContain('shout')
})

test.each([
  [7, createProject, { target: 'es2025', lib: ['es2025'] }, ["heading: 'heading' is possibly 'undefined'."]],
  [5, withTypeScript5, { target: 'es2022' }, []],
])(
  "an app on TypeScript %d gets its tsconfig's paths, and the defaults of its version",
  async (_, make, options, expected) => {
    const compilerOptions = { ...options, module: 'preserve', paths: { '~/*': ['./*'] } }
    const code = SHOP['pages/index.ejs.ts'].replace('../', '~/')
    const files = { 'package.json': '{ "type": "module" }', 'tsconfig.json': JSON.stringify({ compilerOptions }) }
    const editor = open(make({ ...SHOP, ...files, 'pages/index.ejs.ts': code }))
    await waitUntilLearned(editor)
    expect(await editor.complete(INDEX, '<%= products[0].‸ %>')).toEqual(['price', 'title'])
    expect(await editor.diagnose(INDEX, '<%= heading.length %>')).toEqual(expected)
  },
)

test('the command prints its version, and its usage without --stdio', async () => {
  const [version, usage] = await Promise.all([runNode([bin, '--version']), runNode([bin])])
  expect(version).toMatchObject({ status: 0, stdout: expect.stringMatching(/^\d+\.\d+\.\d+/) })
  expect(usage).toMatchObject({ status: 1, stdout: expect.stringContaining('--stdio') })
})

const HOSTED = {
  'views/parts/open.ejs': '<main>',
  'views/parts/close.ejs': '</main>',
  'views/shop/a.ejs': `<%- include('parts/open') %><%= this.shout(url(1, 2), date(a, 'Y', 3)) %><% start() %><a href="/none">a</a>
    <%- user.name %><%- include('../parts/close') %><% let b = ''; b = [] %>`,
  'views/b.ejs': "<%- include('nothing') %><% include parts/open %></main>",
}

test.each([
  ['only templates', {}],
  [
    'an app that does not use Pagewright',
    { 'package.json': '{}', 'app.js': "require('fs').writeFileSync('starts.log', '.')" },
  ],
])('a workspace with %s gets what check <folder> says, and nothing of it runs', async (_, files) => {
  const root = createFolder({ ...HOSTED, ...files })
  const editor = open(root)
  expect(await editor.diagnose('views/shop/a.ejs')).toEqual([expect.stringMatching(/^user: .*without escaping/)])
  expect(await editor.diagnose('views/parts/open.ejs')).toEqual([])
  expect(await editor.diagnose('views/b.ejs')).toEqual([
    expect.stringContaining('There is no template named "nothing"'),
    expect.stringContaining('only up to ejs 2'),
  ])
  writeFiles(root, { 'views/nothing.ejs': '' })
  await eventually(() => editor.listDiagnostics('views/b.ejs')).toHaveLength(1)
  expect(countStarts(root)).toBe(0)
})

test('a server that listens, and has installed the tools, is started for its routes', async () => {
  const editor = open(
    createProject({
      ...HOSTED,
      'package.json': '{ "type": "module", "devDependencies": { "@pagewright/cli": "*" } }',
      'server.js': `import Fastify from 'fastify'
        await Fastify().register(import('@fastify/view'), { engine: { ejs: import('ejs') }, root: 'views' }).listen()`,
    }),
  )
  editor.type('views/shop/a.ejs')
  await eventually(() => editor.listDiagnostics('views/shop/a.ejs')).toEqual([
    expect.stringContaining('/none'),
    expect.stringContaining('without escaping'),
  ])
})
