import { cpSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { Editor } from '../../packages/language-server/test/editor.js'
import { eventually } from '../../packages/language-server/test/shop.js'
import { folderWith, repository } from '../support/files.js'
import { appWith, run, tarballs } from './support.js'

test("the language server installs beside the root package and TypeScript 7, and leaves the app's tsc alone", async () => {
  const files = {
    'app.ts': `import pages from 'pagewright/pages'
      import views from 'pagewright/views'
      export default async (app) => void (await app.register(views, { helpers: { shout() {} } }).register(pages))`,
    'pages/index.ejs': '',
    'pages/index.ejs.ts': 'export default { greeting: 1 }',
  }
  const dir = await appWith(
    files,
    'fastify@5',
    'typescript@7',
    tarballs.pagewright,
    tarballs['@pagewright/language-server'],
  )
  expect(await run(dir, 'node_modules/.bin/tsc', '--version')).toMatch(/^Version 7/)

  const editor = await Editor.start(dir, { trusted: true }, [join(dir, 'node_modules/.bin/pagewright-language-server')])
  await eventually(() => editor.complete('pages/index.ejs', '<%= ‸ %>')).toEqual(
    expect.arrayContaining(['greeting', 'shout', 'headTitle']),
  )
  expect(await editor.diagnose('pages/index.ejs', '<%= greting %>')).toEqual([
    expect.stringContaining('Did you mean greeting?'),
  ])
  expect([await editor.stop(), editor.log]).toEqual([0, []])
})

test('the extension for VS Code passes its tests, and packs with what its manifest names', async () => {
  const dir = folderWith({})
  cpSync(join(repository, 'editors/vscode'), dir, {
    recursive: true,
    filter: (path) => !/node_modules|dist|\.vsix$/.test(path),
  })
  await run(dir, 'npm', 'install', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund')
  await run(dir, 'npm', 'test')
  await run(dir, 'npm', 'run', 'package')

  const { main, contributes } = JSON.parse(readFileSync(join(dir, 'package.json'), 'utf8'))
  const archive = readFileSync(join(dir, 'pagewright.vsix'), 'latin1')
  for (const file of [main, contributes.grammars[0].path, contributes.languages[0].configuration])
    expect(archive).toContain(`extension/${file}`)
})
