// Connects the protocol's messages to the features.
import { describeError } from '@pagewright/cli/internal'
import {
  type Connection,
  type InitializeResult,
  type TextDocumentPositionParams,
  TextDocumentSyncKind,
} from 'vscode-languageserver'
import { complete, resolveCompletion } from './features/completion.ts'
import { findDefinitions } from './features/definition.ts'
import { diagnose } from './features/diagnostics.ts'
import { hover } from './features/hover.ts'
import { prepareRename, rename } from './features/rename/rename.ts'
import { Cursor } from './workspace/cursor.ts'
import { Workspace } from './workspace/workspace.ts'

/** Diagnostics wait for a pause in typing, so that they do not hold up a completion. */
const PAUSE_MS = 100
/** How often the files on disk are looked at while nothing is asked. */
const POLL_MS = 1000

const CAPABILITIES: InitializeResult['capabilities'] = {
  textDocumentSync: TextDocumentSyncKind.Incremental,
  completionProvider: { triggerCharacters: ['.', "'", '"', '/', '['], resolveProvider: true },
  hoverProvider: true,
  definitionProvider: true,
  renameProvider: { prepareProvider: true },
}

export function startServer(connection: Connection): void {
  const workspace = new Workspace(scheduleDiagnostics)
  const published = new Map<string, string>()
  let timer: NodeJS.Timeout | undefined

  function scheduleDiagnostics(): void {
    clearTimeout(timer)
    timer = setTimeout(publishDiagnostics, PAUSE_MS, workspace.listOpenDocuments())
  }

  /** One document at a time, so that requests are answered in between. */
  function publishDiagnostics([uri, ...rest]: string[]): void {
    if (uri === undefined) return
    timer = setTimeout(publishDiagnostics, 0, rest)
    logErrors(() => {
      const diagnostics = workspace.withTemplate(uri, diagnose)
      if (diagnostics === undefined) return
      const params = { uri, version: workspace.documents.get(uri)?.version, diagnostics }
      if (published.get(uri) !== JSON.stringify(params)) void connection.sendDiagnostics(params)
      published.set(uri, JSON.stringify(params))
    })
  }

  function logErrors(run: () => void): void {
    try {
      run()
    } catch (error) {
      connection.console.error((error as Error).stack ?? describeError(error))
    }
  }

  function atCursor<Params extends TextDocumentPositionParams, Result>(
    feature: (cursor: Cursor, params: Params) => Result | undefined,
  ): (params: Params) => Result | null {
    return (params) =>
      workspace.withTemplate(params.textDocument.uri, (template, app) =>
        feature(new Cursor(app, template, params.position), params),
      ) ?? null
  }

  connection.onInitialize((params) => {
    workspace.initialize(params)
    setInterval(() => logErrors(() => workspace.poll()), POLL_MS).unref()
    return { capabilities: CAPABILITIES, serverInfo: { name: 'Pagewright' } }
  })
  connection.onCompletion(atCursor(complete))
  connection.onCompletionResolve((item) =>
    item.data ? (atCursor((cursor) => resolveCompletion(cursor, item))(item.data) ?? item) : item,
  )
  connection.onHover(atCursor(hover))
  connection.onDefinition(atCursor(findDefinitions))
  connection.onPrepareRename(atCursor(prepareRename))
  connection.onRenameRequest(atCursor((cursor, { newName }) => rename(cursor, newName)))
  workspace.documents.onDidClose(({ document: { uri } }) => {
    if (published.delete(uri)) void connection.sendDiagnostics({ uri, diagnostics: [] })
  })

  workspace.documents.listen(connection)
  connection.listen()
}
