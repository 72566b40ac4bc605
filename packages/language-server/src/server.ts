// Connects the protocol's messages to the features.
import {
  type Connection,
  type InitializeResult,
  type TextDocumentPositionParams,
  TextDocumentSyncKind,
} from 'vscode-languageserver'
import { complete, resolveCompletion } from './features/completion.ts'
import { findDefinitions } from './features/definition.ts'
import { hover } from './features/hover.ts'
import { prepareRename, rename } from './features/rename/rename.ts'
import { Publisher } from './publisher.ts'
import { Cursor } from './workspace/cursor.ts'
import { Workspace } from './workspace/workspace.ts'

const CAPABILITIES: InitializeResult['capabilities'] = {
  textDocumentSync: TextDocumentSyncKind.Incremental,
  completionProvider: { triggerCharacters: ['.', "'", '"', '/', '['], resolveProvider: true },
  hoverProvider: true,
  definitionProvider: true,
  renameProvider: { prepareProvider: true },
}

export function startServer(connection: Connection): void {
  const workspace = new Workspace(() => publisher.schedule())
  const publisher = new Publisher(connection, workspace)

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

  workspace.documents.listen(connection)
  connection.listen()
}
