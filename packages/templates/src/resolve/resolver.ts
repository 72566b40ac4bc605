import { readdirSync } from 'node:fs'
import { basename, dirname, extname, isAbsolute, join, relative, resolve, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import { isSkippedName, type PathLike, type TemplateOptions } from '@pagewright/core'
import { NotFoundError, OptionError, OutsideError, quote } from '../errors.ts'
import { normalizeName, type Role } from './name.ts'
import { AllowedPaths, isFile, isFolder, toFolders, toPath } from './paths.ts'

export interface ResolverOptions {
  readonly dirs: readonly string[]
  /** True if `dirs` is the working directory only because no folder was given. `files()` then does not scan it. */
  readonly dirsAreImplied: boolean
  /** Without dots, the preferred one first. */
  readonly extensions: readonly string[]
  /** Whether the preferred extension replaces the one in a view's name, as `viewExt` does. */
  readonly forcesExtension: boolean
  /** The `root` and `views` options of ejs. */
  readonly includeRoots: readonly string[]
  readonly includeDirs: readonly string[]
}

const SCRIPT = /\.[cm]?[jt]sx?$/i
const LISTING_MS = 10_000

/** Turns names into files: maps first, then named folders, then the stack of directories. */
export class Resolver {
  readonly #options: ResolverOptions
  /** In order of precedence, like the lists in `#folders`. */
  readonly #dirs: string[]
  readonly #folders = new Map<string, string[]>()
  readonly #maps = new Map<string, string>()
  readonly #allowed = new AllowedPaths()
  readonly #listings = new Map<string, { files: string[]; until: number }>()

  constructor(options: ResolverOptions) {
    this.#options = options
    this.#dirs = options.dirs.toReversed()
    for (const dir of [...options.dirs, ...options.includeRoots, ...options.includeDirs]) this.#allowed.add(dir)
  }

  addFolder(name: string, paths: PathLike | readonly PathLike[]): void {
    for (const dir of toFolders(paths, `folders.${name}`)) {
      this.#folders.set(name, [dir, ...(this.#folders.get(name) ?? [])])
      this.#allowed.add(dir)
    }
  }

  addMap(name: string, path: PathLike): void {
    const places = [toPath(path, `maps.${name}`)]
    if (typeof path === 'string') places.push(...this.#dirs.map((dir) => resolve(dir, path)))
    const file = places.flatMap((place) => this.#listFileNames(place, 'include')).find(isFile)
    if (file === undefined) throw new OptionError(`maps.${name}`, `names ${places[0]}, which is not a file.`)
    this.#maps.set(normalizeName('view', name), file)
    this.#allowed.add(file)
  }

  /** Returns the file that `name` refers to when the template `from` uses it. */
  resolve(role: Role, name: string, from?: string): string {
    const candidates = this.#listCandidates(role, normalizeName(role, name), from)
    const inside = candidates.filter((file) => this.#allowed.containsPath(file))
    const file = inside.find(isFile)
    if (file !== undefined) return this.confine(file, name)
    if (inside.length === 0 && candidates.length > 0) throw new OutsideError(quote(name))
    const suggestion = from === undefined ? '' : this.#suggestNames(name, from)
    throw new NotFoundError(quote(name), suggestion + this.#formatAdvice(name, inside))
  }

  /** Returns `file`, or throws if it is missing, is outside the template folders, or links to a file outside them. */
  confine(file: string, name: string): string {
    if (!this.#allowed.containsPath(file)) throw new OutsideError(quote(name))
    if (!isFile(file)) throw new NotFoundError(quote(name), `Looked for ${file}.`)
    if (!this.#allowed.containsRealPath(file)) throw new OutsideError(quote(name))
    return file
  }

  /** Returns options from which `restoreResolver` makes a resolver like this one. */
  describe(): TemplateOptions {
    const { extensions, forcesExtension, includeRoots, includeDirs } = this.#options
    return {
      dir: this.#dirs.toReversed(),
      folders: Object.fromEntries([...this.#folders].map(([name, dirs]) => [name, dirs.toReversed()])),
      maps: Object.fromEntries(this.#maps),
      [forcesExtension ? 'viewExt' : 'extension']: extensions[0],
      options: { root: includeRoots, views: includeDirs },
    }
  }

  /** Every folder that a template may come from. */
  listDirs(): string[] {
    const { includeRoots, includeDirs } = this.#options
    return [...this.#dirs, ...this.#folders.values(), includeRoots, includeDirs].flat()
  }

  /** Every template in the folders and maps. */
  files(): Set<string> {
    const dirs = [...(this.#options.dirsAreImplied ? [] : this.#dirs), ...this.#folders.values()].flat()
    return new Set([...dirs.filter(isFolder).flatMap((dir) => this.#listTemplates(dir)), ...this.#maps.values()])
  }

  #listTemplates(dir: string): string[] {
    return readdirSync(dir, { withFileTypes: true }).flatMap((entry) => {
      if (isSkippedName(entry.name)) return []
      if (entry.isDirectory()) return this.#listTemplates(join(dir, entry.name))
      return entry.isFile() && this.#hasTemplateExtension(entry.name) ? [join(dir, entry.name)] : []
    })
  }

  #listCandidates(role: Role, path: string, from: string | undefined): string[] {
    const toFiles = (paths: string[]) => paths.flatMap((path) => this.#listFileNames(path, role, from))
    const mapped = this.#maps.get(path)
    const exact = mapped === undefined ? [] : [mapped]
    if (path.startsWith('file:///')) return [...exact, ...toFiles([fileURLToPath(path)])]
    if (path.includes('::')) return [...exact, ...toFiles(this.#inFolders(path.replace('::', '/'), path.indexOf('::')))]

    const { includeRoots, includeDirs } = this.#options
    const isRooted = isAbsolute(path)
    const dirs =
      role === 'view' ? this.#dirs : isRooted ? [...includeRoots, ...this.#dirs] : [...includeDirs, ...this.#dirs]
    const byName = [...exact, ...toFiles([...this.#inFolders(path, 0), ...dirs.map((dir) => join(dir, path))])]
    if (isRooted) return [...byName, ...toFiles([resolve(path)])]
    if (from === undefined) return byName

    const beside = toFiles([join(dirname(from), path)])
    return role === 'include' || path.startsWith('.') ? [...beside, ...byName] : [...byName, ...beside]
  }

  /** Tries the folder names that `path` starts with, the longest first. */
  #inFolders(path: string, shortest: number): string[] {
    const places: string[] = []
    for (let cut = path.lastIndexOf('/'); cut > 0 && cut >= shortest; cut = path.lastIndexOf('/', cut - 1)) {
      for (const dir of this.#folders.get(path.slice(0, cut)) ?? []) places.push(join(dir, path.slice(cut + 1)))
    }
    return places
  }

  /** Lists the file names that a path may refer to, in the order in which they are tried. */
  #listFileNames(path: string, role: Role, from?: string): string[] {
    const { extensions, forcesExtension } = this.#options
    const extension = extname(path)
    // An include prefers the extension of the template that includes it.
    const own = role === 'include' && from && this.#hasTemplateExtension(from) ? [extname(from).slice(1)] : []
    const files = this.#hasTemplateExtension(path)
      ? []
      : [...own, ...extensions, 'ejs'].map((each) => `${path}.${each}`)
    if (extension && !this.#isSourceCode(path, role)) files.unshift(path)
    if (extension && forcesExtension && role === 'view' && !this.#hasTemplateExtension(path)) {
      files.unshift(`${path.slice(0, -extension.length)}.${extensions[0]}`)
    }
    // macOS may store an accent in a file name as a separate character, so both Unicode forms are tried.
    return [...new Set(files.flatMap((file) => [file, file.normalize('NFC'), file.normalize('NFD')]))]
  }

  #hasTemplateExtension(path: string): boolean {
    return this.#options.extensions.includes(extname(path).slice(1))
  }

  /**
   * A code-behind or a backup such as `x.ejs.ts` is never a template. A script can be included, but cannot be a view.
   */
  #isSourceCode(path: string, role: Role): boolean {
    if (this.#hasTemplateExtension(path)) return false
    const name = basename(path).toLowerCase()
    return (
      (role !== 'include' && SCRIPT.test(name)) || this.#options.extensions.some((each) => name.includes(`.${each}.`))
    )
  }

  /** Suggests templates of the same file name in other folders, by names that work from any folder. */
  #suggestNames(name: string, from: string): string {
    const toStem = (path: string) => (this.#hasTemplateExtension(path) ? path.slice(0, -extname(path).length) : path)
    const wanted = basename(toStem(name.replace('::', '/')))
    const roots = [...this.#folders, ['', this.#options.dirsAreImplied ? [] : this.#dirs] as const]
    const names = roots.flatMap(([folder, dirs]) =>
      dirs.flatMap((dir) =>
        this.#listForSuggestions(dir)
          .filter((file) => file !== from && basename(toStem(file)) === wanted)
          .map((file) => join(folder, relative(dir, toStem(file))).replaceAll(sep, '/')),
      ),
    )
    const shown = [...new Set(names)].slice(0, 3).map(quote)
    return shown.length > 0 ? `Did you mean ${shown.join(' or ')}? ` : ''
  }

  /** An app may try an optional template in every request, and catch the error. So a listing is used for a while. */
  #listForSuggestions(dir: string): string[] {
    const known = this.#listings.get(dir)
    if (known && Date.now() < known.until) return known.files
    const listing = { files: [] as string[], until: Date.now() + LISTING_MS }
    this.#listings.set(dir, listing)
    try {
      listing.files = this.#listTemplates(dir)
    } catch {
      // A folder that cannot be listed must not hide the error that is being reported.
    }
    return listing.files
  }

  #formatAdvice(name: string, tried: string[]): string {
    if (tried.length > 0) return `Looked for ${[...new Set(tried)].join(', ')}.`
    if (!name.includes('::')) return 'Set the option "dir" to the folder that has it.'
    return `The named folders are: ${[...this.#folders.keys()].join(', ') || 'none'}.`
  }
}
