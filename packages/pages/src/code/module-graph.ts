// Finds out which of the app's files import which, by reading their source without running it.
import { readFileSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { fileURLToPath, pathToFileURL } from 'node:url'
import type { Jiti } from 'jiti'

export interface Imports {
  /** The app's own scripts that a file imports. Packages are left out. */
  readonly files: readonly string[]
  /** The other files that it imports, which are those of packages. */
  readonly packages: readonly string[]
  /** A jiti instance that can resolve all of these imports, including tsconfig path aliases if the file uses any. */
  readonly jiti: Jiti
  /** Whether the file is written as an ES module. */
  readonly isModule: boolean
}

/** This can also match inside a comment or a string. That is harmless, because a match alone loads nothing. */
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

  /** Returns the given files and everything that they import, directly or indirectly. */
  findReachable(files: readonly string[]): Set<string> {
    const reached = new Set(files)
    for (const file of reached) for (const each of this.findImports(file).files) reached.add(each)
    return reached
  }

  #readImports(file: string): Imports {
    let jiti = this.#plain
    const files: string[] = []
    const packages: string[] = []
    const source = readSource(file)
    for (const [, specifier = ''] of source.replace(TYPE_IMPORT, '').matchAll(IMPORT)) {
      if (isBuiltin(specifier)) continue
      let found = resolveImport(this.#plain, specifier, file)
      // A linked package resolves to a path outside node_modules. Skip it like any other package, unless it is
      // TypeScript.
      const isPackage = found !== undefined && !/^([./#]|file:)/.test(specifier) && !isTypeScript(found)
      // Read tsconfig.json only when an import needs it, because the config that it extends may not be installed in
      // production.
      if (found === undefined && !specifier.startsWith('.')) {
        jiti = this.#tryPaths(file)
        found = resolveImport(jiti, specifier, file)
      }
      if (found !== undefined) (isOwnScript(found) && !isPackage ? files : packages).push(found)
    }
    return { files, packages, jiti, isModule: MODULE_SYNTAX.test(source) }
  }

  #tryPaths(file: string): Jiti {
    try {
      return this.#createWithPaths(file)
    } catch {
      // tsconfig.json could not be read. If the import really needs it, loading fails later and names the missing
      // module.
      return this.#plain
    }
  }
}

function readSource(file: string): string {
  try {
    return readFileSync(file, 'utf8')
  } catch {
    // The error is reported when the file is imported.
    return ''
  }
}

function resolveImport(jiti: Jiti, specifier: string, parent: string): string | undefined {
  const url = jiti.esmResolve(specifier, { parentURL: pathToFileURL(parent).href, try: true })
  return url?.startsWith('file:') ? fileURLToPath(url) : url
}
