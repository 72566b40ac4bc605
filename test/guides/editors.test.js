// @module-tag editor
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { TextDocument } from 'vscode-languageserver-textdocument'
import { createProject } from '../../packages/cli/test/support.js'
import { Editor } from '../../packages/language-server/test/editor.js'
import { repository } from '../support/files.js'
import { readGuide } from './support.js'

const PAGE = 'pages/shop.ejs'
const CODE = 'pages/shop.ejs.ts'

/** The guide's app has the root package, and this project has the single ones. */
function readFiles(upTo) {
  const files = readGuide('editors', upTo)
  return { ...files, [CODE]: files[CODE].replace("'pagewright/", "'@pagewright/") }
}

test('the page of the guide is mended, renamed and formatted', async () => {
  const [before, after] = [readFiles('Install'), readFiles()]
  const root = createProject({
    ...before,
    'package.json': '{ "type": "module" }',
    'tsconfig.json': JSON.stringify({ compilerOptions: { lib: ['es2023'], module: 'preserve', types: [] } }),
    'app.ts': `import pages from '@pagewright/pages'
      import views from '@pagewright/views'
      export default async (app) => void (await app.register(views).register(pages))`,
  })
  const editor = await Editor.start(root)
  onTestFinished(() => editor.stop())

  const [, message] = /```text\n(.*)\n/.exec(readFileSync(join(repository, 'docs/guides/editors.md'), 'utf8'))
  expect(await editor.diagnose(PAGE)).toEqual([`titel: ${message}`])
  expect(await editor.complete(PAGE, before[PAGE].replace('titel', '‸'))).toEqual(['price', 'title'])

  const mended = before[PAGE].replace('titel', 'title')
  const renamed = await editor.rename(PAGE, mended.replace('products', '‸products'), 'items')
  expect(renamed[CODE]).toBe(after[CODE])

  const edits = await editor.ask('formatting', PAGE, renamed[PAGE], { options: { tabSize: 2, insertSpaces: true } })
  expect(TextDocument.applyEdits(editor.read(PAGE), edits)).toBe(after[PAGE])
}, 60_000)
