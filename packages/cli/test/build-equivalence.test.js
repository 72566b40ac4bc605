// @module-tag slow
import { spawnSync } from 'node:child_process'
import { existsSync, readdirSync, renameSync, rmSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { serve } from '../../../test/support/process.js'
import { writeFiles } from '../../../test/support/write.js'
import { APP, CASES, SERVER } from './build-cases.js'
import { bin, createProject, pagewright, runNode } from './support.js'

test.concurrent.for(Object.entries(CASES))('%s', async ([, app], { expect }) => {
  const { cwd: dir = '.', server = 'server.js', loader = 'tsx', args = [], paths = ['/'], answer } = app
  const root = createProject({ [`${dir}/app.js`]: APP(), [`${dir}/${server}`]: SERVER(), ...app.files })
  for (const [link, target] of Object.entries(app.links ?? {})) symlinkSync(join(root, target), join(root, link))
  const cwd = join(root, dir)
  const env = { PATH: process.env.PATH, PATHS: paths.join(' '), NAME: 'a', MODULE: '../plugins/a.ts', ...app.env }

  const built = await runNode([bin, 'build', ...args], { cwd, env })
  if (app.error) return expect(built).toMatchObject({ status: 1, stderr: expect.stringMatching(app.error) })
  expect(built).toMatchObject({ status: 0, stderr: app.warning ? expect.stringMatching(app.warning) : '' })
  expect((app.absent ?? []).filter((path) => existsSync(join(cwd, 'dist', path)))).toEqual([])

  async function expectAnswer(...command) {
    const { stdout, stderr } = await runNode(command, { cwd, env })
    expect(stdout, `${command.at(-1)} ${stderr}`).toBe(`${answer}\n`)
  }
  if (loader !== 'none') await expectAnswer(...(loader === 'tsx' ? ['--import=tsx'] : []), server)
  // Only the build and the installed packages are deployed.
  for (const name of readdirSync(cwd))
    if (name !== 'dist' && name !== 'node_modules') rmSync(join(cwd, name), { recursive: true })
  await expectAnswer('dist/server.js')
})

test('a running server keeps all its templates when the next build renames, changes and adds some', async () => {
  const cwd = createProject({
    'app.js': APP()
      .replace('(views)', '(views, { dir: "parts", engines: { hbs: handlebarsAdapter(handlebars) } })')
      .replace('\n', "\nimport { handlebarsAdapter } from '@pagewright/views'\nimport handlebars from 'handlebars'\n"),
    'pages/_layout.ejs': '[<%- body %>]',
    'parts/_card.ejs': 'card',
    'parts/_icon.svg': '<svg/>',
    'pages/shop/a.ejs': "<%- include('_card') %> <%- include('_icon' + '.svg') %>",
    'pages/b.hbs': 'old',
  })
  expect(await pagewright(cwd, 'build')).toMatchObject({ status: 0, stderr: '' })
  const origin = await serve('dist/server.js', { cwd })
  for (const path of ['pages/_layout.ejs', 'parts/_icon.svg']) rmSync(join(cwd, path))
  renameSync(join(cwd, 'parts/_card.ejs'), join(cwd, 'parts/_tile.ejs'))
  writeFiles(cwd, {
    'pages/shop/a.ejs': "<%- include('_tile') %>",
    'pages/shop/_card.ejs': 'new',
    'pages/b.hbs': 'new',
  })
  expect(await pagewright(cwd, 'build')).toMatchObject({ status: 0, stderr: '' })
  const answers = ['/shop/a', '/b'].map(async (path) => (await fetch(origin + path)).text())
  expect(await Promise.all(answers)).toEqual(['[card <svg/>]', '[old]'])
})

test("a build takes nothing from one that was killed, even with the same process id, and removes only that one's folders", async () => {
  const ended = spawnSync(process.execPath, ['-e', '']).pid
  const running = `.dist-${process.pid}-0123abcd`
  const cwd = createProject({
    'app.js': APP(),
    'pages/a.ejs': '',
    [`.dist-${ended}-0123abcd/a`]: '',
    [`.dist-${ended}-old/a`]: '',
    [`${running}/a`]: '',
    '.dist-notes/a': '',
    'killed.js': `import { mkdirSync } from 'node:fs'
      for (const ending of ['', '-0123abcd', '-old']) mkdirSync('.dist-' + process.pid + ending + '/deleted', { recursive: true })`,
  })
  expect(await runNode(['--import=./killed.js', bin, 'build'], { cwd })).toMatchObject({ status: 0 })
  expect(readdirSync(cwd).filter((name) => name.startsWith('.'))).toEqual([running, '.dist-notes'])
  expect(existsSync(join(cwd, 'dist/deleted'))).toBe(false)
})

test('an error at import is blamed on the code-behind or the guard that has it, as from source', async () => {
  const throwing = (name) => `if (process.env.BROKEN === '${name}') throw new Error('${name} is broken')`
  const cwd = createProject({
    'app.js': APP(),
    'server.js': SERVER(),
    'lib.js': throwing('lib'),
    'pages/a.ejs.js': 'export default {}',
    'pages/b.ejs.js': `${throwing('b')}\nexport default {}`,
    'pages/bb.ejs.js': 'await 0\nexport default {}',
    'pages/c.ejs.js': "import '../lib.js'\nexport default {}",
    'pages/d/_middleware.js': `await 0\n${throwing('guard')}\nexport default []`,
    'pages/d/index.ejs': '',
  })
  expect(await pagewright(cwd, 'build')).toMatchObject({ status: 0, stderr: '' })
  for (const [name, file] of Object.entries({ b: 'b.ejs.js', lib: 'c.ejs.js', guard: '_middleware.js' }))
    for (const server of ['server.js', 'dist/server.js']) {
      const { stderr } = await runNode([server], { cwd, env: { BROKEN: name, PATHS: '/' } })
      expect(stderr, server).toMatch(new RegExp(`${file}.*${name} is broken`))
    }
})
