import { join } from 'node:path'
import { findPackage, getDefaults, OVERRIDES } from '@pagewright/analysis'
import type TypeScript from 'typescript'
import type { Files } from '../files/files.ts'
import { ts } from '../typescript.ts'

/** What TypeScript 5 assumes, where the server's own version assumes something else. */
const DEFAULTS_OF_5: TypeScript.CompilerOptions = { strict: false, types: ['*'] }

export interface Config {
  readonly options: TypeScript.CompilerOptions
  /** The files that `tsconfig.json` covers. */
  readonly fileNames: readonly string[]
  /** The app's own `.d.ts` files. */
  readonly declarations: readonly string[]
}

/** Reads the settings that `pagewright check` uses. A mistake in them is for the app's own `tsc` to report. */
export function readConfig(root: string, files: Files): Config {
  const host = { ...ts.sys, readFile: (file: string) => files.read(file) }
  const file = join(root, 'tsconfig.json')
  const json = files.exists(file)
    ? ts.readConfigFile(file, host.readFile).config
    : { compilerOptions: getDefaults(), exclude: ['dist'] }
  const { options, fileNames } = ts.parseJsonConfigFileContent(json, host, root, undefined, file)
  const overrides = ts.convertCompilerOptionsFromJson(OVERRIDES, root).options
  return {
    options: { ...(usesTypeScript5(files) && DEFAULTS_OF_5), ...options, ...overrides },
    fileNames,
    declarations: ts.sys.readDirectory(root, ['.d.ts'], ['dist', 'node_modules'], ['**/*']),
  }
}

function usesTypeScript5(files: Files): boolean {
  const dir = findPackage('typescript')
  return dir !== undefined && /"version":\s*"[45]\./.test(files.read(join(dir, 'package.json')) ?? '')
}
