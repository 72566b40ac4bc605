import { existsSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { Jiti } from 'jiti'
import { ImportError } from '../errors.ts'

type Module = Record<string, unknown>

/** How Node says that it cannot run a file, or one that the file imports, as it is written. */
const NEEDS_TRANSFORM = new Set([
  'ERR_UNKNOWN_FILE_EXTENSION',
  'ERR_UNSUPPORTED_TYPESCRIPT_SYNTAX',
  'ERR_UNSUPPORTED_NODE_MODULES_TYPE_STRIPPING',
  'ERR_UNSUPPORTED_DIR_IMPORT',
  'ERR_MODULE_NOT_FOUND',
])

let transformer: Promise<Jiti> | undefined
let nodeRunsTypeScript: boolean | undefined

/**
 * Gives the default export of a code-behind. Node gets the first try, so that the page and the app share one copy of each module
 * wherever Node, or a loader such as tsx, runs TypeScript. Elsewhere jiti strips the types.
 */
export async function importDefault(file: string): Promise<unknown> {
  try {
    const exported = ((await importNatively(file)) ?? (await importTransformed(file))).default as Module | undefined
    // A file that was compiled to CommonJS has its default export one level down.
    return exported?.__esModule === true ? exported.default : exported
  } catch (cause) {
    throw new ImportError(file, cause instanceof Error ? cause.message : String(cause), { cause })
  }
}

async function importNatively(file: string): Promise<Module | undefined> {
  const isTypeScript = file.endsWith('.ts')
  // An app that jiti started has its modules in the cache of require(), where Node's import would not look.
  nodeRunsTypeScript ??= !Object.keys(createRequire(import.meta.url).cache).some((each) => each.endsWith('.ts'))
  if (isTypeScript && !nodeRunsTypeScript) return undefined
  try {
    return await import(pathToFileURL(file).href)
  } catch (error) {
    const { code = '', message } = (error ?? {}) as NodeJS.ErrnoException
    if (code === 'ERR_UNKNOWN_FILE_EXTENSION' && message.includes('".ts"')) nodeRunsTypeScript = false
    // Node's own stripping misses an export that is a type, or that is in a `.ts` file of a CommonJS package.
    const isStripping = error instanceof SyntaxError && (isTypeScript || message.includes(".ts'"))
    if (NEEDS_TRANSFORM.has(code) || isStripping) return undefined
    throw error
  }
}

async function createTransformer(): Promise<Jiti> {
  const { createJiti } = await import('jiti')
  // By default jiti may cache in the system's temporary folder, where other users can write.
  const fsCache = existsSync('node_modules') && resolve('node_modules/.cache/pagewright')
  return createJiti(import.meta.url, { tryNative: nodeRunsTypeScript, interopDefault: false, fsCache })
}

async function importTransformed(file: string): Promise<Module> {
  transformer ??= createTransformer()
  const jiti = await transformer
  const filename = jiti.resolve(file)
  if (jiti.cache[filename]?.loaded) return jiti.cache[filename].exports
  // jiti.import() would put each file name into a new `{}`. V8 tracks only about 1,500 shapes that start from `{}`,
  // and after that every plain object in the process is slower.
  const cache = Object.create(null)
  return (await jiti.evalModule(readFileSync(filename, 'utf8'), { filename, cache, async: true })) as Module
}
