import { existsSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { CODE_EXTENSIONS, classifyGuardName } from '@pagewright/core'
import { isInPackage, listFiles, listPageCode, SCRIPT } from '@pagewright/core/tools'
import type { AnyNode } from 'acorn'
import { findCallers } from './callers.ts'
import type { Code } from './code.ts'
import type { Project } from './project.ts'
import { splitConcatenation } from './syntax.ts'

const NOT_LOADED = /\.(test|spec|d)\.\w+$/

/**
 * Lists the scripts from which imports lead to all of the app's server code. Listing the whole folder instead would
 * add scripts for the browser and for tests, which often need other compiler options.
 */
export function listRootScripts(project: Project): string[] {
  const { app, entry, code } = project
  const servers = ['.', dirname(entry)].flatMap((dir) => CODE_EXTENSIONS.map((each) => resolve(dir, `server.${each}`)))
  // A page does not list a `_middleware` file that exports an empty list, as one may do in development.
  const guards = app.sites
    .flatMap(({ dirs }) => dirs.flatMap(listFiles))
    .filter((file) => classifyGuardName(basename(file)) === 'code')
  const files = [
    entry,
    ...servers.filter(existsSync),
    ...listPageCode(app),
    ...guards,
    ...app.autoloadFolders.flatMap(listScripts),
    ...findCallers(project).flatMap((caller) => (caller.file ? caller.code.file : [])),
    ...code.flatMap((each) => each.nodes.flatMap((node) => listComputedImports(node, each))),
  ]
  return [...new Set(files)].filter((file) => !isInPackage(file))
}

/** For ``import(`./reports/${name}.js`)``, lists the scripts in `reports/`. tsc does not follow such an import. */
function listComputedImports(node: AnyNode, { file }: Code): string[] {
  const [start, ...rest] = node.type === 'ImportExpression' ? splitConcatenation(node.source) : []
  // An import that names no folder or prefix could match any script of the project.
  if (typeof start !== 'string' || rest.length === 0 || !/^\.\.?\/.*[^./]/.test(start)) return []
  const prefix = join(dirname(file), start)
  return listScripts(dirname(`${prefix}_`)).filter((each) => each.startsWith(prefix))
}

function listScripts(dir: string): string[] {
  return existsSync(dir) ? listFiles(dir).filter((file) => SCRIPT.test(file) && !NOT_LOADED.test(file)) : []
}
