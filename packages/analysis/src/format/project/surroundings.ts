// What a template cannot tell of itself: another may print it inside a `pre`, or a style sheet may make its spaces show.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { isSkippedName, isWithin, lazy } from '@pagewright/core'
import { type EjsOptions, readText } from '@pagewright/templates'
import { type Markup, readMarkup } from '../source/markup.ts'
import { isHtml, listOnlyIncludes } from '../source/media.ts'
import { findStyles, listKeepingSelectors } from '../source/stylesheets.ts'
import { readUses, type Uses } from './uses.ts'

/** Keeps the search short if the root is a home folder. */
const MAX_FILES = 20_000
const MAX_SCRIPT_SIZE = 200_000

/** The nearest folder with a `package.json` or a repository. */
export function findProjectRoot(file: string): string {
  for (let dir = dirname(file); dir !== dirname(dir); dir = dirname(dir)) {
    if (existsSync(join(dir, 'package.json')) || existsSync(join(dir, '.git'))) return dir
  }
  return isWithin(process.cwd(), file) ? process.cwd() : dirname(file)
}

export class Surroundings {
  /** The selectors that keep white space, in style sheets and in the `style` elements of templates. */
  readonly selectors = new Set<string>()
  /** The templates that have been read, by their text. */
  readonly markups = new Map<string, Markup>()
  readonly #files: string[]
  readonly #kept = new Set<string>()
  readonly #byName = new Map<string, Uses[]>()
  /** Whether each file is HTML. */
  readonly #media = new Map<string, boolean>()

  constructor(root: string, options: EjsOptions) {
    this.#files = listProjectFiles(root)
    const texts = new Map(this.#files.filter((file) => /\.ejs$/i.test(file)).map((file) => [file, read(file)]))
    const sheets = this.#files.filter((file) => /\.(s?css|less|pcss)$/.test(file)).map(read)
    for (const text of [...sheets, ...[...texts.values()].map(findStyles)])
      for (const selector of listKeepingSelectors(text)) this.selectors.add(selector)
    for (const text of texts.values()) this.markups.set(text, readMarkup(text, options))
    this.#spread([...texts].map(([file, text]) => readUses(file, this.markups.get(text) as Markup, this.selectors)))
  }

  /** Whether the template's text may end up where white space shows. */
  keepsText(file: string): boolean {
    return this.#kept.has(file)
  }

  /** Whether a content security policy names an inline script or style by its hash, which any change would break. */
  readonly hasHashes = lazy(() =>
    this.#files
      .filter((file) => /\.([cm]?[jt]s|json|ejs|html|toml|ya?ml|conf)$|_headers$|Caddyfile$/.test(file))
      .some((file) => (statSync(file, { throwIfNoEntry: false })?.size ?? 0) < MAX_SCRIPT_SIZE && hasHash(read(file))),
  )

  /** Whether a template without text of its own includes others, and all of them are HTML. */
  includesOnlyHtml(file: string, markup: Markup): boolean {
    const found = listOnlyIncludes(file, markup).map((name) => this.#find(name))
    return found.length > 0 && found.every((all) => all.length > 0 && all.every((each) => this.#isHtml(each)))
  }

  #isHtml({ file, markup, isOpen }: Uses): boolean {
    if (!this.#media.has(file)) {
      // Ends the search in templates that include each other.
      this.#media.set(file, false)
      this.#media.set(file, !isOpen && (isHtml(file, markup) || this.includesOnlyHtml(file, markup)))
    }
    return this.#media.get(file) === true
  }

  /** The folders in which an app looks for a name are not known, so a name stands for every file that ends in it. */
  #find(name: string): Uses[] {
    const ending = `/${name.replace(/^.*\.\/|^\/|^\w+::?/, '').replace(/\.ejs$/, '')}.ejs`
    return (this.#byName.get(stem(name)) ?? []).filter(({ file }) => file.replaceAll('\\', '/').endsWith(ending))
  }

  #spread(all: readonly Uses[]): void {
    for (const each of all) this.#byName.set(stem(each.file), [...(this.#byName.get(stem(each.file)) ?? []), each])
    const find = (name: string) => this.#find(name)
    const sections = new Set(all.flatMap(({ keptSections }) => keptSections))
    const folders = all.flatMap(({ file, keepsBody }) =>
      keepsBody && /layout/i.test(basename(file))
        ? dirname(file)
        : keepsBody && /layouts?$/.test(dirname(file))
          ? dirname(dirname(file))
          : [],
    )
    const kept = new Set(all.flatMap(({ keptNames }) => keptNames.flatMap(find)))
    for (const each of all) {
      const isWrapped =
        each.names.flatMap(find).some(({ isOpen }) => isOpen) ||
        each.wrappers.flatMap(find).some(({ keepsBody }) => keepsBody) ||
        each.sections.some((name) => sections.has(name)) ||
        folders.some((folder) => isWithin(folder, each.file))
      if (isWrapped) kept.add(each)
    }
    for (const { file, names } of kept) {
      this.#kept.add(file)
      for (const each of names.flatMap(find)) kept.add(each)
    }
  }
}

export const hasHash = (text: string) => /'sha(256|384|512)-[\w+/=-]{40}/.test(text)

const stem = (name: string) => basename(name.replace(/^\w+::?(?!\\)/, ''), '.ejs')

/** A file that cannot be read is reported when its own turn comes. */
function read(file: string): string {
  try {
    return file.endsWith('.ejs') ? readText(file) : readFileSync(file, 'utf8')
  } catch {
    return ''
  }
}

function listProjectFiles(root: string): string[] {
  const files: string[] = []
  const dirs = [root]
  for (const dir of dirs) {
    if (files.length + dirs.length > MAX_FILES) break
    try {
      for (const entry of readdirSync(dir, { withFileTypes: true })) {
        if (isSkippedName(entry.name)) continue
        if (entry.isDirectory()) dirs.push(join(dir, entry.name))
        else if (entry.isFile()) files.push(join(dir, entry.name))
      }
    } catch {
      // A folder that cannot be listed has nothing that the app renders.
    }
  }
  return files
}
