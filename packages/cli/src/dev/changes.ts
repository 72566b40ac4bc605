import { basename, extname, sep } from 'node:path'
import { isWithin } from '@pagewright/core'
import { readWithImports, SCRIPT } from '../files/sources.ts'
import type { State } from './app-process.ts'

/** Only these count, or the database that an app writes for each request would reload its pages for ever. */
const ASSET = /\.(css|html?|md|svg|png|jpe?g|gif|webp|avif|ico|woff2?)$/i

/** Knows which files make up the app, and so what a change to one calls for. */
export class Changes {
  readonly #entry: string
  #hasFailed = false
  #dirs: readonly string[] = []
  #files: readonly string[] = []
  #extensions: readonly string[] = ['ejs']
  #imported = new Set<string>()

  constructor(entry: string) {
    this.#entry = entry
  }

  /** Gives what has to be watched. After a failure, that is what it was before, and what is imported now. */
  update(state: State): string[] {
    this.#hasFailed = state.type === 'failed'
    if (state.type === 'listening') ({ dirs: this.#dirs, files: this.#files, extensions: this.#extensions } = state)
    this.#imported = new Set(readWithImports([this.#entry, ...this.#files.filter((file) => SCRIPT.test(file))]).keys())
    return [...this.#dirs, ...this.#files, ...this.#imported]
  }

  /** Whether the source of a file may be formatPath. */
  isOwn(file: string): boolean {
    const isSource = SCRIPT.test(file) || this.#isTemplate(file)
    const isHere =
      isWithin(process.cwd(), file) && !file.split(sep).some((part) => part === '..' || part === 'node_modules')
    return isSource && (isHere || this.#imported.has(file) || this.#files.includes(file))
  }

  chooseAction(event: string, file: string): 'restart' | 'reload' | undefined {
    if (SCRIPT.test(file) || this.#imported.has(file) || basename(file) === '.env') return 'restart'
    if (this.#hasFailed)
      return this.#isTemplate(file) || event === 'addDir' || file.endsWith('.json') ? 'restart' : undefined
    if (!this.#isTemplate(file)) return ASSET.test(file) ? 'reload' : undefined
    // Routes are made at boot, so a page that comes or goes needs a new one.
    return event !== 'change' && this.#dirs.some((dir) => isWithin(dir, file)) ? 'restart' : 'reload'
  }

  /** Whether a change during a submission is the developer's. Any other is taken for a file that the action has saved. */
  isEdit(file: string, isNew: boolean): boolean {
    if (this.#hasFailed || this.#imported.has(file) || this.#isTemplate(file) || basename(file) === '.env') return true
    const isCode = SCRIPT.test(file) || file.endsWith('.css')
    return isCode && (!isNew || this.#dirs.some((dir) => isWithin(dir, file)))
  }

  #isTemplate(file: string): boolean {
    return this.#extensions.includes(extname(file).slice(1))
  }
}
