// @module-tag editor
import { expect, onTestFinished, test } from 'vitest'
import { TextDocument } from 'vscode-languageserver-textdocument'
import { createFolder } from '../../cli/test/support.js'
import { Editor } from './editor.js'

async function start(trusted) {
  const files = { 'package.json': '{}', '.prettierrc': '{ "tabWidth": 4 }', '.prettierignore': 'b.ejs' }
  const editor = await Editor.start(createFolder({ ...files, 'views/a.ejs': '', 'views/b.ejs': '' }), { trusted })
  onTestFinished(() => editor.stop())
  return async (path, text) => {
    const edits = await editor.ask('formatting', path, text, { options: { tabSize: 8, insertSpaces: false } })
    return TextDocument.applyEdits(editor.read(path), edits)
  }
}

test("formats unsaved text with the project's settings", async () => {
  const format = await start(true)
  expect(await format('views/a.ejs', '<p>\r\n<%=a%>\r\n</p>')).toBe('<p>\r\n    <%= a %>\r\n</p>')
  expect(await format('views/b.ejs', '<%=a%>')).toBe('<%=a%>')
  await expect(format('views/a.ejs', '\n<% if (a) { %>')).rejects.toThrow('a.ejs:2: This "{" is never closed.')
})

test('loads no Prettier and no config from a folder that is not trusted', async () => {
  const format = await start(false)
  await expect(format('views/a.ejs', '<%=a%>')).rejects.toThrow('Trust this folder')
})
