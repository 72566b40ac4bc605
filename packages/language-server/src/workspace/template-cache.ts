import { dirname, extname } from 'node:path'
import { describeHostViews, isHostViews, type Problem, type Template, TemplateReader } from '@pagewright/analysis'
import { isWithin } from '@pagewright/core'
import type { AppDescription } from '@pagewright/core/tools'
import { findRoot } from '../app/find-app.ts'
import { guessViews } from '../app/guess.ts'
import { restoreViews } from '../app/restore.ts'
import type { Files } from '../files/files.ts'
import { parseLoosely, scanLoosely } from '../syntax/half-typed.ts'

type Views = Template['views']

interface Entry {
  readonly version: string
  readonly template: Template
  readonly problems: Problem[]
}

/** The templates of an app. Each is read again only when it has changed. */
export class TemplateCache {
  readonly #app: AppDescription
  readonly #root: string
  readonly #files: Files
  readonly #reader: TemplateReader
  readonly #owners = new Map<string, Views>()
  readonly #entries = new Map<string, Entry>()

  constructor(app: AppDescription, root: string, files: Files) {
    this.#app = app
    this.#root = root
    this.#files = files
    this.#reader = new TemplateReader(app, { scanTags: scanLoosely, parseCode: parseLoosely })
    for (const views of app.views.toReversed()) for (const file of views.files) this.#owners.set(file, views)
  }

  has(file: string): boolean {
    return this.#owners.has(file)
  }

  readAll(): Map<string, Template> {
    for (const file of this.#files.documents.listOpenFiles()) if (!this.has(file)) this.#adopt(file)
    const existing = [...this.#owners].filter(([file]) => this.#files.exists(file))
    return new Map(existing.map(([file, views]) => [file, this.#read(file, views)]))
  }

  listProblems({ file }: Template): readonly Problem[] {
    return this.#entries.get(file)?.problems ?? []
  }

  /** Takes in an open template that has not been saved yet, or that is in none of the app's folders. */
  #adopt(file: string): void {
    const extension = extname(file).slice(1)
    const owner = this.#app.views.find(
      ({ dirs, extensions }) => extensions.includes(extension) && dirs.some((dir) => isWithin(dir, file)),
    )
    if (owner) this.#owners.set(file, owner)
    else if (extension !== 'ejs' || findRoot(file) !== this.#root) return
    else if (this.#app.views.every(isHostViews)) this.#owners.set(file, describeHostViews({ dirs: [dirname(file)] }))
    else {
      const guess = guessViews([this.#root, dirname(file)])
      const { pluginHelpers } = this.#app.views[0] ?? guess
      this.#owners.set(file, restoreViews({ ...guess, pluginHelpers }, []))
    }
  }

  #read(file: string, views: Views): Template {
    const version = this.#files.getVersion(file)
    let entry = this.#entries.get(file)
    if (entry?.version !== version) {
      const problems: Problem[] = []
      entry = { version, problems, template: this.#reader.read(views, file, this.#files.read(file) ?? '', problems) }
      this.#entries.set(file, entry)
    }
    return entry.template
  }
}
