import { existsSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { type ExtensionContext, window, workspace } from 'vscode'
import {
  DidChangeTextDocumentNotification,
  DidCloseTextDocumentNotification,
  DidOpenTextDocumentNotification,
  type Executable,
  LanguageClient,
  TextDocumentSyncKind,
} from 'vscode-languageclient/node'

const SERVER = 'node_modules/@pagewright/language-server/bin.js'
const SCRIPTS = ['typescript', 'javascript'].map((language) => ({ scheme: 'file', language }))

let client: LanguageClient | undefined

export async function activate(context: ExtensionContext): Promise<void> {
  let started = start(context)
  const restart = () => {
    started = started.then(deactivate).then(() => start(context))
  }
  context.subscriptions.push(
    workspace.onDidGrantWorkspaceTrust(restart),
    workspace.onDidChangeWorkspaceFolders(restart),
    workspace.onDidChangeConfiguration((event) => event.affectsConfiguration('pagewright') && restart()),
  )
  await started
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) await client.dispose()
  client = undefined
}

async function start(context: ExtensionContext): Promise<void> {
  const script = findServer()
  if (script === undefined) {
    const advice = workspace.isTrusted ? 'install @pagewright/language-server' : 'trust this folder'
    return void window.setStatusBarMessage(`Pagewright: ${advice} for completion in templates.`, 15_000)
  }
  // The user's own Node, because the server starts the app. On Windows the working directory is searched for it first.
  const server: Executable = { command: 'node', args: [script, '--stdio'], options: { cwd: context.extensionPath } }
  client = new LanguageClient('pagewright', 'Pagewright', server, {
    documentSelector: [{ scheme: 'file', language: 'ejs' }],
    initializationOptions: { trusted: workspace.isTrusted },
  })
  // The client shows the error itself.
  await client.start().then(
    () => client && shareScripts(client),
    () => {},
  )
}

/** A copy in the workspace is the workspace's code, so it needs trust. */
function findServer(): string | undefined {
  const folders = workspace.workspaceFolders?.map(({ uri }) => uri.fsPath) ?? []
  const configured = workspace.getConfiguration('pagewright').get<string>('server')
  if (configured) return workspace.isTrusted ? resolve(folders[0] ?? '', configured) : resolve('/', configured)
  if (!workspace.isTrusted) return undefined
  const open = workspace.textDocuments.filter(
    ({ languageId, uri }) => languageId === 'ejs' && workspace.getWorkspaceFolder(uri),
  )
  const dirs = [...open.map(({ fileName }) => dirname(fileName)), ...folders]
  return dirs
    .flatMap(listParents)
    .map((dir) => join(dir, SERVER))
    .find(existsSync)
}

function listParents(dir: string): string[] {
  return dir === dirname(dir) ? [dir] : [dir, ...listParents(dirname(dir))]
}

/** The server sees unsaved scripts, but is not asked about them. */
function shareScripts(client: LanguageClient): void {
  const registration = {
    id: 'scripts',
    registerOptions: { documentSelector: SCRIPTS, syncKind: TextDocumentSyncKind.Incremental as TextDocumentSyncKind },
  }
  client.getFeature(DidOpenTextDocumentNotification.method).register(registration)
  client.getFeature(DidChangeTextDocumentNotification.method).register(registration)
  client.getFeature(DidCloseTextDocumentNotification.method).register(registration)
}
