import { describeError } from '@pagewright/core/tools'
import type { Connection } from 'vscode-languageserver'
import { checkAgainstApp, diagnose } from './features/diagnostics.ts'
import type { Workspace } from './workspace/workspace.ts'

/** Diagnostics wait for a pause in typing, so that they do not hold up a completion. */
const PAUSE_MS = 100
/** How often the files on disk are looked at while nothing is asked. */
const POLL_MS = 1000

/** Sends the diagnostics of the open templates whenever they change. */
export class Publisher {
  readonly #connection: Connection
  readonly #workspace: Workspace
  /** By URI: what was last sent, and how much of it a new public file could mend. */
  readonly #published = new Map<string, { json: string; againstApp: number }>()
  readonly #poller: NodeJS.Timeout
  #timer: NodeJS.Timeout | undefined

  constructor(connection: Connection, workspace: Workspace) {
    this.#connection = connection
    this.#workspace = workspace
    this.#poller = setInterval(() => this.#logErrors(() => this.#poll()), POLL_MS).unref()
    workspace.documents.onDidClose(({ document: { uri } }) => {
      if (this.#published.delete(uri)) void connection.sendDiagnostics({ uri, diagnostics: [] })
    })
  }

  schedule(): void {
    clearTimeout(this.#timer)
    this.#timer = setTimeout(() => this.#publishEach(this.#workspace.listOpenDocuments()), PAUSE_MS)
  }

  stop(): void {
    clearInterval(this.#poller)
    clearTimeout(this.#timer)
  }

  /** One document at a time, so that requests are answered in between. */
  #publishEach([uri, ...rest]: string[]): void {
    if (uri === undefined) return
    this.#timer = setTimeout(() => this.#publishEach(rest))
    this.#logErrors(() => this.#publish(uri))
  }

  #publish(uri: string): void {
    this.#workspace.withTemplate(uri, (template, app) => {
      const params = { uri, version: this.#workspace.documents.get(uri)?.version, diagnostics: diagnose(template, app) }
      const json = JSON.stringify(params)
      if (this.#published.get(uri)?.json !== json) void this.#connection.sendDiagnostics(params)
      this.#published.set(uri, { json, againstApp: checkAgainstApp(template, app).length })
    })
  }

  #poll(): void {
    this.#workspace.poll()
    for (const [uri, { againstApp }] of this.#published)
      if (againstApp > 0 && this.#workspace.withTemplate(uri, checkAgainstApp)?.length !== againstApp) this.schedule()
  }

  #logErrors(run: () => void): void {
    try {
      run()
    } catch (error) {
      this.#connection.console.error((error as Error).stack ?? describeError(error))
    }
  }
}
