import { pathToFileURL } from 'node:url'
import { importUrl } from './import-url.ts'
import { isTypeScript } from './module-graph.ts'

export type Module = Record<string, unknown>

/** The error codes with which Node refuses a file, or one of its imports, that jiti may be able to load. */
const NEEDS_TRANSFORM = new Set([
  'ERR_UNKNOWN_FILE_EXTENSION',
  'ERR_UNSUPPORTED_TYPESCRIPT_SYNTAX',
  'ERR_UNSUPPORTED_NODE_MODULES_TYPE_STRIPPING',
  'ERR_UNSUPPORTED_DIR_IMPORT',
  'ERR_MODULE_NOT_FOUND',
  'ERR_IMPORT_ATTRIBUTE_MISSING',
  // Node throws these for a tsconfig path alias that starts with `#` or is a bare `@name`.
  'ERR_PACKAGE_IMPORT_NOT_DEFINED',
  'ERR_INVALID_MODULE_SPECIFIER',
])

let nodeRunsTypeScript = true

/** Imports a file with Node, or a loader such as tsx. Returns `undefined` if the file has to be transformed first. */
export async function importNatively(file: string): Promise<Module | undefined> {
  if (isTypeScript(file) && !nodeRunsTypeScript) return undefined
  try {
    return await importUrl(pathToFileURL(file).href)
  } catch (error) {
    const { code = '', message } = (error ?? {}) as NodeJS.ErrnoException
    if (code === 'ERR_UNKNOWN_FILE_EXTENSION' && message.includes('".ts"')) nodeRunsTypeScript = false
    // Node's type stripping throws a SyntaxError when a file imports a type without the `type` keyword, or imports from
    // a `.ts` file in a CommonJS package.
    const isTypeStrippingError = error instanceof SyntaxError && (isTypeScript(file) || message.includes(".ts'"))
    if (NEEDS_TRANSFORM.has(code) || isTypeStrippingError) return undefined
    throw error
  }
}
