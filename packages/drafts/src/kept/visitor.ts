// One browser's drafts and files. A browser usually has one cookie and one index. But two tabs that post at the same
// moment, before there is a cookie, each get their own, and the work of both has to be found.
import type { FileId } from '../files/file-id.ts'
import type { Storage } from './storage.ts'
import { type DraftEntry, VisitorIndex } from './visitor-index.ts'

export class Visitor {
  /** New work goes into this index. */
  readonly main: VisitorIndex
  readonly #others: readonly VisitorIndex[]

  /** `ids` are the values of the browser's cookies. Without any, it is about to get its first. */
  constructor(storage: Storage, [first, ...others]: readonly string[] = []) {
    this.main = new VisitorIndex(storage, first)
    this.#others = others.map((id) => new VisitorIndex(storage, id))
  }

  get #all(): VisitorIndex[] {
    return [this.main, ...this.#others]
  }

  get ids(): string[] {
    return this.#all.map(({ id }) => id)
  }

  get drafts(): ReadonlyMap<string, DraftEntry> {
    return this.#others.length === 0 ? this.main.drafts : new Map(this.#all.flatMap(({ drafts }) => [...drafts]))
  }

  load(): Promise<unknown> {
    return Promise.all(this.#all.map((index) => index.load()))
  }

  readDraft(id: string) {
    return this.#all.findLast(({ drafts }) => drafts.has(id))?.readDraft(id)
  }

  async addDraft(...[about, body, replaces]: Parameters<VisitorIndex['addDraft']>): Promise<void> {
    await this.main.addDraft(about, body, replaces)
    for (const index of this.#others) await index.deleteDrafts([about.id, ...replaces])
  }

  async deleteDrafts(names: readonly string[]): Promise<void> {
    for (const index of this.#all) await index.deleteDrafts(names)
  }

  async giveDraftsTo(user: string): Promise<void> {
    for (const index of this.#all) await index.giveDraftsTo(user)
  }

  addFile(about: FileId, file: Blob): Promise<void> {
    return this.main.addFile(about, file)
  }

  deleteFile(id: string): Promise<void> {
    return (this.#others.find((index) => index.hasFile(id)) ?? this.main).deleteFile(id)
  }
}
