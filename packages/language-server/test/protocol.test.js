// @module-tag editor
// What the Language Server Protocol asks of every server.
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { expect, onTestFinished, test } from 'vitest'
import { CompletionItemKind, ErrorCodes } from 'vscode-languageserver'
import { writeFiles } from '../../../test/support/write.js'
import { createFolder, createProject } from '../../cli/test/support.js'
import { Editor } from './editor.js'
import { eventually, SHOP } from './shop.js'

const INDEX = 'pages/index.ejs'
const initializationOptions = { trusted: true }
const UNTRUSTED = [expect.stringContaining('does not trust')]

function spawn(root) {
  const editor = new Editor(root)
  onTestFinished(() => {
    editor.process.kill()
    expect(editor.log).toEqual([])
  })
  return editor
}

const getCode = (request) => request.catch(({ code }) => code)

test('only between initialize and shutdown are requests answered, and notifications read', async () => {
  const editor = spawn(createFolder({ 'a.ejs': '' }))
  const send = (...args) => getCode(editor.connection.sendRequest(...args))
  const atName = editor.type('a.ejs', '<% const ‸early = 1 %>')
  for (const method of ['textDocument/hover', 'unknown', 'shutdown'])
    expect(await send(method, atName)).toBe(ErrorCodes.ServerNotInitialized)

  await editor.initialize()
  expect(await send('textDocument/hover', atName)).toBe(null)
  expect(await getCode(editor.initialize())).toBe(ErrorCodes.InvalidRequest)
  expect(await send('$/unknown')).toBe(ErrorCodes.MethodNotFound)
  expect(await send('textDocument/hover', {})).toBe(ErrorCodes.InvalidParams)
  expect(await send('textDocument/hover', { ...atName, textDocument: { uri: 'untitled:1' } })).toBe(null)

  editor.type('b.ejs', '<% if ( %>')
  expect(await send('shutdown')).toBe(null)
  const published = editor.listDiagnostics('b.ejs')
  for (const method of ['textDocument/hover', 'unknown', 'shutdown'])
    expect(await send(method, atName)).toBe(ErrorCodes.InvalidRequest)
  expect(await getCode(editor.initialize())).toBe(ErrorCodes.InvalidRequest)
  editor.type('c.ejs', '<% if ( %>')
  await setTimeout(500)
  expect([editor.listDiagnostics('b.ejs'), editor.listDiagnostics('c.ejs')]).toEqual([published, undefined])
  expect(await editor.exit()).toBe(0)
})

test.each([false, true])('exit without shutdown has the status 1, after initialize: %s', async (isInitialized) => {
  const editor = spawn(createFolder())
  if (isInitialized) await editor.initialize()
  expect(await editor.exit()).toBe(1)
})

const announce = (formats) => ({
  textDocument: {
    hover: { contentFormat: formats },
    completion: { completionItem: { documentationFormat: formats }, completionItemKind: { valueSet: [21] } },
    rename: { prepareSupport: true },
  },
})
const PLAIN = { kind: 'plaintext', value: 'Doubles.\n\n@param n a number\n\n@example\ntwice(1)' }
const MARKDOWN = { kind: 'markdown', value: 'Doubles.\n\n*@param* n a number\n\n```typescript\ntwice(1)\n```' }

test.each([
  ['nothing', {}, PLAIN],
  ['plain text first', announce(['plaintext', 'markdown']), PLAIN],
  ['Markdown', announce(['other', 'markdown']), MARKDOWN],
])('a client that announces %s gets only what it can take', async (_, capabilities, docs) => {
  const editor = spawn(createFolder({ 'tsconfig.json': '{ "compilerOptions": { "lib": ["es2020"] } }' }))
  const isOld = capabilities.textDocument === undefined
  const { renameProvider } = (await editor.initialize({ capabilities })).capabilities
  expect(renameProvider).toEqual(isOld ? true : { prepareProvider: true })

  const text = '<%\n/** Doubles.\n * @param n a number\n * @example twice(1) */\nfunction twice(n) {} %><%= twi‸ce %>'
  const { contents } = await editor.ask('hover', 'a.ejs', text)
  const signature = 'function twice(n?: any): void'
  const code = docs === PLAIN ? signature : `\`\`\`typescript\n${signature}\n\`\`\``
  expect({ ...contents, value: contents.value.replace('(local function)', 'function') }).toEqual({
    kind: docs.kind,
    value: `${code}\n\n${docs.value}`,
  })
  const item = (await editor.ask('completion', 'a.ejs', text)).find(({ label }) => label === 'twice')
  expect((await editor.connection.sendRequest('completionItem/resolve', item)).documentation).toEqual(docs)

  const [{ kind }] = await editor.ask('completion', 'a.ejs', "<% const size = 'big' %><%= size === '‸' %>")
  expect(kind).toBe(isOld ? CompletionItemKind.Value : CompletionItemKind.Constant)
})

test('the app of a folder that is added later is started, and no longer once the folder is removed', async () => {
  const root = createProject(SHOP)
  const countStarts = () => (existsSync(join(root, 'starts.log')) ? readFileSync(join(root, 'starts.log')).length : 0)
  const editor = spawn(root)
  const capabilities = { workspace: { workspaceFolders: true } }
  const result = await editor.initialize({ capabilities, workspaceFolders: null, initializationOptions })
  expect(result.capabilities.workspace.workspaceFolders).toEqual({ supported: true, changeNotifications: true })
  const change = (event) =>
    editor.connection.sendNotification('workspace/didChangeWorkspaceFolders', {
      event: { added: [], removed: [], ...event },
    })
  expect(await editor.diagnose(INDEX)).toEqual(UNTRUSTED)

  await change({ added: [{ uri: editor.toUri('.'), name: 'shop' }] })
  await eventually(() => editor.complete(INDEX, '<%= ‸ %>')).toContain('shout')
  expect(await editor.diagnose(INDEX, SHOP[INDEX])).toEqual([])

  await change({ removed: [{ uri: `${editor.toUri('.')}/`, name: 'shop' }] })
  await eventually(() => editor.listDiagnostics(INDEX)).toEqual(UNTRUSTED)
  writeFiles(root, { 'app.ts': `${SHOP['app.ts']}\n` })
  expect(await editor.complete(INDEX, '<%= ‸ %>')).not.toContain('shout')
  await setTimeout(1500)
  expect(countStarts()).toBe(1)
})

test('an older client names its folder with rootPath', async () => {
  const editor = spawn(createProject(SHOP))
  await editor.initialize({ workspaceFolders: undefined, rootPath: editor.root, initializationOptions })
  await eventually(() => editor.complete(INDEX, '<%= ‸ %>')).toContain('shout')
})
