import { basename, dirname, extname, relative, sep } from 'node:path'
import { isWithin } from '@pagewright/core'
import { readWithImports, SCRIPT } from '@pagewright/core/tools'
import type { State } from './app-process.ts'
import type { ViteServer } from './vite-server.ts'

/**
 * Only these other files cause a reload. Otherwise an app that writes a database file on each request would reload
 * forever.
 */
const ASSET = /\.(css|html?|md|svg|png|jpe?g|gif|webp|avif|ico|woff2?)$/i

/** An app applies its migrations when it starts. Other SQL may be a dump that the app itself writes. */
function isMigration(file: string): boolean {
  const folders = relative(process.cwd(), dirname(file)).split(sep)
  const isInFolder = folders.some((name) => /^(?:migrations?|migrate|drizzle)$/i.test(name))
  // Drizzle's list of migrations is written last, in a folder of any name.
  return (isInFolder && extname(file) === '.sql') || (folders.at(-1) === 'meta' && basename(file) === '_journal.json')
}

/** Tracks which files make up the app, and decides whether a change needs a restart or a reload. */
export class Changes {
  readonly #entry: string
  readonly #vite: ViteServer
  #hasFailed = false
  #dirs: readonly string[] = []
  #files: readonly string[] = []
  #extensions: readonly string[] = ['ejs']
  #imported = new Set<string>()

  constructor(entry: string, vite: ViteServer) {
    this.#entry = entry
    this.#vite = vite
  }

  /**
   * Records the app's new state, and returns the paths to watch. After a failed start, those are the previous paths
   * plus the files that are imported now.
   */
  update(state: State): string[] {
    this.#hasFailed = state.type === 'failed'
    if (state.type === 'listening') ({ dirs: this.#dirs, files: this.#files, extensions: this.#extensions } = state)
    // Code and catalogues are read once, at boot.
    const readAtBoot = this.#files.filter((file) => SCRIPT.test(file) || file.endsWith('.json'))
    this.#imported = new Set(readWithImports([this.#entry, ...readAtBoot]).keys())
    return [...this.#dirs, ...this.#files, ...this.#imported]
  }

  /** Whether a file is the app's own source, which the error page may show. */
  isOwn(file: string): boolean {
    const isSource = SCRIPT.test(file) || this.#isTemplate(file)
    const isHere =
      isWithin(process.cwd(), file) && !file.split(sep).some((part) => part === '..' || part === 'node_modules')
    return isSource && (isHere || this.#imported.has(file) || this.#files.includes(file))
  }

  chooseAction(event: string, file: string): 'restart' | 'reload' | undefined {
    if (this.#isLeftToVite(file)) return undefined
    if (SCRIPT.test(file) || this.#imported.has(file) || basename(file) === '.env' || isMigration(file))
      return 'restart'
    if (this.#hasFailed)
      return this.#isTemplate(file) || event === 'addDir' || file.endsWith('.json') ? 'restart' : undefined
    if (!this.#isTemplate(file)) return ASSET.test(file) ? 'reload' : undefined
    // Routes are registered at boot, so adding or removing a page needs a restart.
    return event !== 'change' && this.#dirs.some((dir) => isWithin(dir, file)) ? 'restart' : 'reload'
  }

  /**
   * Whether a change during a form submission is the developer's edit. Other changes are assumed to be files that the
   * action saved.
   */
  isEdit(file: string, isNew: boolean): boolean {
    if (this.#hasFailed || this.#imported.has(file) || this.#isTemplate(file) || basename(file) === '.env') return true
    if (isMigration(file)) return true
    const isCode = SCRIPT.test(file) || file.endsWith('.css')
    return isCode && (!isNew || this.#dirs.some((dir) => isWithin(dir, file)))
  }

  /**
   * The server may import any script through an alias, which `#imported` misses. So a script counts as the browser's only
   * in the folder of an entry, and only if the server has none of its files there.
   */
  #isLeftToVite(file: string): boolean {
    if (this.#imported.has(file) || this.#isTemplate(file)) return false
    if (!SCRIPT.test(file)) return this.#vite.hasServed(file)
    const serverPaths = [this.#entry, ...this.#dirs, ...this.#files]
    return this.#vite
      .listEntryFolders()
      .some((dir) => isWithin(dir, file) && !serverPaths.some((path) => isWithin(dir, path)))
  }

  #isTemplate(file: string): boolean {
    return this.#extensions.includes(extname(file).slice(1))
  }
}
