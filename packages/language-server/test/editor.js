// Plays the editor: it starts the real server, and speaks the protocol to it. The benchmark uses it too.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { createMessageConnection } from 'vscode-languageserver/node'
import { TextDocument } from 'vscode-languageserver-textdocument'
import { WORKER } from '../../../test/support/v8-flags.js'

export const bin = fileURLToPath(new URL('../bin.js', import.meta.url))
/** Marks the cursor in a text. */
const CURSOR = '‸'

export class Editor {
  /** What the server has logged, which is only its own faults. */
  log = []
  #documents = new Map()
  #diagnostics = new Map()
  #waiting = new Set()

  /** `args` are those of Node. */
  static async start(root, initializationOptions = { trusted: true }, args) {
    const editor = new Editor(root, args)
    await editor.initialize({ initializationOptions })
    return editor
  }

  constructor(root, args = [...WORKER, bin]) {
    this.root = root
    this.process = spawn(process.execPath, [...args, '--stdio'], { stdio: ['pipe', 'pipe', 'inherit'] })
    this.connection = createMessageConnection(this.process.stdout, this.process.stdin)
    this.connection.onNotification('window/logMessage', ({ message }) => this.log.push(message))
    this.connection.onNotification('textDocument/publishDiagnostics', (params) => {
      this.#diagnostics.set(params.uri, params)
      for (const check of this.#waiting) check()
    })
    this.connection.listen()
  }

  async initialize(params) {
    const workspaceFolders = [{ uri: this.toUri('.'), name: 'app' }]
    const defaults = { processId: process.pid, rootUri: null, capabilities: {}, workspaceFolders }
    const result = await this.connection.sendRequest('initialize', { ...defaults, ...params })
    await this.connection.sendNotification('initialized', {})
    return result
  }

  async stop() {
    await this.connection.sendRequest('shutdown')
    return this.exit()
  }

  async exit() {
    const exited = once(this.process, 'exit')
    await this.connection.sendNotification('exit')
    const [status] = await exited
    this.connection.dispose()
    return status
  }

  toUri(path) {
    return pathToFileURL(join(this.root, path)).href
  }

  toPath(uri) {
    return relative(this.root, fileURLToPath(uri)).replaceAll('\\', '/')
  }

  read(path) {
    return this.#documents.get(path) ?? TextDocument.create('', '', 0, readFileSync(join(this.root, path), 'utf8'))
  }

  /** Opens a document or changes it, without saving. Returns the parameters of a request at the cursor. */
  type(path, marked = this.read(path).getText()) {
    const [uri, text] = [this.toUri(path), marked.replace(CURSOR, '')]
    const version = (this.#documents.get(path)?.version ?? 0) + 1
    const document = TextDocument.create(uri, 'ejs', version, text)
    this.#documents.set(path, document)
    if (version === 1) this.#notify('didOpen', { textDocument: { uri, languageId: 'ejs', version, text } })
    else this.#notify('didChange', { textDocument: { uri, version }, contentChanges: [{ text }] })
    return { textDocument: { uri }, position: document.positionAt(marked.indexOf(CURSOR)) }
  }

  close(path) {
    this.#documents.delete(path)
    this.#diagnostics.delete(this.toUri(path))
    this.#notify('didClose', { textDocument: { uri: this.toUri(path) } })
  }

  closeAll() {
    for (const path of [...this.#documents.keys()]) this.close(path)
  }

  ask(method, path, marked, params) {
    return this.connection.sendRequest(`textDocument/${method}`, { ...this.type(path, marked), ...params })
  }

  /** The labels, in the order in which an editor shows them. */
  async complete(path, marked) {
    const items = (await this.ask('completion', path, marked)) ?? []
    return items.toSorted((a, b) => (a.sortText ?? '').localeCompare(b.sortText ?? '')).map(({ label }) => label)
  }

  /** Each definition as `path: the rest of its line`. */
  async define(path, marked) {
    const locations = (await this.ask('definition', path, marked)) ?? []
    return locations.map(({ uri, range: { start } }) => {
      const rest = this.read(this.toPath(uri)).getText({ start, end: { line: start.line + 1, character: 0 } })
      return `${this.toPath(uri)}: ${rest.trim()}`
    })
  }

  /** The new text of each file that a rename changes. */
  async rename(path, marked, newName) {
    const { changes } = await this.ask('rename', path, marked, { newName })
    const apply = ([uri, edits]) => [this.toPath(uri), TextDocument.applyEdits(this.read(this.toPath(uri)), edits)]
    return Object.fromEntries(Object.entries(changes).map(apply))
  }

  /** The diagnostics of a document as it is now, each as `underlined text: message`. It is `undefined` until they come. */
  listDiagnostics(path) {
    const document = this.read(path)
    const { version, diagnostics } = this.#diagnostics.get(this.toUri(path)) ?? {}
    if (version !== document.version) return undefined
    return diagnostics.map(({ range, message }) => `${document.getText(range)}: ${message}`)
  }

  diagnose(path, text) {
    this.type(path, text)
    return new Promise((resolve) => {
      const check = () =>
        this.listDiagnostics(path) && this.#waiting.delete(check) && resolve(this.listDiagnostics(path))
      this.#waiting.add(check)
    })
  }

  #notify(method, params) {
    this.connection.sendNotification(`textDocument/${method}`, params)
  }
}
