import { existsSync } from 'node:fs'
import { basename, join } from 'node:path'
import {
  type Code,
  createProject,
  type Problem,
  type Project,
  parseCode,
  readSources,
  type Template,
} from '@pagewright/analysis'
import { type AppDescription, SCRIPT } from '@pagewright/core/tools'
import { DEFAULT_ENTRIES } from '@pagewright/launcher'
import { guessApp } from '../app/guess.ts'
import { restoreApp } from '../app/restore.ts'
import type { Documents } from '../files/documents.ts'
import { Files } from '../files/files.ts'
import { TypeService } from '../types/type-service.ts'
import { TypedTemplates } from '../types/typed-templates.ts'
import { Learner } from './learner.ts'
import { Listing } from './listing.ts'
import { TemplateCache } from './template-cache.ts'

/** Files that change when packages are installed. */
const INSTALLS = [
  'node_modules/.package-lock.json',
  'node_modules/.modules.yaml',
  'package-lock.json',
  'pnpm-lock.yaml',
  'yarn.lock',
  'bun.lock',
]
/** Files that decide how the app starts, though nothing imports them. */
const SETTINGS = [...DEFAULT_ENTRIES, 'package.json', 'tsconfig.json', '.env', 'vite.config.ts', 'vite.config.js']

/** What is worked out from a snapshot and from the files that exist. */
interface Structure {
  readonly description: AppDescription
  readonly templates: TemplateCache
}

/** One app in the workspace. It keeps what is known of it in step with the editor and the disk. */
export class App {
  readonly root: string
  readonly files: Files
  readonly types: TypeService
  readonly #learner: Learner
  readonly #onChange: () => void
  #structure: Structure | undefined
  #code: Code[] | undefined
  #project: { version: string; value: Project } | undefined
  #listing: Listing

  constructor(root: string, documents: Documents, mayRun: boolean, onChange: () => void) {
    this.root = root
    this.files = new Files(documents)
    this.types = new TypeService(root, this.files)
    this.#onChange = onChange
    this.#learner = new Learner(root, mayRun, () => {
      this.#forget()
      onChange()
    })
    this.#listing = new Listing(root, undefined, false)
    for (const name of [...INSTALLS, ...SETTINGS]) this.files.track(join(root, name))
  }

  get notice(): string | undefined {
    return this.#learner.notice
  }

  /** Whether the app has ever started. Until then, what is known of it is a guess. */
  get isLearned(): boolean {
    return this.#learner.learned !== undefined
  }

  get project(): Project {
    const { description, templates } = this.#getStructure()
    if (this.#project?.version !== this.files.version) {
      const parts = { app: description, entry: this.#entry, templates: templates.readAll() }
      this.#code ??= this.#learner.entry ? this.readCode() : []
      this.#project = { version: this.files.version, value: createProject({ ...parts, code: this.#code }) }
    }
    return this.#project.value
  }

  hasLearnedOf(file: string): boolean {
    return this.#learner.learned?.views.some(({ files }) => files.includes(file)) ?? false
  }

  /** The problems that were found while a template was read. */
  listReadProblems(template: Template): readonly Problem[] {
    return this.#getStructure().templates.listProblems(template)
  }

  typeOf(template: Template): TypedTemplates {
    return new TypedTemplates(this.project, this.types, { only: [template] })
  }

  /** Reads and parses the app's scripts anew. */
  readCode(): Code[] {
    const files = [...readSources(this.#entry, this.#getStructure().description).keys()]
    return parseCode(new Map(files.map((file) => [file, this.files.read(file) ?? ''])))
  }

  /** Catches up with the disk. Call it before anything else. */
  refresh(): void {
    // As in the command, paths in messages and in the generated module are relative to the working directory.
    if (existsSync(this.root)) process.chdir(this.root)
    const changes = this.files.findChanges()
    const { learned, isBroken } = this.#learner
    const isRelisted = this.#listing.hasChanged()
    if (isRelisted || !this.#listing.isFor(learned, isBroken)) this.#listing = new Listing(this.root, learned, isBroken)
    if (changes.length === 0 && !isRelisted) return

    const { templates } = this.#getStructure()
    const others = changes.filter(({ file }) => !templates.has(file))
    if (others.some(({ file }) => INSTALLS.some((name) => basename(name) === basename(file))))
      this.files.invalidatePackages()
    if (isRelisted || others.some(({ file, isCreatedOrDeleted }) => isCreatedOrDeleted || !SCRIPT.test(file)))
      this.types.reset()
    if (isRelisted) this.#forget()
    if (others.length > 0) this.#code = undefined
    // Any save is a reason to try a broken app again, because the cause may be outside its files.
    if (isRelisted || isBroken || others.length > 0) this.#learner.learnAgain()
    this.#onChange()
  }

  dispose(): void {
    this.#learner.stop()
    this.types.dispose()
  }

  get #entry(): string {
    return this.#learner.entry ?? join(this.root, 'app.ts')
  }

  #getStructure(): Structure {
    if (this.#structure === undefined) {
      const description = restoreApp(this.#learner.learned ?? guessApp(this.root), this.root)
      for (const file of description.catalogs.flatMap(({ files }) => files)) this.files.track(file)
      this.#structure = { description, templates: new TemplateCache(description, this.root, this.files) }
    }
    return this.#structure
  }

  #forget(): void {
    this.#structure = undefined
    this.#code = undefined
    this.#project = undefined
  }
}
