// Connects the protocol's messages to the features.
import {
  DidChangeWorkspaceFoldersNotification,
  ErrorCodes,
  Position,
  ResponseError,
  type ServerCapabilities,
  TextDocumentIdentifier,
  type TextDocumentPositionParams,
  TextDocumentSyncKind,
} from 'vscode-languageserver'
import { createConnection } from 'vscode-languageserver/node'
import { type ClientSupport, readClientSupport } from './features/client-support.ts'
import { complete, resolveCompletion } from './features/completion.ts'
import { findDefinitions } from './features/definition.ts'
import { formatDocument } from './features/formatting.ts'
import { hover } from './features/hover.ts'
import { prepareRename, rename } from './features/rename/rename.ts'
import { Lifecycle } from './lifecycle.ts'
import { Publisher } from './publisher.ts'
import { Cursor } from './workspace/cursor.ts'
import { Workspace } from './workspace/workspace.ts'

export function startServer(): void {
  const lifecycle = new Lifecycle()
  const connection = createConnection({ messageStrategy: lifecycle })
  const workspace = new Workspace(() => publisher.schedule())
  const publisher = new Publisher(connection, workspace)
  let client = readClientSupport({})

  function atCursor<Params extends TextDocumentPositionParams, Result>(
    feature: (cursor: Cursor, params: Params) => Result | undefined,
  ): (params: Params) => Result | null {
    return (params) => {
      if (!hasPosition(params))
        throw new ResponseError(ErrorCodes.InvalidParams, 'The request needs a "textDocument" and a "position".')
      return (
        workspace.withTemplate(params.textDocument.uri, (template, app) =>
          feature(new Cursor(app, template, params.position), params),
        ) ?? null
      )
    }
  }

  connection.onInitialize((params) => {
    client = readClientSupport(params.capabilities)
    workspace.initialize(params)
    // The library registers a handler of its own just before this runs, which would replace an earlier one of ours.
    connection.onNotification(DidChangeWorkspaceFoldersNotification.type, ({ event }) => workspace.changeFolders(event))
    lifecycle.state = 'running'
    return { capabilities: listCapabilities(client), serverInfo: { name: 'Pagewright' } }
  })
  connection.onShutdown(() => {
    lifecycle.state = 'shut down'
    publisher.stop()
    workspace.dispose()
  })
  connection.onCompletion(atCursor((cursor, params) => complete(cursor, params, client)))
  connection.onCompletionResolve((item) =>
    hasPosition(item.data) ? (atCursor((cursor) => resolveCompletion(cursor, item, client))(item.data) ?? item) : item,
  )
  connection.onHover(atCursor((cursor) => hover(cursor, client)))
  connection.onDefinition(atCursor(findDefinitions))
  connection.onPrepareRename(atCursor(prepareRename))
  connection.onRenameRequest(atCursor((cursor, { newName }) => rename(cursor, newName)))
  connection.onDocumentFormatting((params) => {
    if (!TextDocumentIdentifier.is(params?.textDocument ?? undefined))
      throw new ResponseError(ErrorCodes.InvalidParams, 'The request needs a "textDocument".')
    return formatDocument(workspace, params.textDocument.uri)
  })

  lifecycle.listen(connection)
  workspace.documents.listen(connection)
  connection.listen()
}

function listCapabilities({ preparesRename }: ClientSupport): ServerCapabilities {
  return {
    textDocumentSync: TextDocumentSyncKind.Incremental,
    completionProvider: { triggerCharacters: ['.', "'", '"', '/', '['], resolveProvider: true },
    hoverProvider: true,
    definitionProvider: true,
    documentFormattingProvider: true,
    renameProvider: preparesRename ? { prepareProvider: true } : true,
    workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
  }
}

function hasPosition(params: Partial<TextDocumentPositionParams> | undefined): boolean {
  return TextDocumentIdentifier.is(params?.textDocument ?? undefined) && Position.is(params?.position)
}
