import { dirname, relative } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { Template } from '@pagewright/analysis'
import { isWithin } from '@pagewright/core'
import { SCRIPT } from '@pagewright/core/tools'
import type { InitializeParams, WorkspaceFoldersChangeEvent } from 'vscode-languageserver'
import { findRoot } from '../app/find-app.ts'
import { Documents, toFile } from '../files/documents.ts'
import { App } from './app.ts'

/** The apps of the files that the editor has opened. */
export class Workspace {
  readonly documents = new Documents()
  readonly #apps = new Map<string, App>()
  readonly #onChange: () => void
  #isTrusted = false

  /** `onChange` is called when the diagnostics of an open template may have changed. */
  constructor(onChange: () => void) {
    this.#onChange = onChange
    this.documents.onDidChangeContent(onChange)
    this.documents.onDidClose(onChange)
  }

  initialize({ workspaceFolders, rootUri, rootPath, initializationOptions }: InitializeParams): void {
    const root = rootUri ?? (rootPath ? pathToFileURL(rootPath).href : [])
    for (const uri of workspaceFolders?.map((folder) => folder.uri) ?? [root].flat()) this.documents.addFolder(uri)
    this.#isTrusted = initializationOptions?.trusted === true
  }

  /** Forgets the apps that enter or leave the workspace, because that decides whether their code may run. */
  changeFolders({ added, removed }: WorkspaceFoldersChangeEvent): void {
    const before = new Set([...this.#apps.keys()].filter((root) => this.#contains(root)))
    for (const { uri } of removed) this.documents.removeFolder(uri)
    for (const { uri } of added) this.documents.addFolder(uri)
    for (const [root, app] of this.#apps) {
      if (before.has(root) === this.#contains(root)) continue
      app.dispose()
      this.#apps.delete(root)
    }
    this.#onChange()
  }

  dispose(): void {
    for (const app of this.#apps.values()) app.dispose()
    this.#apps.clear()
  }

  /** Their URIs, with the last one to be edited first. */
  listOpenDocuments(): string[] {
    return this.documents.listOpenFiles().map((file) => this.documents.toUri(file))
  }

  /** Calls `use` with the template of a document, as it is now. A document that is no EJS template gives nothing. */
  withTemplate<Result>(uri: string, use: (template: Template, app: App) => Result): Result | undefined {
    const file = toFile(uri)
    if (file === undefined || SCRIPT.test(file)) return undefined
    const app = this.#findApp(file)
    app.refresh()
    const template = app.project.templates.get(file)
    return template && use(template, app)
  }

  /** Looks for changes on disk, in the apps that have an open template. */
  poll(): void {
    const open = this.documents.listOpenFiles().filter((file) => !SCRIPT.test(file))
    for (const app of new Set(open.map((file) => this.#findApp(file)))) app.refresh()
  }

  /** Whether code from the file's project may run, as its Prettier and its config have to. */
  trusts(file: string): boolean {
    return this.#mayRun(dirname(file))
  }

  #findApp(file: string): App {
    const root = findRoot(file)
    // A package of a monorepo may hold templates for an app that is known already.
    const host = [...this.#apps.values()].find((app) => app.hasLearnedOf(file))
    const app = host ?? this.#apps.get(root) ?? new App(root, this.documents, this.#mayRun(root), this.#onChange)
    this.#apps.set(app.root, app)
    return app
  }

  /** The editor's trust is for its folders. It does not cover a file from elsewhere, or an installed package. */
  #mayRun(root: string): boolean {
    return this.#isTrusted && this.#contains(root)
  }

  #contains(root: string): boolean {
    const contains = (folder: string) =>
      isWithin(folder, root) && !/(^|[\\/])node_modules\b/.test(relative(folder, root))
    return [...this.documents.folders.keys()].some(contains)
  }
}
