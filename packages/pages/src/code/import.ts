import { createRequire } from 'node:module'
import { inspect } from 'node:util'
import { findBuild, findCommand } from '@pagewright/core'
import { ImportError } from '../errors.ts'
import { getAppFile } from './jiti.ts'
import { isTypeScript } from './module-graph.ts'
import { importNatively, type Module } from './native-import.ts'
import { canImport, requireInSandbox } from './sandbox.ts'
import { Transformer } from './transformer.ts'

let appFiles: readonly string[] | undefined
let transformer: Transformer | undefined

/** Returns the default export of a code-behind. */
export async function importDefault(file: string): Promise<unknown> {
  // A build needs every file that is loaded here, and their order.
  findCommand()?.record?.(['code'], file)
  try {
    const module = (await findBuild()?.importCode(file)) ?? (await importSource(file))
    const exported = module.default as Module | undefined
    // An ES module that was compiled to CommonJS has its default export at `module.exports.default`.
    return exported?.__esModule === true ? exported.default : exported
  } catch (cause) {
    // A function is valid as the code of a page, of a layout and of a guard. This one lets no request through.
    if (findCommand()?.skipsCode?.(file)) return () => Promise.reject(cause)
    const reason = cause instanceof Error ? cause.message : typeof cause === 'string' ? cause : inspect(cause)
    throw new ImportError(file, reason, { cause })
  }
}

/**
 * Pages must share module instances with the app, so the file is loaded the way the app was: with Node's own `import()`
 * where possible, or with jiti if jiti started the app.
 */
async function importSource(file: string): Promise<Module> {
  if (!(await canImport())) return { default: await requireInSandbox(file) }
  appFiles ??= findTransformedFiles()
  return (appFiles.length === 0 && (await importNatively(file))) || importTransformed(file, appFiles)
}

/** Lists the modules that jiti has loaded. It keeps them in `require.cache`, which Node's `import()` does not read. */
function findTransformedFiles(): string[] {
  return Object.entries(createRequire(getAppFile()).cache).flatMap(([file, module]) =>
    isTypeScript(file) || Object.hasOwn(module?.require ?? {}, 'evalModule') ? file : [],
  )
}

async function importTransformed(file: string, appFiles: readonly string[]): Promise<Module> {
  transformer ??= new Transformer(appFiles)
  return transformer.import(file)
}
