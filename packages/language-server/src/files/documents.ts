import { realpathSync } from 'node:fs'
import { basename, dirname, join, relative, resolve } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { isWithin } from '@pagewright/core'
import { TextDocuments } from 'vscode-languageserver'
import { TextDocument } from 'vscode-languageserver-textdocument'

/** The documents that are open in the editor. The server knows a file by its real path, and the editor by its URI. */
export class Documents extends TextDocuments<TextDocument> {
  /** Counts the edits of all documents. */
  version = 0
  /** The editor's paths of the workspace's folders, by their real paths. */
  readonly folders = new Map<string, string>()
  /** The last one to be edited is last. */
  readonly #open = new Map<string, { document: TextDocument; version: number }>()

  constructor() {
    super(TextDocument)
    this.onDidChangeContent(({ document }) => this.#update(document, true))
    this.onDidClose(({ document }) => this.#update(document, false))
  }

  addFolder(uri: string): void {
    const path = toPath(uri)
    if (path !== undefined) this.folders.set(findRealPath(path), path)
  }

  removeFolder(uri: string): void {
    // The folder may be gone, or may have been a link, so its real path cannot be looked up again.
    for (const [real, shown] of this.folders) if (shown === toPath(uri)) this.folders.delete(real)
  }

  findOpen(file: string): TextDocument | undefined {
    return this.#open.get(file)?.document
  }

  getVersion(file: string): string | undefined {
    return this.#open.get(file)?.version.toString()
  }

  /** The last one to be edited is first. */
  listOpenFiles(): string[] {
    return [...this.#open.keys()].reverse()
  }

  toUri(file: string): string {
    const [real, shown] = [...this.folders].find(([folder]) => isWithin(folder, file)) ?? []
    return this.findOpen(file)?.uri ?? pathToFileURL(real && shown ? join(shown, relative(real, file)) : file).href
  }

  #update(document: TextDocument, isOpen: boolean): void {
    const file = toFile(document.uri)
    if (file === undefined) return
    this.version++
    this.#open.delete(file)
    if (isOpen) this.#open.set(file, { document, version: this.version })
  }
}

/** Returns nothing for a document that is no file, such as an old version in a diff. */
export function toFile(uri: string): string | undefined {
  const path = toPath(uri)
  return path && findRealPath(path)
}

function toPath(uri: string): string | undefined {
  try {
    return resolve(fileURLToPath(uri))
  } catch {
    // It has another scheme, or names another host.
    return undefined
  }
}

function findRealPath(path: string): string {
  try {
    return realpathSync.native(path)
  } catch {
    // It has not been saved yet.
    return path === dirname(path) ? path : join(findRealPath(dirname(path)), basename(path))
  }
}
