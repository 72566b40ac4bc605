// What analysis asks of TypeScript. The command runs `tsc`, and the language server has a language service.
import { createRequire } from 'node:module'
import { dirname, resolve } from 'node:path'
import { formatPath } from '@pagewright/core/tools'

export interface Diagnostic {
  /** The name of a generated file, or the absolute path of another. */
  readonly file: string
  readonly line: number
  readonly column: number
  readonly code: number
  readonly message: string
}

export interface TscResult {
  readonly diagnostics: readonly Diagnostic[]
  /** If any file has a syntax error, tsc reports only the syntax errors. */
  readonly hasCheckedTypes: boolean
  /** The absolute paths of the files that tsc has read, apart from the generated ones. */
  readonly files: readonly string[]
}

/** Checks generated files, which are given by name and lie one folder below the app, together with the app's `scripts`. */
export type RunTsc = (
  files: ReadonlyMap<string, string>,
  scripts: readonly string[],
  options?: { noResolve: boolean },
) => TscResult

/** For an app with no tsconfig.json. */
export function getDefaults() {
  return {
    strict: true,
    target: 'es2023',
    module: 'preserve',
    moduleResolution: 'bundler',
    resolveJsonModule: true,
    types: findPackage('@types/node') ? ['node'] : [],
  }
}

/**
 * These override the app's tsconfig.json, so that tsc writes no files and requires no syntax that templates cannot use.
 */
export const OVERRIDES = {
  noEmit: true,
  emitDeclarationOnly: false,
  declaration: false,
  declarationMap: false,
  isolatedDeclarations: false,
  composite: false,
  incremental: false,
  tsBuildInfoFile: null,
  skipLibCheck: true,
  allowJs: true,
  allowImportingTsExtensions: true,
  rewriteRelativeImportExtensions: false,
  noUnusedLocals: false,
  noUnusedParameters: false,
  noImplicitReturns: false,
  noUncheckedIndexedAccess: false,
  noPropertyAccessFromIndexSignature: false,
  useUnknownInCatchVariables: false,
}

/**
 * Returns the quoted specifier with which the generated module, one folder below the app, imports a file.
 * For a host's templates the module may be anywhere, so the path `isAbsolute`.
 */
export function toSpecifier(file: string, isAbsolute = false): string {
  return JSON.stringify(isAbsolute ? file.replaceAll('\\', '/') : `../${formatPath(file)}`)
}

export function findPackage(name: string, from = resolve('package.json')): string | undefined {
  try {
    return dirname(createRequire(from).resolve(`${name}/package.json`))
  } catch {
    return undefined
  }
}
