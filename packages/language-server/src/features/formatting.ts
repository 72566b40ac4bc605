import { type FormatOptions, Formatter, isIgnored, loadPrettier, readOptions } from '@pagewright/analysis'
import { describeError } from '@pagewright/core/tools'
import type { EjsOptions } from '@pagewright/templates'
import { LSPErrorCodes, ResponseError, TextEdit } from 'vscode-languageserver'
import { toFile } from '../files/documents.ts'
import type { Workspace } from '../workspace/workspace.ts'

/** The project's settings count and not the editor's, so that the result passes `pagewright format --check`. */
export async function formatDocument(workspace: Workspace, uri: string): Promise<TextEdit[] | null> {
  const document = workspace.documents.get(uri)
  const file = toFile(uri)
  if (document === undefined || file === undefined) return null
  const syntax = workspace.withTemplate(uri, ({ views }): EjsOptions => views.options.options)
  if (syntax === undefined && !/\.ejs$/i.test(file)) return null
  if (!workspace.trusts(file))
    throw new ResponseError(
      LSPErrorCodes.RequestFailed,
      "Trust this folder to format it: that runs the project's Prettier.",
    )

  const { version } = document
  const whole = document.getText()
  const start = whole.startsWith('\uFEFF') ? 1 : 0
  const text = whole.slice(start)
  let formatted: string
  try {
    const prettier = await loadPrettier(file)
    if (await isIgnored(prettier, file)) return []
    await prettier.clearConfigCache()
    const options: FormatOptions = {
      ejsDelimiter: syntax?.delimiter,
      ejsOpenDelimiter: syntax?.openDelimiter,
      ejsCloseDelimiter: syntax?.closeDelimiter,
      ...(await readOptions(prettier, file)),
    }
    formatted = await new Formatter().format({ file, text }, prettier, options)
  } catch (error) {
    throw new ResponseError(LSPErrorCodes.RequestFailed, describeError(error).split('\n')[0] as string)
  }
  if (document.version !== version) throw new ResponseError(LSPErrorCodes.ContentModified, 'The document has changed.')
  const range = { start: document.positionAt(start), end: document.positionAt(whole.length) }
  return formatted === text ? [] : [TextEdit.replace(range, formatted)]
}
