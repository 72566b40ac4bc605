import { join, resolve } from 'node:path'
import type TypeScript from 'typescript'
import type { Files } from '../files/files.ts'
import { ts } from '../typescript.ts'
import { type Config, readConfig } from './compiler-options.ts'

/** Holds the parsed files, so that a new service does not have to parse them again. */
const registry = ts.createDocumentRegistry(ts.sys.useCaseSensitiveFileNames)

/** TypeScript's language service, on the app and on one generated module that exists only in memory. */
export class TypeService {
  /** The path of the generated module. As with `pagewright check`, it is one folder below the app. */
  readonly file: string
  readonly #root: string
  readonly #files: Files
  #config: Config | undefined
  #service: TypeScript.LanguageService | undefined
  #previous: TypeScript.LanguageService | undefined
  #text = ''
  #version = 0
  #extraFiles: readonly string[] = []

  constructor(root: string, files: Files) {
    this.file = join(root, '.pagewright', 'templates.mts')
    this.#root = root
    this.#files = files
  }

  get config(): Config {
    this.#config ??= readConfig(this.#root, this.#files)
    return this.#config
  }

  /** Returns the service, with this text as the generated module. `extraFiles` join what the module imports. */
  load(text: string, extraFiles: readonly string[] = []): TypeScript.LanguageService {
    if (text !== this.#text || extraFiles.length + this.#extraFiles.length > 0) this.#version++
    this.#text = text
    this.#extraFiles = extraFiles
    if (this.#service === undefined) {
      this.#service = ts.createLanguageService(this.#createHost(), registry)
      this.#service.getProgram()
      this.#previous?.dispose()
      this.#previous = undefined
    }
    return this.#service
  }

  /** Reads the settings and resolves the imports again. */
  reset(): void {
    this.#previous ??= this.#service
    this.#service = undefined
    this.#config = undefined
  }

  dispose(): void {
    this.#service?.dispose()
    this.#previous?.dispose()
  }

  isModule(file: string): boolean {
    return resolve(file) === this.file
  }

  #createHost(): TypeScript.LanguageServiceHost {
    const files = this.#files
    const read = (file: string) => (this.isModule(file) ? this.#text : files.read(file))
    return {
      getCompilationSettings: () => this.config.options,
      getScriptFileNames: () => [this.file, ...this.config.declarations, ...this.#extraFiles],
      getProjectVersion: () => `${this.#version} ${files.version}`,
      getScriptVersion: (file) => (this.isModule(file) ? String(this.#version) : files.getVersion(file)),
      getScriptSnapshot(file) {
        const text = read(file)
        return text === undefined ? undefined : ts.ScriptSnapshot.fromString(text)
      },
      getCurrentDirectory: () => this.#root,
      getDefaultLibFileName: ts.getDefaultLibFilePath,
      useCaseSensitiveFileNames: () => ts.sys.useCaseSensitiveFileNames,
      readFile: read,
      fileExists: (file) => this.isModule(file) || files.exists(file),
      getDirectories: ts.sys.getDirectories,
      realpath: ts.sys.realpath,
    }
  }
}
