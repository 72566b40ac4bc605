import { pathToFileURL } from 'node:url'
import type { Jiti } from 'jiti'
import { ImportError } from '../errors.ts'

/** How Node says that it cannot run a file, or one that the file imports, as it is written. */
const NEEDS_TRANSFORM = new Set([
  'ERR_UNKNOWN_FILE_EXTENSION',
  'ERR_UNSUPPORTED_TYPESCRIPT_SYNTAX',
  'ERR_UNSUPPORTED_NODE_MODULES_TYPE_STRIPPING',
  'ERR_UNSUPPORTED_DIR_IMPORT',
  'ERR_MODULE_NOT_FOUND',
])

let transformer: Promise<Jiti> | undefined

/**
 * Imports a code-behind. Node gets the first try, so that the page and the app share one copy of each module
 * wherever Node, or a loader such as tsx, runs TypeScript. Elsewhere jiti strips the types.
 */
export async function importCode(file: string): Promise<Record<string, unknown>> {
  try {
    return await import(pathToFileURL(file).href).catch(async (error) => {
      if (!NEEDS_TRANSFORM.has(error?.code) && !(error instanceof SyntaxError && file.endsWith('.ts'))) throw error
      transformer ??= import('jiti').then(({ createJiti }) =>
        createJiti(import.meta.url, { tryNative: true, interopDefault: false }),
      )
      return (await transformer).import(file)
    })
  } catch (cause) {
    throw new ImportError(file, cause instanceof Error ? cause.message : String(cause), { cause })
  }
}
