import { type ClientCapabilities, MarkupKind } from 'vscode-languageserver'

/** What the editor has announced that it can handle. By the protocol, it cannot handle what it does not mention. */
export interface ClientSupport {
  readonly hoverFormat: MarkupKind
  readonly documentationFormat: MarkupKind
  /** Whether it takes kinds of completion item beyond those of the protocol's first version. */
  readonly takesNewerKinds: boolean
  readonly preparesRename: boolean
}

export function readClientSupport({ textDocument }: ClientCapabilities): ClientSupport {
  const completion = textDocument?.completion
  return {
    hoverFormat: chooseFormat(textDocument?.hover?.contentFormat),
    documentationFormat: chooseFormat(completion?.completionItem?.documentationFormat),
    takesNewerKinds: Array.isArray(completion?.completionItemKind?.valueSet),
    preparesRename: textDocument?.rename?.prepareSupport === true,
  }
}

/** The editor lists its formats in the order of its preference. */
function chooseFormat(formats: readonly MarkupKind[] | undefined): MarkupKind {
  return formats?.find(MarkupKind.is) ?? MarkupKind.PlainText
}
