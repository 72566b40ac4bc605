// Reads which of the app's files import which, without running them.
import { readFileSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { fileURLToPath, pathToFileURL } from 'node:url'
import type { Jiti } from 'jiti'

export interface Imports {
  /** The app's own scripts that a file imports. Packages are left out. */
  readonly files: readonly string[]
  /** The jiti that can resolve them all. */
  readonly jiti: Jiti
  /** Whether the file is written as an ES module. */
  readonly isModule: boolean
}

/** A match in a comment or a string does no harm, since it only says where a file would be loaded. */
const IMPORT = /\b(?:from|import\s*\(?)\s*['"]([^'"\n]+)['"]/g
const TYPE_IMPORT = /\b(?:import|export)\s+type\s*(?:\{[^{}]*\}|[\w$*\s]{1,100}?)\s*from\s*['"][^'"\n]+['"]/g
const MODULE_SYNTAX = /(?:^|[;}/])[ \t\uFEFF]*(?:import(?:\s+[\w$]|\s*[{*'"])|export(?:\s+\w|\s*[{*]))/m

export const isTypeScript = (file: string) => /\.[cm]?tsx?$/.test(file)
export const isOwnScript = (file: string) => /\.[cm]?[jt]sx?$/.test(file) && !/[\\/]node_modules[\\/]/.test(file)

export class ModuleGraph {
  readonly #plain: Jiti
  readonly #createWithPaths: (file: string) => Jiti
  readonly #imports = new Map<string, Imports>()

  constructor(plain: Jiti, createWithPaths: (file: string) => Jiti) {
    this.#plain = plain
    this.#createWithPaths = createWithPaths
  }

  findImports(file: string): Imports {
    const imports = this.#imports.get(file) ?? this.#readImports(file)
    this.#imports.set(file, imports)
    return imports
  }

  /** These files, and all that they import, however indirectly. */
  findReachable(files: readonly string[]): Set<string> {
    const reached = new Set(files)
    for (const file of reached) for (const each of this.findImports(file).files) reached.add(each)
    return reached
  }

  #readImports(file: string): Imports {
    let jiti = this.#plain
    const files: string[] = []
    const source = readSource(file)
    for (const [, specifier = ''] of source.replace(TYPE_IMPORT, '').matchAll(IMPORT)) {
      if (isBuiltin(specifier)) continue
      let found = resolveImport(this.#plain, specifier, file)
      // A package that is linked from outside node_modules is still a package, unless it is TypeScript.
      if (found !== undefined && !/^([./#]|file:)/.test(specifier) && !isTypeScript(found)) continue
      // tsconfig.json is read only when it is needed: on a server, the package that it extends may not be installed.
      if (found === undefined && !specifier.startsWith('.')) {
        jiti = this.#tryPaths(file)
        found = resolveImport(jiti, specifier, file)
      }
      if (found !== undefined && isOwnScript(found)) files.push(found)
    }
    return { files, jiti, isModule: MODULE_SYNTAX.test(source) }
  }

  #tryPaths(file: string): Jiti {
    try {
      return this.#createWithPaths(file)
    } catch {
      // If the import is a real one, it fails with the name of the module that is missing.
      return this.#plain
    }
  }
}

function readSource(file: string): string {
  try {
    return readFileSync(file, 'utf8')
  } catch {
    // Whoever loads the file reports that.
    return ''
  }
}

function resolveImport(jiti: Jiti, specifier: string, parent: string): string | undefined {
  const url = jiti.esmResolve(specifier, { parentURL: pathToFileURL(parent).href, try: true })
  return url?.startsWith('file:') ? fileURLToPath(url) : url
}
