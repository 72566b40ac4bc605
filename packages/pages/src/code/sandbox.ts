// Loads code under Jest, which has no `import()` unless Node is given a flag.
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, isAbsolute } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { lazy } from '@pagewright/core'
import { createJitiWithGraph, withDefaultExport } from './jiti.ts'
import { isTypeScript } from './module-graph.ts'

const getLoader = lazy(createJitiWithGraph)
/** The files that were transformed here, also while they are loading, so that circular imports end. */
const modules = new Map<string, { exports: unknown }>()

export const canImport = lazy(() => import('node:path').then(Boolean, () => false))

/**
 * Returns the `module.exports` of a file. Jest's `require` comes first, so that the file shares modules and mocks with the
 * test. An ES module or TypeScript that Jest has no transform for is transformed here.
 */
export async function requireInSandbox(file: string): Promise<unknown> {
  const known = modules.get(file)
  if (known) return known.exports
  try {
    return createRequire(file)(file)
  } catch (error) {
    const { name, code } = Object(error)
    if (name !== 'SyntaxError' && code !== 'ERR_REQUIRE_ESM' && code !== 'MODULE_NOT_FOUND') throw error
  }
  return evaluate(file)
}

/** jiti would run the file in Node's realm, without the test's globals, and load its imports with `import()`. */
async function evaluate(filename: string): Promise<unknown> {
  const { jiti } = getLoader().graph.findImports(filename)
  const source = readFileSync(filename, 'utf8')
  const code = jiti.transform({ source, filename, ts: isTypeScript(filename), async: true, retainLines: true })
  const load = createRequire(filename)
  const resolveUrl = (id: string) => jiti.esmResolve(id, { parentURL: pathToFileURL(filename).href })

  async function jitiImport(id: string): Promise<unknown> {
    let file: string
    try {
      file = load.resolve(id)
    } catch {
      // An alias, a `.js` name for a `.ts` file, or a package that can only be imported.
      file = fileURLToPath(resolveUrl(id))
    }
    const exports = isAbsolute(file) ? await requireInSandbox(file) : load(id)
    return exports?.__esModule ? exports : withDefaultExport(exports)
  }

  const module = { exports: {} as { __JITI_ERROR__?: { message: string; line: number } } }
  const paths = { __filename: filename, __dirname: dirname(filename) }
  const scope = { module, exports: module.exports, require: load, jitiImport, jitiESMResolve: resolveUrl, ...paths }
  modules.set(filename, module)
  try {
    const wrapped = `(async function (${Object.keys(scope)}) {${code}\n})\n//# sourceURL=${pathToFileURL(filename)}`
    // biome-ignore lint/security/noGlobalEval: unlike node:vm it stays in this realm, and unlike Function it keeps the lines
    await globalThis.eval(wrapped)(...Object.values(scope))
    const mistake = module.exports?.__JITI_ERROR__
    if (mistake) throw new SyntaxError(`${mistake.message} (${filename}:${mistake.line})`)
  } catch (error) {
    modules.delete(filename)
    throw error
  }
  return module.exports
}
