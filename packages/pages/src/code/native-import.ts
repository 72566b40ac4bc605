import { pathToFileURL } from 'node:url'
import { isTypeScript } from './module-graph.ts'

export type Module = Record<string, unknown>

/** How Node says that it cannot run a file, or one that the file imports, as it is written. */
const NEEDS_TRANSFORM = new Set([
  'ERR_UNKNOWN_FILE_EXTENSION',
  'ERR_UNSUPPORTED_TYPESCRIPT_SYNTAX',
  'ERR_UNSUPPORTED_NODE_MODULES_TYPE_STRIPPING',
  'ERR_UNSUPPORTED_DIR_IMPORT',
  'ERR_MODULE_NOT_FOUND',
  // An alias of tsconfig.json that starts with `#`, or is a bare `@name`.
  'ERR_PACKAGE_IMPORT_NOT_DEFINED',
  'ERR_INVALID_MODULE_SPECIFIER',
])

let nodeRunsTypeScript = true

/** Has Node, or a loader such as tsx, import a file. Gives nothing if the file has to be transformed first. */
export async function importNatively(file: string): Promise<Module | undefined> {
  if (isTypeScript(file) && !nodeRunsTypeScript) return undefined
  try {
    return await import(pathToFileURL(file).href)
  } catch (error) {
    const { code = '', message } = (error ?? {}) as NodeJS.ErrnoException
    if (code === 'ERR_UNKNOWN_FILE_EXTENSION' && message.includes('".ts"')) nodeRunsTypeScript = false
    // Node's own stripping misses an export that is a type, or that is in a `.ts` file of a CommonJS package.
    const isStripping = error instanceof SyntaxError && (isTypeScript(file) || message.includes(".ts'"))
    if (NEEDS_TRANSFORM.has(code) || isStripping) return undefined
    throw error
  }
}
